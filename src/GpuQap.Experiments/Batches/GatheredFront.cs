namespace GpuQap.Experiments.Batches;

/// <summary>The nondominated set of several runs' fronts. It is the same in whatever order they are added.</summary>
internal sealed class GatheredFront(bool maximize)
{
    /// <summary>From best to worst in the first objective.</summary>
    public IReadOnlyList<Solution> Solutions { get; private set; } = [];

    public void Add(IEnumerable<Solution> front)
    {
        List<Solution> all = [.. Solutions, .. front.Where(solution => solution.IsFeasible)];
        all.Sort(Compare);
        List<Solution> kept = [];
        foreach (Solution solution in all)
        {
            if (kept.FindLastIndex(other => other.Costs.Zip(solution.Costs).All(pair => Compare(pair.First, pair.Second) <= 0)) < 0)
                kept.Add(solution);
        }
        Solutions = kept;
    }

    private int Compare(decimal first, decimal second) => maximize ? second.CompareTo(first) : first.CompareTo(second);

    // Among solutions with equal costs the assignments decide, so that the one kept does not depend on the order of the runs.
    private int Compare(Solution first, Solution second)
    {
        for (int q = 0; q < first.Costs.Count; q++)
        {
            if (first.Costs[q] != second.Costs[q])
                return Compare(first.Costs[q], second.Costs[q]);
        }
        return first.Assignment.Zip(second.Assignment, (a, b) => a.CompareTo(b)).FirstOrDefault(order => order != 0);
    }
}
