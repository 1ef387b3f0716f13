using System.Numerics;

namespace GpuQap.Experiments.Indicators;

/// <summary>
/// A set of small integers that finds a number's neighbours: bits, with a set of their non-empty words above them.
/// </summary>
internal sealed class RankSet(int capacity)
{
    private readonly ulong[] words = new ulong[(capacity + 63) / 64];
    private readonly RankSet? usedWords = capacity > 64 ? new RankSet((capacity + 63) / 64) : null;

    public void Add(int rank)
    {
        words[rank / 64] |= 1UL << rank;
        usedWords?.Add(rank / 64);
    }

    public void Remove(int rank)
    {
        if ((words[rank / 64] &= ~(1UL << rank)) == 0)
            usedWords?.Remove(rank / 64);
    }

    /// <summary>The least member above a number, or -1.</summary>
    public int After(int rank)
    {
        ulong above = words[rank / 64] & (~1UL << rank);
        if (above != 0)
            return rank / 64 * 64 + BitOperations.TrailingZeroCount(above);
        int word = usedWords?.After(rank / 64) ?? -1;
        return word < 0 ? -1 : word * 64 + BitOperations.TrailingZeroCount(words[word]);
    }

    /// <summary>The greatest member below a number, or -1.</summary>
    public int Before(int rank)
    {
        ulong below = words[rank / 64] & ((1UL << rank) - 1);
        if (below != 0)
            return rank / 64 * 64 + BitOperations.Log2(below);
        int word = usedWords?.Before(rank / 64) ?? -1;
        return word < 0 ? -1 : word * 64 + BitOperations.Log2(words[word]);
    }
}
