namespace GpuQap.Experiments.Indicators;

/// <summary>
/// Moves through two-objective runs by rising first objective, keeping the runs ranked by the best second objective so far.
/// The value at rank k is then the height at which k + 1 runs are attained.
/// </summary>
internal sealed class AttainmentSweep
{
    private readonly PointSet points;
    private readonly int[] runOfPoint, order, rankOfRun;
    private int next;

    public AttainmentSweep(IReadOnlyList<PointSet> runs)
    {
        points = PointSet.Union([.. runs.Select(run => run.Front)]);
        runOfPoint = [.. runs.SelectMany((run, index) => Enumerable.Repeat(index, run.Front.Count))];
        order = points.OrderBy(0);
        rankOfRun = [.. Enumerable.Range(0, runs.Count)];
        RunAtRank = [.. rankOfRun];
        Heights = [.. runs.Select(_ => double.PositiveInfinity)];
    }

    public double X { get; private set; }

    public double[] Heights { get; }

    public int[] RunAtRank { get; }

    /// <summary>The ranks that the last step may have changed.</summary>
    public (int First, int Last) Changed { get; private set; }

    /// <summary>Takes in every point at the next value of the first objective.</summary>
    public bool Step()
    {
        if (next == order.Length)
            return false;
        X = points[order[next], 0];
        Changed = (Heights.Length, 0);
        for (; next < order.Length && points[order[next], 0] == X; next++)
        {
            double height = points[order[next], 1];
            int run = runOfPoint[order[next]], from = rankOfRun[run], rank = from;
            for (; rank > 0 && Heights[rank - 1] > height; rank--)
                Place(RunAtRank[rank - 1], rank, Heights[rank - 1]);
            Place(run, rank, height);
            Changed = (Math.Min(Changed.First, rank), Math.Max(Changed.Last, from));
        }
        return true;
    }

    private void Place(int run, int rank, double height) =>
        (RunAtRank[rank], Heights[rank], rankOfRun[run]) = (run, height, rank);
}
