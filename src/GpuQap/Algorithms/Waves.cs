namespace GpuQap.Algorithms;

/// <summary>Splits a round of very many chains into equal waves, which take turns in one batch so that memory stays bounded.</summary>
/// <param name="Count">The waves of a round.</param>
/// <param name="Groups">The groups of chains, such as islands, in one wave.</param>
/// <param name="Width">The chains of one wave.</param>
internal readonly record struct Waves(int Count, int Groups, int Width)
{
    /// <summary>Enough to fill several GPUs.</summary>
    public const int Widest = 8192;

    public int Chains => Count * Width;

    public static Waves Of(int chains, int groupSize)
    {
        int count = (chains + Widest - 1) / Widest, groups = (chains + count * groupSize - 1) / (count * groupSize);
        return new(count, groups, groups * groupSize);
    }

    /// <summary>Whether so many waves make up a budget of rounds.</summary>
    public bool HaveSpent(long waves, long rounds) => waves / Count == rounds;
}
