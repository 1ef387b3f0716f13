using MathNet.Numerics.Statistics;

namespace GpuQap.Experiments.Landscapes;

/// <summary>
/// The correlation between the cost of distinct solutions and their distance to the nearest optimum (Stützle 2006, section 3.2).
/// It is positive when better solutions are nearer, and null when the sample cannot define it.
/// </summary>
internal sealed record FitnessDistance(int Runs, double[] Distances, double[] Excesses)
{
    public const int LeastSolutions = 10;

    public double? Correlation =>
        Distances.Length >= LeastSolutions && Distances.Min() < Distances.Max() && Excesses.Min() < Excesses.Max()
        ? MathNet.Numerics.Statistics.Correlation.Pearson(Distances, Excesses)
        : null;

    public double MeanDistance => Distances.Mean();

    public static FitnessDistance Of(SearchSpace space, IReadOnlyList<Position> results, IReadOnlyList<Position> optima)
    {
        Position[] distinct = [.. results.Distinct(space)];
        return new(results.Count, [.. distinct.Select(result => (double)optima.Min(optimum => space.Distance(result, optimum)))],
            [.. distinct.Select(result => space.Excess(result.Cost, optima[0].Cost))]);
    }
}
