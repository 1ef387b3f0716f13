namespace GpuQap.Kernels.Chains;

/// <summary>
/// A search's settings and variables, stored whole in the chain's record. It holds only longs, then an even number of ints, so
/// that every compiler lays it out alike. Each step does about one move, which lets a slice end anywhere.
/// </summary>
internal interface ISearch
{
    int RecordInts(int size);

    int MemoryInts(int size);
}

/// <summary>A search that looks at every swap.</summary>
internal interface IDeltaSearch : ISearch
{
    /// <summary>Takes one step, and says whether the run has ended.</summary>
    bool Advance<TChain, TMatrix>(ref TChain chain, ref TMatrix deltas)
        where TChain : struct, IChain
        where TMatrix : struct, IDeltaMatrix<TChain>;
}

/// <summary>A search that samples swaps.</summary>
internal interface IFieldSearch : ISearch
{
    /// <summary>Takes one step, and says whether the run has ended.</summary>
    bool Advance<TChain, TField>(ref TChain chain, ref TField field)
        where TChain : struct, IChain
        where TField : struct, ILocalField<TChain>;
}
