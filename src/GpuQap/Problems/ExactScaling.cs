namespace GpuQap.Problems;

/// <summary>
/// An objective in integers, in the user's shape. A cost of 1 in them is <paramref name="Unit"/> of the user's.
/// </summary>
internal sealed record ScaledObjective(long[] Flows, long[] Distances, long[]? Linear, decimal Unit);

/// <summary>Turns objectives into the smallest integers that lose nothing. Arrays that need no change are shared.</summary>
internal static class ExactScaling
{
    // Kernels add and subtract entries before they multiply them, even where the other matrix is all 0.
    private const int EntryHeadroom = 4;

    /// <summary>Null when some objective's costs, in its integers, could pass the limit.</summary>
    public static ScaledObjective[]? TryScale(Objective[] objectives, double limit)
    {
        QapMatrix distances = objectives[0].Distances;
        if (distances.Units is null)
            return null;
        // A factor taken out of the distances would have to go into the flows to match the linear costs' unit.
        long distanceFactor = objectives[0].Linear is null ? CommonFactor(distances.Units) : 1;
        if (EntryHeadroom * distances.Magnitudes.Largest / (double)Unit(distanceFactor, distances) > limit)
            return null;
        long[] scaledDistances = Rescale(distances.Units, distanceFactor, 1);
        var scaled = new ScaledObjective[objectives.Length];
        for (int q = 0; q < scaled.Length; q++)
        {
            (QapMatrix flows, _, QapMatrix? linear) = objectives[q];
            if (flows.Units is null || linear is { Units: null } || flows.Scale + distances.Scale > Number.MaxScale)
                return null;
            long flowFactor = CommonFactor(flows.Units), linearFactor = linear is null ? 1 : CommonFactor(linear.Units!);
            if ((double)flowFactor * distanceFactor > 7e28)
                return null;
            decimal quadraticUnit = Unit(flowFactor, flows) * Unit(distanceFactor, distances);
            decimal linearUnit = linear is null ? quadraticUnit : Unit(linearFactor, linear);
            decimal unit = CommonUnit(quadraticUnit, linearUnit);
            double largestEntry = Math.Max((double)linearUnit, Math.Max((double)quadraticUnit,
                flows.Magnitudes.Largest * (double)Unit(distanceFactor, distances)));
            if (Math.Max(objectives[q].Bound, EntryHeadroom * largestEntry) / (double)unit > limit)
                return null;
            scaled[q] = new ScaledObjective(Rescale(flows.Units, flowFactor, (long)(quadraticUnit / unit)), scaledDistances,
                linear is null ? null : Rescale(linear.Units!, linearFactor, (long)(linearUnit / unit)), unit);
        }
        return scaled;
    }

    /// <summary>The largest number that divides every entry; 0 when the entries have no such unit within 64 bits.</summary>
    public static decimal UnitOf(QapMatrix matrix) => matrix.Units is null ? 0 : Unit(CommonFactor(matrix.Units), matrix);

    private static decimal Unit(long factor, QapMatrix matrix) => new Number(factor, matrix.Scale).ToDecimal();

    private static long CommonFactor(long[] values)
    {
        long factor = 0;
        for (int i = 0; i < values.Length && factor != 1; i++)
        {
            for (long rest = Math.Abs(values[i]); rest != 0;)
                (factor, rest) = (rest, factor % rest);
        }
        return Math.Max(factor, 1);
    }

    private static decimal CommonUnit(decimal a, decimal b) => b == 0 ? a : CommonUnit(b, a % b);

    private static long[] Rescale(long[] values, long divisor, long multiplier) =>
        divisor == multiplier ? values : Array.ConvertAll(values, value => value / divisor * multiplier);
}
