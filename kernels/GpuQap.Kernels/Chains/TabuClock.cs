using System.Runtime.CompilerServices;

namespace GpuQap.Kernels.Chains;

/// <summary>The 32-bit time of a tabu list, which is wound back before it can overflow.</summary>
internal static class TabuClock
{
    /// <summary>The longest tenure or horizon, and how far the clock is wound back.</summary>
    public const int LongestSpan = 1 << 29;

    /// <summary>
    /// Clears the list and returns the first time. Entries get distinct past times, so they fall due one by one.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static int Start<TChain>(ref TChain chain)
        where TChain : struct, IChain
    {
        int entries = chain.Size * chain.Size;
        chain.Sync();
        for (int i = chain.Lane; i < entries; i += chain.Lanes)
            chain.SetMemory(i, -i);
        chain.Sync();
        chain.Invalidate();
        return 1;
    }

    /// <summary>The time after <paramref name="now"/>. When it is less, the clock was wound back.</summary>
    [MethodImpl(Compile.Inline)]
    public static int Tick<TChain>(ref TChain chain, int now)
        where TChain : struct, IChain
    {
        if (now < 2 * LongestSpan)
            return now + 1;
        chain.Sync();
        for (int i = chain.Lane; i < chain.Size * chain.Size; i += chain.Lanes)
            chain.SetMemory(i, Math.Max(chain.Memory(i) - LongestSpan, -LongestSpan));
        chain.Sync();
        if (chain.State.Cost < chain.State.BestCost)
            chain.KeepAsBest();
        chain.Invalidate();
        return now + 1 - LongestSpan;
    }
}
