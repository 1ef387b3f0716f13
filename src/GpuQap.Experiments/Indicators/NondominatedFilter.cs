using System.Runtime.InteropServices;

namespace GpuQap.Experiments.Indicators;

/// <summary>Finds a set's distinct nondominated points, in lexicographic order.</summary>
internal static class NondominatedFilter
{
    public static int[] IndicesOf(PointSet points)
    {
        int[] order = LexicographicOrder(points);
        var kept = new List<int>();
        foreach (int point in order)
        {
            if (kept.Count == 0 || !PointSet.WeaklyDominates(points[kept[^1]], points[point]))
                kept.Add(point);
        }
        // With two objectives the last point kept is the only one that can dominate the next.
        if (points.Objectives <= 2)
            return [.. kept];
        var tree = new PointTree(points.Take(CollectionsMarshal.AsSpan(kept)));
        return [.. kept.Where(point => !tree.Dominates(points[point]))];
    }

    private static int[] LexicographicOrder(PointSet points)
    {
        int[] order = points.OrderBy(0);
        Comparison<int> byLaterObjectives = (a, b) => points[a].SequenceCompareTo(points[b]);
        for (int start = 0, end = 1; start < order.Length; start = end++)
        {
            while (end < order.Length && points[order[end], 0] == points[order[start], 0])
                end++;
            if (end - start > 1)
                order.AsSpan(start, end - start).Sort(byLaterObjectives);
        }
        return order;
    }
}
