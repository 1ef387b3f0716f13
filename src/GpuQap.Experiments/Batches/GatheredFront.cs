using GpuQap.Experiments.Indicators;

namespace GpuQap.Experiments.Batches;

/// <summary>The nondominated set of several runs' fronts. It is the same in whatever order they are added.</summary>
internal sealed class GatheredFront(bool maximize)
{
    private List<Solution> solutions = [];
    private int filtered;

    /// <summary>From best to worst in the first objective.</summary>
    public IReadOnlyList<Solution> Solutions
    {
        get
        {
            if (solutions.Count > filtered)
                Filter();
            return solutions;
        }
    }

    public void Add(IEnumerable<Solution> front)
    {
        solutions.AddRange(front.Where(solution => solution.IsFeasible));
        if (solutions.Count > 2 * filtered)
            Filter();
    }

    private void Filter()
    {
        solutions.Sort(ByCostsThenAssignment);
        Solution[] distinct =
            [.. solutions.Where((solution, at) => at == 0 || !solution.Costs.SequenceEqual(solutions[at - 1].Costs))];

        // The filter works on doubles, which hold a cost's rank exactly where they could not hold the cost.
        decimal[] costs = [.. distinct.SelectMany(solution => solution.Costs)];
        decimal[] levels = [.. costs.Distinct().Order()];
        var ranks = new PointSet(distinct[0].Costs.Count,
            Array.ConvertAll(costs, cost => (double)Array.BinarySearch(levels, cost)));
        solutions = [.. NondominatedFilter.IndicesOf(ranks.NegatedIf(maximize)).Select(at => distinct[at])];
        filtered = solutions.Count;
    }

    // Among solutions with equal costs the assignments decide, so that the one kept does not depend on the order of the runs.
    private static int ByCostsThenAssignment(Solution first, Solution second) =>
        Compare(first.Costs, second.Costs) is var order and not 0 ? order : Compare(first.Assignment, second.Assignment);

    private static int Compare<T>(IReadOnlyList<T> first, IReadOnlyList<T> second) where T : IComparable<T>
    {
        int order = 0;
        for (int at = 0; at < first.Count && order == 0; at++)
            order = first[at].CompareTo(second[at]);
        return order;
    }
}
