using System.Runtime.CompilerServices;

namespace GpuQap.Kernels.Chains.Fronts;

/// <summary>
/// The objectives of a <see cref="QapModel"/> one by one, unmixed, as a program's constants:
/// [offsets | distances | each objective's flows | each objective's linear term].
/// </summary>
internal readonly struct ObjectiveMatrices(QapModel model)
{
    public readonly int Count = model.Flows.Length;
    private readonly int size = model.Size;
    private readonly int terms = model.Terms;
    private readonly int hasLinear = model.Linear is null ? 0 : 1;

    /// <summary>For the host only.</summary>
    public static long[] Constants(QapModel model) => model.Derived<long[]>(nameof(ObjectiveMatrices), () =>
        [.. model.Offsets, .. model.Distances, .. model.Flows.Concat(model.Linear ?? []).SelectMany(matrix => matrix)]);

    /// <summary>Writes the current assignment's costs to the memory, in O(n²) each.</summary>
    [MethodImpl(Compile.Hot)]
    public void Evaluate<TChain>(ref TChain chain, int costs)
        where TChain : struct, IChain
    {
        for (int q = 0; q < Count; q++)
        {
            // One term holds each pair's whole flow on both sides of the diagonal; two hold a direction each.
            long part = 0;
            for (int i = chain.Lane; i < size; i += chain.Lanes)
            {
                int flows = FlowRow(q, 0, i), distances = DistanceRow(0, chain.Location(i));
                for (int j = terms == 1 ? i + 1 : 0; j < size; j++)
                    part += chain.Constant(flows + j) * chain.Constant(distances + chain.Location(j));
                part += Linear(ref chain, q, i, chain.Location(i));
            }
            long cost = chain.Sum(part) + chain.Constant(q);
            if (chain.Lane == 0)
                chain.SetMemoryLong(costs + 2 * q, cost);
        }
        chain.Sync();
        chain.Spend((long)Count * terms * size * size);
    }

    /// <summary>Brings the costs in the memory up to date after the last swap, in O(n) each.</summary>
    [MethodImpl(Compile.Hot)]
    public void Follow<TChain>(ref TChain chain, int costs)
        where TChain : struct, IChain
    {
        var swap = new Choice(0, chain.State.LastSwap);
        for (int q = 0; q < Count; q++)
        {
            long undoing = chain.Sum(Delta(ref chain, q, swap.Low, swap.High, chain.Lane, chain.Lanes));
            if (chain.Lane == 0)
                chain.SetMemoryLong(costs + 2 * q, chain.MemoryLong(costs + 2 * q) - undoing);
        }
        chain.Sync();
        chain.Spend(3 * Count * terms * size);
    }

    /// <summary>The share of a swap's delta that comes from the facilities first, first + step and so on.</summary>
    [MethodImpl(Compile.Inline)]
    public long Delta<TChain>(ref TChain chain, int objective, int r, int s, int first, int step)
        where TChain : struct, IChain
    {
        int a = chain.Location(r), b = chain.Location(s);
        long delta = 0, pairFlow = 0;
        for (int term = 0; term < terms; term++)
        {
            int ofR = FlowRow(objective, term, r), ofS = FlowRow(objective, term, s);
            int fromA = DistanceRow(term, a), fromB = DistanceRow(term, b);
            for (int j = first; j < size; j += step)
            {
                int there = chain.Location(j);
                delta += (chain.Constant(ofR + j) - chain.Constant(ofS + j))
                    * (chain.Constant(fromB + there) - chain.Constant(fromA + there));
            }
            pairFlow += chain.Constant(ofR + s);
        }
        if (first != 0)
            return delta;
        return delta + pairFlow * (chain.Constant(DistanceRow(0, a) + b) + chain.Constant(DistanceRow(0, b) + a))
            + Linear(ref chain, objective, r, b) - Linear(ref chain, objective, r, a)
            + Linear(ref chain, objective, s, a) - Linear(ref chain, objective, s, b);
    }

    /// <summary>What the swap of u and v, just made, has added to the delta of two other facilities (Taillard 1991).</summary>
    [MethodImpl(Compile.Inline)]
    public long DeltaChange<TChain>(ref TChain chain, int objective, int r, int s, int u, int v)
        where TChain : struct, IChain
    {
        int a = chain.Location(r), b = chain.Location(s);
        long change = 0;
        for (int term = 0; term < terms; term++)
        {
            int ofU = FlowRow(objective, term, u), ofV = FlowRow(objective, term, v);
            int fromU = DistanceRow(term, chain.Location(u)), fromV = DistanceRow(term, chain.Location(v));
            change += (chain.Constant(ofU + r) - chain.Constant(ofV + r) - chain.Constant(ofU + s) + chain.Constant(ofV + s))
                * (chain.Constant(fromU + b) - chain.Constant(fromV + b) - chain.Constant(fromU + a) + chain.Constant(fromV + a));
        }
        return change;
    }

    /// <summary>The entries of a table with a number for each objective and each swap.</summary>
    public int TableInts() => checked(size * (size - 1) * Count);

    /// <summary>Where a swap's numbers start in such a table.</summary>
    [MethodImpl(Compile.Inline)]
    public int TableIndex(int low, int high) => (high * (high - 1) + 2 * low) * Count;

    [MethodImpl(Compile.Inline)]
    private int DistanceRow(int term, int location) => Count + (term * size + location) * size;

    [MethodImpl(Compile.Inline)]
    private int FlowRow(int objective, int term, int facility) => DistanceRow((objective + 1) * terms + term, facility);

    [MethodImpl(Compile.Inline)]
    private long Linear<TChain>(ref TChain chain, int objective, int facility, int location)
        where TChain : struct, IChain =>
        hasLinear == 0 ? 0 : chain.Constant(DistanceRow((Count + 1) * terms + objective, location) + facility);
}
