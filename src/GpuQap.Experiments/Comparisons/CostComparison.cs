using GpuQap.Experiments.Statistics;
using MathNet.Numerics.Statistics;

namespace GpuQap.Experiments.Comparisons;

/// <summary>A value for the best, the mean, the median and the worst of the feasible runs.</summary>
internal sealed record Spread(double Best, double Mean, double Median, double Worst);

/// <summary>The distribution of the effort to reach a target, and what follows from it.</summary>
internal sealed record EffortSummary(
    double[] Successes, double? Median, double? Expected, ExponentialFit? Exponential, ParallelPrediction[] Parallel);

/// <summary>How an algorithm fares at reaching a cost. An effort is null when the runs do not record it.</summary>
internal sealed record TargetSummary(double Gap, double Cost, int Successes, EffortSummary? Seconds, EffortSummary? Moves);

/// <summary>
/// One algorithm's costs on one instance. <c>Costs</c>, from best to worst, is its solution-quality distribution.
/// </summary>
internal sealed record CostSummary(
    string Name, int Runs, double[] Costs, Spread? Cost, Spread? Gap, double SuccessRate, TargetSummary[] Targets);

/// <summary>The analysis of an instance with one objective. Costs are in the user's sign.</summary>
/// <param name="Reference">The cost that gaps are measured from; null when no run is feasible and nothing is known.</param>
/// <param name="ReferenceSource">"target", "best known" or "best found".</param>
/// <param name="Algorithms">A summary of each.</param>
/// <param name="Scores">See <see cref="InstanceComparison.Scores"/>.</param>
internal sealed record CostComparison(double? Reference, string ReferenceSource, CostSummary[] Algorithms, double[][] Scores)
{
    /// <summary>Tests of the seconds to reach the reference cost, which tell apart algorithms that all reach it.</summary>
    public PairTest[] TimeTests { get; private init; } = [];

    // Ranks after every feasible run, and can still be averaged and subtracted.
    private const double InfeasibleScore = 1e100;

    public static CostComparison Of(InstanceRuns instance, ComparisonOptions options, List<string> notes)
    {
        double? known = instance.Info.BestKnown;
        double found = instance.Runs.Min(run => run.Cost);
        double reference = (options.Target ?? known ?? instance.Info.Target) is { } given ? instance.Signed(given) : found;
        string source = options.Target is null && known is not null ? "best known"
            : (options.Target ?? instance.Info.Target) is not null ? "target" : "best found";
        if (source == "best found")
            notes.Add("No best-known value is recorded, so gaps are measured from the best of these runs. "
                + "--target sets another cost.");
        if (reference == 0)
            notes.Add("The reference cost is 0, so gaps in percent are left out.");
        if (instance.Runs.Any(run => !run.Feasible))
            notes.Add("Runs that found nothing feasible are left out of costs and gaps. They count as failures and rank last.");
        if (instance.Runs.Any(run => run.Feasible && Math.Abs(run.Cost) > 1L << 53))
            notes.Add("Costs beyond 2^53 are compared at about 16 digits.");
        double Score(RunOutcome run) => run.Feasible ? GapOf(run.Cost, reference) ?? run.Cost : InfeasibleScore;
        return new(double.IsFinite(reference) ? instance.Signed(reference) : null, source,
            [.. instance.Algorithms.Select(algorithm => Summarize(instance, algorithm, reference, options, notes))],
            [.. instance.Algorithms.Select(algorithm => algorithm.Runs.Select(Score).ToArray())])
        {
            TimeTests = found <= reference && double.IsFinite(found) ? TestTimes(instance, reference, options.Alpha, notes) : [],
        };
    }

    /// <summary>How much worse a minimised cost is than the reference, in percent.</summary>
    public static double? GapOf(double cost, double reference) =>
        reference == 0 ? null : 100 * (cost - reference) / Math.Abs(reference);

    private static PairTest[] TestTimes(InstanceRuns instance, double target, double alpha, List<string> notes)
    {
        if (instance.Runs.Any(run => run.AttemptAt(target, Effort.Seconds) is null))
            return [];
        double Seconds(RunOutcome run) =>
            run.AttemptAt(target, Effort.Seconds) is { Succeeded: true } hit ? hit.Length : InfeasibleScore;
        return PairTest.RankSums([.. instance.Algorithms.Select(algorithm => algorithm.Name)],
            [.. instance.Algorithms.Select(algorithm => algorithm.Runs.Select(Seconds).ToArray())], alpha, notes);
    }

    private static CostSummary Summarize(
        InstanceRuns instance, AlgorithmRuns algorithm, double reference, ComparisonOptions options, List<string> notes)
    {
        double[] costs = [.. algorithm.Runs.Where(run => run.Feasible).Select(run => run.Cost).Order()];
        Spread? SpreadOf(Func<double, double> shown) =>
            costs.Length == 0 ? null : new(shown(costs[0]), shown(costs.Average()), shown(costs.Median()), shown(costs[^1]));
        IEnumerable<double> gaps = !double.IsFinite(reference) ? [] : reference == 0 ? [0] : options.Gaps;
        TargetSummary[] targets = [.. gaps.Select(gap =>
        {
            double target = reference + Math.Abs(reference) * gap / 100;
            return new TargetSummary(gap, instance.Signed(target), costs.Count(cost => cost <= target),
                SummarizeEffort(algorithm, target, Effort.Seconds, options, notes),
                SummarizeEffort(algorithm, target, Effort.Moves, options, notes));
        })];
        return new(algorithm.Name, algorithm.Runs.Count, [.. costs.Select(instance.Signed)], SpreadOf(instance.Signed),
            reference == 0 ? null : SpreadOf(cost => GapOf(cost, reference)!.Value),
            (double)costs.Count(cost => cost <= reference) / algorithm.Runs.Count, targets);
    }

    private static EffortSummary? SummarizeEffort(
        AlgorithmRuns algorithm, double target, Effort effort, ComparisonOptions options, List<string> notes)
    {
        Attempt?[] attempts = [.. algorithm.Runs.Select(run => run.AttemptAt(target, effort))];
        if (attempts.Contains(null))
        {
            notes.Add("Some run-time and run-length distributions are left out, because the runs have no traces. "
                + "A batch records them.");
            return null;
        }
        var distribution = new RunTimeDistribution([.. attempts.Select(attempt => attempt!.Value)]);
        if (distribution.Runs < RunTimeDistribution.LeastRuns
            || distribution.Successes.Length < RunTimeDistribution.LeastSuccesses)
        {
            notes.Add("Stagnation, cut-offs and parallel times are left out where there are fewer than "
                + $"{RunTimeDistribution.LeastRuns} "
                + $"runs or {RunTimeDistribution.LeastSuccesses} successes.");
        }
        else if (options.Copies?.Max() > distribution.Runs / 2)
        {
            notes.Add("A prediction for k parallel runs needs at least 2k measured runs. The larger ones are left out.");
        }
        IEnumerable<int> copies = options.Copies ?? [.. Enumerable.Range(0, 11).Select(power => 1 << power)];
        return new(distribution.Successes, distribution.Median, distribution.Expected, distribution.Fit(options.Alpha),
            [.. copies.Select(distribution.Predict).OfType<ParallelPrediction>()]);
    }
}
