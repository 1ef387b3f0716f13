using System.Runtime.InteropServices;
using GpuQap.Kernels.Chains;

namespace GpuQap.Kernels;

/// <summary>The host's view of one chain's record; see <see cref="ChainLayout"/>.</summary>
internal readonly ref struct ChainRecord(Span<long> words, ChainLayout layout)
{
    public Span<long> Words { get; } = words;

    public ref ChainState State => ref MemoryMarshal.AsRef<ChainState>(MemoryMarshal.AsBytes(Words));

    public Span<int> Current => Ints[..layout.Size];

    public Span<int> Best => Ints.Slice(layout.Size, layout.Size);

    public Span<int> Weights => Ints.Slice(2 * layout.Size, layout.Weights);

    /// <summary>What the search reads and writes through <see cref="IChain.Record"/>.</summary>
    public Span<int> Entries => Ints.Slice(2 * layout.Size + layout.Weights, layout.RecordInts);

    private Span<int> Ints => MemoryMarshal.Cast<long, int>(Words[layout.HeaderWords..]);

    public ref TSearch Search<TSearch>()
        where TSearch : unmanaged =>
        ref MemoryMarshal.AsRef<TSearch>(MemoryMarshal.AsBytes(Words.Slice(ChainLayout.StateWords, layout.SearchWords)));

    /// <summary>Readies the chain for a new run. Its random stream and its count of moves go on.</summary>
    public void Begin<TSearch>(in TSearch search, ReadOnlySpan<int> assignment)
        where TSearch : unmanaged
    {
        Search<TSearch>() = search;
        assignment.CopyTo(Current);
        State = new ChainState { Random = State.Random, Moves = State.Moves, BestCost = long.MaxValue };
    }
}
