using System.Runtime.CompilerServices;

namespace GpuQap.Kernels.Chains.Fronts;

/// <summary>
/// Reports the nondominated ones among an assignment and all its neighbours, which counts as one move. It builds the delta matrix
/// for each objective in turn, by giving that one all the weight. The memory is [the assignment's costs | the neighbours' costs].
/// </summary>
internal struct NeighbourScan : IDeltaSearch
{
    public ObjectiveMatrices Objectives;
    public PointBuffer Points;

    private int tabulated;
    private int isWeighted;

    // The next swap to look at.
    private int low;
    private int high;

    public readonly int RecordInts(int size) => Points.End;

    public readonly int MemoryInts(int size) => 2 * Objectives.Count + Objectives.TableInts();

    [MethodImpl(Compile.Hot)]
    public bool Advance<TChain, TMatrix>(ref TChain chain, ref TMatrix deltas)
        where TChain : struct, IChain
        where TMatrix : struct, IDeltaMatrix<TChain>
    {
        if (tabulated < Objectives.Count)
            Tabulate(ref chain, ref deltas);
        else if (Points.HasRoom(ref chain))
            ReportNext(ref chain);
        return high == chain.Size;
    }

    [MethodImpl(Compile.Hot)]
    private void Tabulate<TChain, TMatrix>(ref TChain chain, ref TMatrix deltas)
        where TChain : struct, IChain
        where TMatrix : struct, IDeltaMatrix<TChain>
    {
        if (isWeighted == 0)
        {
            for (int q = chain.Lane; q < Objectives.Count; q += chain.Lanes)
                chain.SetWeight(q, q == tabulated ? 1 : 0);
            chain.Sync();
            chain.State.Tables.Mixed = 0;
            chain.Invalidate();
            isWeighted = 1;
        }
        if (!deltas.Prepare(ref chain, TabuRule.None))
            return;

        deltas.Steepest(ref chain);
        long cost = chain.State.Cost;
        for (int s = 1; s < chain.Size; s++)
        {
            for (int r = chain.Lane; r < s; r += chain.Lanes)
                chain.SetMemoryLong(CostsOf(r, s) + 2 * tabulated, cost + deltas.Delta(s << Choice.KeyShift | r));
        }
        if (chain.Lane == 0)
            chain.SetMemoryLong(2 * tabulated, cost);
        chain.Sync();
        chain.Spend(3L * chain.Size * chain.Size);
        isWeighted = 0;
        if (++tabulated == Objectives.Count)
        {
            Points.Add(ref chain, 0, 0, 0);
            chain.State.Moves++;
            high = 1;
        }
    }

    // Lanes try a row's swaps side by side, and the first that passes is taken, as if they had been tried in order.
    [MethodImpl(Compile.Hot)]
    private void ReportNext<TChain>(ref TChain chain)
        where TChain : struct, IChain
    {
        int trial = low + chain.Lane;
        while (trial < high && Points.Covers(ref chain, CostsOf(trial, high), 0, 1))
            trial += chain.Lanes;
        int passed = Math.Min(chain.Least(new Choice(0, trial)).Key, high);
        chain.Spend((passed - low) * Objectives.Count * (4 + (chain.Record(Points.Start) >> 1)));
        if (passed < high)
            Points.Add(ref chain, CostsOf(passed, high), passed, high);
        low = passed + 1 < high ? passed + 1 : 0;
        high += low == 0 ? 1 : 0;
    }

    [MethodImpl(Compile.Inline)]
    private readonly int CostsOf(int r, int s) => 2 * Objectives.Count + Objectives.TableIndex(r, s);
}
