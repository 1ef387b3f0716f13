using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace GpuQap.Experiments.Batches;

/// <summary>Runs that could not be made: those of an instance, or of one configuration on it.</summary>
internal sealed record RunFailure(string Instance, string? Configuration, Exception Error)
{
    public string Subject => Configuration is null ? Instance : $"{Configuration} on {Instance}";

    public string Message => Configuration is null ? Error.Message : $"{Subject}: {Error.Message}";
}

/// <summary>Does runs of a resolved plan side by side. A problem is read once, and let go after its last run.</summary>
internal sealed class BatchRunner(BatchPlan plan)
{
    /// <summary>How many runs go side by side; by default, as many as keep the device full.</summary>
    public int? Jobs { get; init; }

    /// <summary>Reads an instance. A caller that runs the same instances again and again may keep them.</summary>
    public Func<BatchInstance, Problem> Load { get; init; } = InstanceReader.ReadUnchanged;

    /// <summary>
    /// Where runs save their state, so that an interrupted one goes on instead of starting over; null for nowhere.
    /// </summary>
    public string? CheckpointFolder { get; init; }

    /// <summary>
    /// Returns when all runs have ended or the token is cancelled. A run that was cut short is not reported. A failing run
    /// does not stop the others, but a failing device or an exception from <paramref name="finished"/> does, and is thrown.
    /// </summary>
    /// <param name="runs">The runs, started in this order.</param>
    /// <param name="finished">Called for each finished run, from several threads at once.</param>
    /// <param name="failed">Called once for each cause of failure; the runs that share it are left out.</param>
    /// <param name="cancellation">Stops the runs.</param>
    public void Run(IReadOnlyList<PlannedRun> runs, Action<RunRecord> finished, Action<RunFailure> failed,
        CancellationToken cancellation)
    {
        var concurrency = new Concurrency(plan.Search, Jobs);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var slots = runs.GroupBy(run => run.Instance.Name).ToDictionary(group => group.Key,
            group => new Slot(() => Load(group.First().Instance), plan.SetupOf(group.First().Instance), group.Count()));
        var broken = new ConcurrentDictionary<(string Instance, string? Configuration), bool>();
        ExceptionDispatchInfo? fatal = null;
        int next = -1;

        void Attempt(PlannedRun run, Slot slot)
        {
            string? stage = null;
            RunRecord record;
            string? checkpoint = CheckpointOf(run, slot.Setup);
            try
            {
                Problem problem = slot.Problem;
                stage = run.Configuration.Label;
                SolveOptions options = plan.OptionsOf(run) with { Threads = concurrency.Threads, Checkpoint = checkpoint };
                WarmUp.Before(problem, options, stop.Token);
                SolveResult result = Solver.Solve(problem, options, null, stop.Token);
                record = new RunRecord(run.Instance.Name, run.Configuration, slot.Setup, result) { Threads = options.Threads };
            }
            catch (Exception error) when (error is not (DeviceException or OperationCanceledException))
            {
                if (broken.TryAdd((run.Instance.Name, stage), true))
                    failed(new RunFailure(run.Instance.Name, stage, error));
                return;
            }
            if (record.Result.StopReason == StopReason.Cancelled)
                return;
            finished(record);
            if (checkpoint is not null)
                File.Delete(checkpoint);
        }

        void Work()
        {
            try
            {
                for (int at; !stop.IsCancellationRequested && (at = Interlocked.Increment(ref next)) < runs.Count;)
                {
                    var (instance, configuration, _) = runs[at];
                    if (!broken.ContainsKey((instance.Name, null)) && !broken.ContainsKey((instance.Name, configuration.Label)))
                        Attempt(runs[at], slots[instance.Name]);
                    slots[instance.Name].Release();
                }
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                // Whoever stopped the runs knows why.
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref fatal, ExceptionDispatchInfo.Capture(error), null);
                stop.Cancel();
            }
        }

        // Threads of their own, because runs block for long and would starve the pool.
        List<Thread> workers = [.. Enumerable.Range(0, Math.Min(concurrency.Jobs, runs.Count))
            .Select(_ => new Thread(Work) { IsBackground = true })];
        workers.ForEach(worker => worker.Start());
        workers.ForEach(worker => worker.Join());
        fatal?.Throw();
    }

    private string? CheckpointOf(PlannedRun run, string setup) => CheckpointFolder is null
        ? null
        : Path.Combine(CheckpointFolder, BatchPlan.Digest(FormattableString.Invariant(
            $"{setup}|{run.Instance.Name}|{run.Configuration.Label}|{run.Seed}")) + ".checkpoint");

    private sealed class Slot(Func<Problem> load, string setup, int uses)
    {
        private Lazy<Problem>? problem = new(load);

        public string Setup => setup;

        public Problem Problem => problem!.Value;

        public void Release()
        {
            if (Interlocked.Decrement(ref uses) == 0)
                problem = null;
        }
    }
}
