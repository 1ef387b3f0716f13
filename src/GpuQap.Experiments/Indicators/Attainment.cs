namespace GpuQap.Experiments.Indicators;

/// <summary>A rectangle of goals that the first algorithm attains with a probability higher by <c>Difference</c>.</summary>
/// <remarks>It includes its left and bottom edges. The right and top ones may be infinite.</remarks>
internal readonly record struct AttainmentRegion(double Left, double Bottom, double Right, double Top, double Difference);

/// <summary>
/// Empirical attainment functions of two objectives (Grunert da Fonseca, Fonseca and Hall 2001): the share of runs that
/// weakly dominate a goal.
/// </summary>
internal static class Attainment
{
    /// <summary>For each level k, the corners of the region that at least k runs attain.</summary>
    public static PointSet[] Surfaces(IReadOnlyList<PointSet> runs, IReadOnlyList<int> levels)
    {
        List<double>[] corners = [.. levels.Select(_ => new List<double>())];
        var sweep = new AttainmentSweep(runs);
        while (sweep.Step())
        {
            for (int i = 0; i < levels.Count; i++)
            {
                double height = sweep.Heights[levels[i] - 1];
                if (height < (corners[i].Count == 0 ? double.PositiveInfinity : corners[i][^1]))
                    corners[i].AddRange(sweep.X, height);
            }
        }
        return [.. corners.Select(values => new PointSet(2, [.. values]))];
    }

    /// <summary>The levels of the best, the median and the worst surface.</summary>
    public static int[] BestMedianWorst(int runs) => [1, (runs + 1) / 2, runs];

    /// <summary>Disjoint rectangles that cover every goal where the two attainment functions differ.</summary>
    public static IEnumerable<AttainmentRegion> Differences(IReadOnlyList<PointSet> first, IReadOnlyList<PointSet> second)
    {
        var sweep = new AttainmentSweep([.. first, .. second]);
        int runs = sweep.Heights.Length;
        // The band between the heights at ranks k and k + 1 stays open until either height or the runs below it change.
        var open = new AttainmentRegion[runs];
        var firstRunsUpTo = new int[runs];
        while (sweep.Step())
        {
            for (int rank = Math.Max(0, sweep.Changed.First - 1); rank <= sweep.Changed.Last; rank++)
            {
                int attained = (rank == 0 ? 0 : firstRunsUpTo[rank - 1]) + (sweep.RunAtRank[rank] < first.Count ? 1 : 0);
                firstRunsUpTo[rank] = attained;
                long excess = (long)attained * second.Count - (long)(rank + 1 - attained) * first.Count;
                double top = rank + 1 < runs ? sweep.Heights[rank + 1] : double.PositiveInfinity;
                if (IsVisible(open[rank]))
                    yield return open[rank] with { Right = sweep.X };
                open[rank] = new(sweep.X, sweep.Heights[rank], double.PositiveInfinity, top,
                    excess / ((double)first.Count * second.Count));
            }
        }
        foreach (AttainmentRegion region in open.Where(IsVisible))
            yield return region;
    }

    private static bool IsVisible(AttainmentRegion region) => region.Difference != 0 && region.Bottom < region.Top;
}
