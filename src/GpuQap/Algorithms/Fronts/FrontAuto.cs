using System.Runtime.CompilerServices;
using GpuQap.Engines;
using GpuQap.Kernels;
using GpuQap.Kernels.Chains.Fronts;
using GpuQap.Pareto;
using GpuQap.Problems;
using GpuQap.Scheduling;

namespace GpuQap.Algorithms.Fronts;

/// <summary>
/// The default for several objectives. In each round all chains follow one tactic: a weighted search from members of the archive,
/// which pushes the front forward, or Pareto local search, which fills it in. A <see cref="TacticLedger"/> picks the tactic.
/// </summary>
internal sealed class FrontAuto : FrontSearch
{
    // Some ten milliseconds, so that runs learn from each other often on large problems too.
    private const double LongestRun = 3e7;

    // A large archive may take this share of the work. Past it, chains report only their best.
    private const double ArchiveShare = 0.1;
    private const int LargeArchive = 5000;

    // Lengths are in multiples of n: moves of tabu search, or rounds of iterated local search.
    private static readonly Tactic[] Tactics =
    [
        new(IsTabu: false, Length: 0.5, Origin.Random),
        new(IsTabu: true, Length: 1, Origin.Mutant),
        new(IsTabu: true, Length: 1, Origin.Child),
        new(IsTabu: false, Length: 0.3, Origin.Child),
        new(IsTabu: true, Length: 8, Origin.Mutant),
        new(IsTabu: false, Length: 2, Origin.Mutant),
        new(IsTabu: true, Length: 80, Origin.Mutant),
    ];

    private static readonly int Exploring = Tactics.Length;

    private readonly ReportingRun tabu;
    private readonly ReportingIls ils;
    private readonly NeighbourScan scan;
    private readonly ReportingBatch<ReportingRun> tabuRuns;
    private readonly ReportingBatch<ReportingIls> ilsRuns;
    private readonly ReportingBatch<NeighbourScan> scans;
    private readonly TacticLedger ledger = new(Tactics.Length + 1);
    private readonly Aims aims;

    // For each weighted run: the archive's least sum under its weights when it began, and the unit of a gain on that.
    private readonly (long Sum, double Span)[] marks;
    private int tactic;
    private int runs;
    private double archiveDebt;

    private FrontAuto(SearchContext context)
        : base(context)
    {
        aims = new Aims(Archive, Weighting, Size <= 40 ? 32 : Size <= 200 ? 16 : 8);
        tabu = Reporting(Reported.Visited) with { Tabu = Tabu.Chain(Size, 0) };
        ils = new ReportingIls { Search = Ils.Chain(Size, 0), Objectives = Matrices };
        ils.Points = Buffer(Reported.Best, start: ils.Search.RecordInts(Size));
        scan = new NeighbourScan { Objectives = Matrices, Points = tabu.Points };
        tabuRuns = OnDeltaMatrix(tabu, tabu.Points, Chains);
        ilsRuns = OnLocalField(ils, ils.Points, Chains);
        scans = OnDeltaMatrix(scan, scan.Points, Chains);
        marks = new (long, double)[Chains];
    }

    private enum Origin
    {
        Random,
        Mutant,
        Child,
    }

    public static Algorithm Entry { get; } = new()
    {
        Name = "auto",
        Class = ProblemClass.MultiObjective,
        Summary = "Weighted searches from the front's members and Pareto local search, with no settings.",
        IterationUnit = "rounds",
        Create = (context, _) => new FrontAuto(context),
    };

    public override int Chains => WholeGroups(aims.Count);

    private bool IsArchiveOverdrawn => archiveDebt > 0;

    public override void Persist(StateStore store)
    {
        base.Persist(store);
        ledger.Persist(store);
        store.Values<(long, double)>(marks);
        store.Value(ref tactic);
        store.Value(ref runs);
        store.Value(ref archiveDebt);
    }

    protected override bool StartRound(int newcomers)
    {
        if (Round == Context.Iterations)
            return false;
        if (Round > 0)
            BookRound(newcomers);
        tactic = ledger.Next(Tactics.Length + 1);
        if (tactic == Exploring)
        {
            runs = IsArchiveOverdrawn ? 0 : ParetoLocalSearch.Explore(scans, scan, Archive.Members, ref Random);
            if (runs > 0)
                return true;
            ledger.Pass(Exploring);
            tactic = ledger.Next(Tactics.Length);
        }
        for (runs = 0; runs < Chains; runs++)
            StartRun(Tactics[tactic], runs);
        return true;
    }

    // Half of the runs take up the leader under their weights; the others a random member, with the weights that face it.
    [MethodImpl(Compile.Hot)]
    private void StartRun(Tactic plan, int index)
    {
        int aim = index % aims.Count;
        if (aim == 0)
            aims.Draw(ref Random);
        int[] start;
        if (plan.Origin == Origin.Random)
        {
            start = StartingAssignment(index);
        }
        else
        {
            FrontPoint parent = aims.Leader(aim);
            if (Random.Below(2) == 0)
                aim = aims.Facing(parent = Archive.Members.Draw(ref Random));
            start = Vary(parent, plan.Origin, aims.Weights(aim));
        }

        ChainRecord record = plan.IsTabu ? tabuRuns.Start(index, TabuRun(plan), start) : ilsRuns.Start(index, IlsRun(plan), start);
        aims.Weights(aim).CopyTo(record.Weights);
        marks[index] = (Archive.Count == 0 ? long.MinValue : aims.Leader(aim).WeightedSum(record.Weights), aims.Span(aim));
    }

    [MethodImpl(Compile.Hot)]
    private int[] Vary(FrontPoint parent, Origin origin, ReadOnlySpan<int> weights)
    {
        int[] start = origin == Origin.Child
            ? Spea2.CycleCrossover(parent.Assignment, Archive.Members.Tournament(weights, 1 << Random.Below(5), ref Random).Assignment, ref Random)
            : (int[])parent.Assignment.Clone();
        if (Permutations.Distance(start, parent.Assignment) < 3)
            Permutations.Mutate(start, Random.Between(1, 2 + Random.Below(Size / 2)), ref Random);
        return start;
    }

    private ReportingRun TabuRun(Tactic plan)
    {
        ReportingRun run = tabu with { Reported = IsArchiveOverdrawn ? Reported.Best : Reported.Visited };
        run.Tabu.Moves = (long)Math.Min(plan.Length * Size, Math.Max(Size, LongestRun / (Model.Prices.Scan + Model.Prices.DeltaRow)));
        return run;
    }

    private ReportingIls IlsRun(Tactic plan)
    {
        ReportingIls run = ils;
        run.Search.Rounds = (long)Math.Min(plan.Length * Size, LongestRun / (Size * (Model.Prices.FieldSwap + 10.0 * Size)));
        return run;
    }

    [MethodImpl(Compile.Hot)]
    private void BookRound(int newcomers)
    {
        bool isTabu = tactic != Exploring && Tactics[tactic].IsTabu;
        (long work, long points) = tactic == Exploring ? scans.Effort(runs) : isTabu ? tabuRuns.Effort(runs) : ilsRuns.Effort(runs);

        // Chains do not count the mixing and building of their tables.
        long builds = tactic == Exploring ? Objectives * runs : runs;
        work += builds * Size * (Model.Prices.DeltaRow + (Objectives + 2) * Size);
        double depth = 0;
        ChainBatch weighted = isTabu ? tabuRuns.Chains : ilsRuns.Chains;
        for (int index = 0; tactic != Exploring && index < runs; index++)
            depth += Math.Max(0, (double)marks[index].Sum - weighted[index].State.BestCost) / marks[index].Span;

        double archiveWork = Archive.Price(points, newcomers);
        archiveDebt = Archive.Held < LargeArchive ? 0 : Math.Max(archiveDebt + archiveWork - ArchiveShare * work, -LongestRun);
        ledger.Book(tactic, work + archiveWork, depth, newcomers);
    }

    private readonly record struct Tactic(bool IsTabu, double Length, Origin Origin);
}
