using GpuQap.Problems;

namespace GpuQap.Experiments.Batches;

/// <summary>What a summary needs of a run: its figures, without assignments or trace.</summary>
internal sealed record RunFigures(RunKey Key, SolveResult Result, decimal? Cost, TimeSpan? TimeToGoal,
    IReadOnlyList<decimal>[] Points)
{
    public static RunFigures Of(RunRecord record, BatchInstance instance)
    {
        SolveResult result = record.Result;
        bool single = instance.Facts!.Objectives == 1;
        return new RunFigures(record.Key, result with { Solutions = [], Trace = [] },
            single && result.Best.IsFeasible ? result.Best.Cost : null,
            single && instance.Goal is { } goal ? record.Reached(goal, instance.Facts.Maximize)?.Elapsed : null,
            [.. result.Solutions.Where(solution => solution.IsFeasible).Select(solution => solution.Costs)]);
    }
}

/// <summary>The runs of one configuration on one instance. Costs and gaps are over the runs that ended feasible.</summary>
internal sealed class ConfigurationSummary(BatchInstance instance, Configuration configuration, IReadOnlyList<RunFigures> runs)
{
    private readonly decimal[] costs = [.. runs.Select(run => run.Cost).OfType<decimal>().Order()];
    private readonly double[] secondsToGoal = [.. runs.Select(run => run.TimeToGoal?.TotalSeconds).OfType<double>().Order()];

    public BatchInstance Instance => instance;

    public Configuration Configuration => configuration;

    /// <summary>At least one, by seed.</summary>
    public IReadOnlyList<RunFigures> Runs => runs;

    public bool IsFront => instance.Facts!.Objectives > 1;

    public int Feasible => runs.Count(run => run.Points.Length > 0);

    /// <summary>Null where there is no cost to reach.</summary>
    public int? Successes => IsFront || instance.Goal is null ? null : secondsToGoal.Length;

    public decimal? Best => costs.Length == 0 ? null : instance.Facts!.Maximize ? costs[^1] : costs[0];

    public decimal? Worst => costs.Length == 0 ? null : instance.Facts!.Maximize ? costs[0] : costs[^1];

    public decimal? Mean => costs.Length == 0 ? null : costs.Average();

    public double MeanSeconds => runs.Average(run => run.Result.Elapsed.TotalSeconds);

    public double? MeanFrontSize => IsFront ? runs.Average(run => run.Points.Length) : null;

    /// <summary>The median over the successful runs alone.</summary>
    public double? MedianSecondsToGoal => secondsToGoal.Length == 0
        ? null
        : (secondsToGoal[(secondsToGoal.Length - 1) / 2] + secondsToGoal[secondsToGoal.Length / 2]) / 2;

    /// <summary>The time spent per success, failed runs included, which is known as the expected running time.</summary>
    public double? ExpectedSecondsToGoal => secondsToGoal.Length == 0
        ? null
        : runs.Sum(run => (run.TimeToGoal ?? run.Result.Elapsed).TotalSeconds) / secondsToGoal.Length;

    /// <summary>The mean, with this many more decimals than the costs have.</summary>
    public decimal? RoundedMean(int extraDigits) =>
        Mean is { } mean ? Math.Round(mean, Math.Min(Number.MaxScale, costs.Max(cost => cost.Scale) + extraDigits)) : null;

    /// <summary>How much worse than the instance's reference a cost is, in percent.</summary>
    public double? GapOf(decimal? cost) => cost is { } value && instance.Reference is { } reference
        ? BestKnown.GapPercent(value, reference, instance.Facts!.Maximize)
        : null;
}
