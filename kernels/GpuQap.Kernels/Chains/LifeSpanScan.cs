using System.Runtime.CompilerServices;

namespace GpuQap.Kernels.Chains;

/// <summary>
/// The best allowed swap and rotation, priced in O(1) each on the local field (Fujisawa and Kubo, section 4.3). The delta matrix
/// cannot tell a rotation's two directions apart, and its scan knows no penalty. Penalties only add, so the memories are read just
/// for the few moves that could win. Moves among twins are passed over.
/// </summary>
internal struct LifeSpanScan
{
    private const int WorkPerRotationPair = 12;

    public LifeSpans Spans;

    /// <summary>The least allowed swap, with or without the long-term memory's penalty in its value.</summary>
    [MethodImpl(Compile.Hot)]
    public readonly Choice BestSwap<TChain, TField>(ref TChain chain, ref TField field, bool penalised)
        where TChain : struct, IChain
        where TField : struct, ILocalField<TChain>
    {
        int size = chain.Size;
        Choice best = Choice.None;
        for (int i = 0; i < size; i++)
        {
            for (int j = field.TwinsEnd(i) + chain.Lane; ; j += chain.Lanes)
            {
                j = NextSwapWithin(ref chain, ref field, i, j, best.Value);
                if (j >= size)
                    break;
                if (Spans.Allows(ref chain, ref field, i, j) && Spans.Allows(ref chain, ref field, j, i))
                {
                    long penalty = penalised ? Spans.PenaltyOf(ref chain, ref field, i, j) : 0;
                    best = best.Or(new Choice(field.Delta(ref chain, i, j) + penalty, Choice.KeyOf(i, j)));
                }
            }
        }
        chain.Spend((long)size * size * WorkPrices.Trial >> 1);
        return chain.Least(best);
    }

    /// <summary>
    /// The least allowed rotation of facility i with two later ones whose delta is below the bound. In it, i takes the location of
    /// the key's <see cref="Choice.High"/>, which takes that of its <see cref="Choice.Low"/>, which takes i's.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public readonly Choice BestRotation<TChain, TField>(ref TChain chain, ref TField field, int i, long bound)
        where TChain : struct, IChain
        where TField : struct, ILocalField<TChain>
    {
        int size = chain.Size, a = chain.Location(i), last = field.Terms - 1;
        var best = new Choice(bound - 1, int.MaxValue);
        for (int j = field.TwinsEnd(i); j < size; j++)
        {
            int b = chain.Location(j);
            long leaving = field.Field(i, a) + field.Field(j, b);
            long iToB = field.Field(i, b) - leaving, jToA = field.Field(j, a) - leaving;
            for (int k = field.TwinsEnd(j) + chain.Lane; k < size; k += chain.Lanes)
            {
                int c = chain.Location(k);
                long own = field.Field(k, c);
                long forward = iToB + field.Field(j, c) + field.Field(k, a) - own;
                long backward = jToA + field.Field(i, c) + field.Field(k, b) - own;

                // The field prices each facility's move as if the other two stayed. A term's columns are the other term's rows.
                for (int term = 0; term <= last; term++)
                {
                    int mirror = last - term;
                    long ab = field.Distance(term, a, b), bc = field.Distance(term, b, c), ca = field.Distance(mirror, a, c);
                    long x = ab + bc - (last == 0 ? ca : field.Distance(term, a, c));
                    long y = bc + ca - (last == 0 ? ab : field.Distance(mirror, a, b));
                    long z = ca + ab - (last == 0 ? bc : field.Distance(mirror, b, c));
                    long ij = field.Flow(term, i, j), jk = field.Flow(term, j, k), ki = field.Flow(mirror, i, k);
                    forward += ij * x + jk * y + ki * z;
                    backward += ij * z + jk * x + ki * y;
                }
                if (forward <= best.Value && AllowsRotation(ref chain, ref field, i, j, k))
                    best = best.Or(new Choice(forward, j << Choice.KeyShift | k));
                if (backward <= best.Value && AllowsRotation(ref chain, ref field, i, k, j))
                    best = best.Or(new Choice(backward, k << Choice.KeyShift | j));
            }
        }
        chain.Spend((long)(size - i) * (size - i) * WorkPerRotationPair >> 1);
        return chain.Least(best);
    }

    // This lane's next partner whose delta is at most the bound. A loop of its own keeps its operands in registers.
    [MethodImpl(Compile.Hot)]
    private readonly int NextSwapWithin<TChain, TField>(ref TChain chain, ref TField field, int i, int j, long bound)
        where TChain : struct, IChain
        where TField : struct, ILocalField<TChain>
    {
        while (j < chain.Size && field.Delta(ref chain, i, j) > bound)
            j += chain.Lanes;
        return j;
    }

    [MethodImpl(Compile.Hot)]
    private readonly bool AllowsRotation<TChain, TField>(ref TChain chain, ref TField field, int first, int second, int third)
        where TChain : struct, IChain
        where TField : struct, ILocalField<TChain> =>
        Spans.Allows(ref chain, ref field, first, second)
        && Spans.Allows(ref chain, ref field, second, third)
        && Spans.Allows(ref chain, ref field, third, first);
}
