namespace GpuQap.Problems;

/// <summary>The user's cost is (search cost + Constant)·Unit. A maximisation has a negative unit.</summary>
internal readonly record struct CostScale(decimal Unit, long Constant)
{
    public decimal ToUser(long cost) => Number.Trim(((decimal)cost + Constant) * Unit);

    public long ToSearchTarget(decimal target)
    {
        double estimate = (double)target / (double)Unit;
        return Math.Abs(estimate) > 1e20
            ? estimate > 0 ? long.MaxValue : long.MinValue
            : (long)Math.Clamp(Math.Floor(target / Unit) - Constant, long.MinValue, long.MaxValue);
    }
}

/// <summary>A <see cref="QapProblem"/> as searches see it, with the way back.</summary>
internal sealed class ReducedQap(
    Placements placements, long[][] flows, long[] distances, long[][]? linear, CostScale[] scales, bool rounded)
    : IntegerQap(placements.FreeLocations.Length, flows, distances, linear)
{
    public const string RoundingNote =
        "The numbers have more digits than 64-bit arithmetic holds, so the search used rounded ones. " +
        "Reported costs come from the numbers as given.";

    public override IReadOnlyList<string> Notes => rounded ? [RoundingNote] : [];

    public override int[] ToUser(ReadOnlySpan<int> assignment) => placements.ToUser(assignment);

    public override int[] FromUser(IReadOnlyList<int> assignment) => placements.FromUser(assignment);

    public override decimal ToUserCost(long cost, int objective = 0) => scales[objective].ToUser(cost);

    public override long ToSearchTarget(decimal target) => scales[0].ToSearchTarget(target);
}
