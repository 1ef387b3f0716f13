namespace GpuQap.Problems;

/// <summary>The user's cost is (search cost + Constant)·Unit. A maximisation has a negative unit.</summary>
internal readonly record struct CostScale(decimal Unit, long Constant);

/// <summary>A <see cref="QapProblem"/> as searches see it, with the way back.</summary>
internal sealed class ReducedQap(
    Placements placements, long[][] flows, long[] distances, long[][]? linear, CostScale[] scales, bool rounded)
    : IntegerQap(placements.FreeLocations.Length, flows, distances, linear)
{
    public override IReadOnlyList<string> Notes => rounded
        ? ["The numbers have more digits than 64-bit arithmetic holds, so the search used rounded ones. " +
            "Reported costs come from the numbers as given."]
        : [];

    public override int[] ToUser(ReadOnlySpan<int> assignment) => placements.ToUser(assignment);

    public override int[] FromUser(IReadOnlyList<int> assignment) => placements.FromUser(assignment);

    public override decimal ToUserCost(long cost, int objective = 0) =>
        Number.Trim(((decimal)cost + scales[objective].Constant) * scales[objective].Unit);

    public override long ToSearchTarget(decimal target)
    {
        (decimal unit, long constant) = scales[0];
        double estimate = (double)target / (double)unit;
        return Math.Abs(estimate) > 1e20
            ? estimate > 0 ? long.MaxValue : long.MinValue
            : base.ToSearchTarget(Math.Floor(target / unit) - constant);
    }
}
