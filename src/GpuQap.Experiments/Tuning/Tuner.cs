using System.Collections.Concurrent;
using GpuQap.Experiments.Batches;
using GpuQap.Experiments.Statistics;

namespace GpuQap.Experiments.Tuning;

/// <summary>Races a batch plan's configurations. A block is one instance with one seed; instances take turns.</summary>
/// <param name="plan">A resolved plan.</param>
/// <param name="jobs">How many runs go side by side.</param>
/// <param name="folder">Where runs are recorded, and found again by a repeated race; null for nowhere.</param>
internal sealed class Tuner(BatchPlan plan, int jobs, BatchFolder? folder)
{
    public const int DefaultRunsPerCandidate = 20;

    private readonly ConcurrentDictionary<RunKey, SolveResult> results = [];
    private readonly ConcurrentDictionary<string, Problem> problems = [];

    /// <summary>Enough seeds for the longest race that the budget allows: two candidates to the end.</summary>
    public static long[] ExtendSeeds(BatchPlan plan, int maxRuns)
    {
        int missing = Math.Max(0, maxRuns / 2 / plan.Instances.Count + 1 - plan.Seeds.Count);
        long last = plan.Seeds.Max();
        return [.. plan.Seeds, .. Enumerable.Range(1, missing).Select(step => (last + step) & long.MaxValue)];
    }

    public static void Check(BatchPlan plan, int maxRuns)
    {
        int candidates = plan.Configurations.Count;
        if ((long)plan.Instances.Count * plan.Seeds.Count < FriedmanTest.LeastBlocks
            && maxRuns >= candidates * FriedmanTest.LeastBlocks)
            throw new InputException(
                $"The first test needs {FriedmanTest.LeastBlocks} pairs of an instance and a seed. Give more --seeds.");
        if (candidates < 2)
            throw new InputException("A race needs at least two candidates. List values, as in --set acceptance=better,restart.");
        if (maxRuns < (long)candidates * FriedmanTest.LeastBlocks)
        {
            throw new InputException(
                $"--max-runs {maxRuns} is too few: the first test needs {FriedmanTest.LeastBlocks} runs of each of "
                + $"the {candidates} candidates. Allow more, or list fewer values.");
        }
    }

    /// <summary>
    /// Returns the race as it stands when one candidate is left, the budget is spent or the token is cancelled.
    /// </summary>
    public Race Run(int maxRuns, double alpha, Action<Race> progress, Action<string> note, CancellationToken cancellation)
    {
        folder?.SavePlan(plan);
        foreach (RunRecord record in folder?.ReadRecords(plan, note) ?? [])
            results[record.Key] = record.Result;
        using RecordLog? log = folder?.OpenLog();

        var race = new Race(plan.Configurations.Count, alpha);
        BatchInstance[] instances = [.. plan.Instances];
        // In sorted order the first tests would see only one family of instances.
        new Random(plan.Seeds[0].GetHashCode()).Shuffle(instances);
        while (race.Alive.Count > 1 && race.Runs + race.Alive.Count <= maxRuns
            && race.Blocks / instances.Length < plan.Seeds.Count)
        {
            BatchInstance instance = instances[race.Blocks % instances.Length];
            long seed = plan.Seeds[race.Blocks / instances.Length];
            PlannedRun[] block =
                [.. race.Alive.Select(candidate => new PlannedRun(instance, plan.Configurations[candidate], seed))];
            RunMissing(block, log, cancellation);
            if (cancellation.IsCancellationRequested)
                break;
            race.Add(BlockScores.Of([.. block.Select(run => results[run.Key])], instance.Facts!.Maximize,
                plan.Search.Iterations is null));
            progress(race);
        }
        return race;
    }

    private void RunMissing(PlannedRun[] block, RecordLog? log, CancellationToken cancellation)
    {
        RunFailure? failure = null;
        var runner = new BatchRunner(plan)
        {
            Jobs = jobs,
            Load = instance => problems.GetOrAdd(instance.Name, _ => InstanceReader.ReadUnchanged(instance)),
        };
        runner.Run([.. block.Where(run => !results.ContainsKey(run.Key))], record =>
        {
            log?.Append(record);
            results[record.Key] = record.Result;
        }, failed => failure = failed, cancellation);
        log?.Sync();
        if (failure is not null)
            throw failure.Error is InputException
                ? new InputException(failure.Message, failure.Error)
                : new AggregateException(failure.Error);
    }
}
