using System.Runtime.CompilerServices;
using GpuQap.Kernels;
using GpuQap.Kernels.Chains;

namespace GpuQap.Benchmarks;

/// <summary>
/// A tabu move without its swap, counted as a move. On the vector engine that leaves VectorTriangle.UpdateAndFindAllowed, which
/// does all its arithmetic with a zero update; an ILGPU device only searches.
/// </summary>
internal struct RepeatedScan : IDeltaSearch
{
    private long now;

    public readonly int RecordInts(int size) => 0;

    public readonly int MemoryInts(int size) => size * size;

    [MethodImpl(Compile.Hot)]
    public bool Advance<TChain, TMatrix>(ref TChain chain, ref TMatrix deltas)
        where TChain : struct, IChain
        where TMatrix : struct, IDeltaMatrix<TChain>
    {
        if (now == 0)
            now = TabuClock.Start(ref chain);
        if (deltas.Prepare(ref chain, TabuRule.Placements))
        {
            chain.State.LastSwap = deltas.Scan(ref chain, (int)now, 0).Key;
            chain.State.Moves++;
        }
        return false;
    }
}
