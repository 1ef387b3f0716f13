using GpuQap.Kernels.Chains.Fronts;
using GpuQap.Pareto;
using GpuQap.Scheduling;

namespace GpuQap.Algorithms.Fronts;

/// <summary>
/// W-II and W-RoTS (López-Ibáñez, Paquete and Stützle 2006, section 4.1): local searches from random assignments, each with the
/// next weights of a <see cref="Bisection"/>.
/// </summary>
internal sealed class Weighted : FrontSearch
{
    // Runs do not depend on each other, so a round holds enough of them to be worth its start.
    private const int SmallestRound = 256;
    private const int LargestRound = 8192;

    private readonly ReportingRun run;
    private readonly ReportingBatch<ReportingRun> batch;
    private Bisection directions;
    private long runsLeft;

    private Weighted(SearchContext context, Settings settings)
        : base(context)
    {
        runsLeft = InAll(context);
        run = Reporting(LocalSearchOptions.Kept(settings)).WithLocalSearch(settings, Size);
        batch = OnDeltaMatrix(run, run.Points, RoundSize(context));
    }

    public static Algorithm Entry { get; } = new()
    {
        Name = "weighted",
        Class = ProblemClass.MultiObjective,
        Summary = "Tabu runs or descents on ever finer weighted sums (López-Ibáñez, Paquete and Stützle 2006).",
        IterationUnit = "weighted runs per chain",
        Parameters = LocalSearchOptions.All,
        Create = (context, settings) => new Weighted(context, settings),
    };

    public override int Chains => Context.Chains;

    /// <summary>The iterations of all chains together.</summary>
    public static long InAll(SearchContext context) =>
        Math.Min(context.Iterations, long.MaxValue / context.Chains) * context.Chains;

    /// <summary>The runs of a round, where each takes at least one iteration and none depends on another.</summary>
    public static int RoundSize(SearchContext context) =>
        (int)Math.Min(Math.Clamp(context.Chains, SmallestRound, LargestRound), InAll(context));

    public override void Persist(StateStore store)
    {
        base.Persist(store);
        store.Value(ref directions);
        store.Value(ref runsLeft);
    }

    protected override bool StartRound(int newcomers)
    {
        double[] direction = new double[Objectives];
        int runs = (int)Math.Min(batch.Count, runsLeft);
        for (int index = 0; index < runs; index++)
        {
            directions.Next(direction);
            Weighting.Write(direction, batch.Start(index, run, StartingAssignment(index)).Weights);
        }
        runsLeft -= runs;
        return runs > 0;
    }
}
