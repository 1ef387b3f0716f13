using System.Runtime.CompilerServices;
using GpuQap.Kernels;
using GpuQap.Kernels.Chains;

namespace GpuQap.Experiments.Benchmarks;

/// <summary>Builds the delta matrix of one random assignment after another, and counts each as a move.</summary>
internal struct RepeatedBuild : IDeltaSearch
{
    public long Builds;

    public readonly int RecordInts(int size) => 0;

    public readonly int MemoryInts(int size) => 0;

    [MethodImpl(Compile.Hot)]
    public bool Advance<TChain, TMatrix>(ref TChain chain, ref TMatrix deltas)
        where TChain : struct, IChain
        where TMatrix : struct, IDeltaMatrix<TChain>
    {
        if (!deltas.Prepare(ref chain, TabuRule.None))
            return false;
        chain.State.Moves++;
        if (--Builds <= 0)
            return true;
        chain.Shuffle();
        return false;
    }
}
