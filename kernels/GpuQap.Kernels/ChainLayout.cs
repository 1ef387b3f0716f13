using System.Runtime.CompilerServices;
using GpuQap.Kernels.Chains;

namespace GpuQap.Kernels;

/// <summary>
/// The shape of a chain's record, which is the same on the host and on every device. In 64-bit words:
/// [ChainState | the search's struct | as ints: current assignment, best assignment, weights, the search's own entries].
/// The record travels to and from a device with each slice. The chain's memory stays there until a checkpoint wants it.
/// </summary>
/// <param name="Size">The length of an assignment.</param>
/// <param name="SearchWords">The words that the search's struct takes.</param>
/// <param name="Weights">The number of objective weights; 0 for a single objective.</param>
/// <param name="RecordInts">The search's own entries in the record.</param>
/// <param name="MemoryInts">The entries of the chain's memory.</param>
internal readonly record struct ChainLayout(int Size, int SearchWords, int Weights, int RecordInts, int MemoryInts)
{
    public static int StateWords => WordsOf<ChainState>(1);

    public int HeaderWords => StateWords + SearchWords;

    public int Words => HeaderWords + WordsOf<int>(2 * Size + Weights + RecordInts);

    public static ChainLayout For<TSearch>(in TSearch search, int size, int weights)
        where TSearch : unmanaged, ISearch =>
        new(size, WordsOf<TSearch>(1), weights, search.RecordInts(size), search.MemoryInts(size));

    public static int WordsOf<T>(long count)
        where T : unmanaged => checked((int)((count * Unsafe.SizeOf<T>() + 7) / 8));
}
