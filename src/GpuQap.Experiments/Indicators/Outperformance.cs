namespace GpuQap.Experiments.Indicators;

/// <summary>
/// The percentage of all pairs of runs in which one algorithm's set is better than the other's: it weakly dominates every
/// point and is not the same set (López-Ibáñez, Paquete and Stützle 2006, section 5).
/// </summary>
internal static class Outperformance
{
    public static (double FirstBetter, double SecondBetter) Of(IReadOnlyList<PointSet> first, IReadOnlyList<PointSet> second)
    {
        Epsilon[] seconds = [.. second.Select(set => new Epsilon(set))];
        long firstBetter = 0, secondBetter = 0;
        foreach (PointSet set in first)
        {
            var own = new Epsilon(set);
            for (int j = 0; j < second.Count; j++)
            {
                bool covers = own.Covers(second[j].Front), covered = seconds[j].Covers(set.Front);
                firstBetter += covers && !covered ? 1 : 0;
                secondBetter += covered && !covers ? 1 : 0;
            }
        }
        double pairs = (double)first.Count * second.Count;
        return (100 * firstBetter / pairs, 100 * secondBetter / pairs);
    }
}
