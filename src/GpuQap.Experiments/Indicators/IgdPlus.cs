using System.Runtime.CompilerServices;

namespace GpuQap.Experiments.Indicators;

/// <summary>
/// IGD+ (Ishibuchi and others 2015): the mean distance from a reference point to the region that a set dominates.
/// </summary>
internal static class IgdPlus
{
    public static double Of(PointSet points, PointSet reference)
    {
        PointSet front = points.Front;
        if (front.Objectives == 2 && reference.Front.Count == reference.Count)
            return SumAlongFronts(front, 0, front.Count - 1, reference.Front, 0, reference.Count - 1) / reference.Count;
        var tree = new PointTree(front);
        double sum = 0;
        PointSet goals = PointTree.InTreeOrder(reference);
        for (int goal = 0; goal < goals.Count; goal++)
            sum += Math.Sqrt(tree.Least(default(SquaredExcess), goals[goal], enough: 0));
        return sum / reference.Count;
    }

    // Between two ordered fronts the squared distances form a Monge matrix: a later goal's nearest point is no earlier.
    private static double SumAlongFronts(PointSet front, int first, int last, PointSet goals, int firstGoal, int lastGoal)
    {
        if (firstGoal > lastGoal)
            return 0;
        int middle = (firstGoal + lastGoal) / 2, nearest = first;
        double least = double.PositiveInfinity;
        ReadOnlySpan<double> goal = goals[middle];
        for (int i = first; i <= last; i++)
        {
            double distance = default(SquaredExcess).Of(front[i], goal);
            if (distance < least)
                (least, nearest) = (distance, i);
        }
        return Math.Sqrt(least)
            + SumAlongFronts(front, first, nearest, goals, firstGoal, middle - 1)
            + SumAlongFronts(front, nearest, last, goals, middle + 1, lastGoal);
    }

    private readonly struct SquaredExcess : IShortfall
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Of(ReadOnlySpan<double> point, ReadOnlySpan<double> goal)
        {
            double sum = 0;
            for (int k = 0; k < point.Length; k++)
            {
                double excess = double.MaxNative(point[k] - goal[k], 0);
                sum += excess * excess;
            }
            return sum;
        }
    }
}
