using GpuQap.Engines;
using GpuQap.Kernels;
using GpuQap.Kernels.Chains;
using GpuQap.Problems;
using GpuQap.Scheduling;

namespace GpuQap.Algorithms;

/// <summary>The settings of the memetic search.</summary>
internal static class Memetic
{
    internal static readonly Parameter Members =
        Parameter.Whole("population", 12, 2, 10_000, "The members of a population, with a chain for each.");
    internal static readonly Parameter Tournament =
        Parameter.Whole("tournament", 4, 1, 10_000, "A parent is the best of this many random members.");

    internal static readonly Parameter Length =
        Parameter.Number("moves", 10, 0, 1e6, "The first length of the local search on a child, in multiples of n moves.");

    internal static readonly Parameter Growth =
        Parameter.Number("growth", 1.5, 1, 10, "The factor on that length after a stall, so that it grows with the time given.");

    internal static readonly Parameter Patience =
        Parameter.Whole(
            "patience", 5, 1, 1_000_000, "The generations without a new best before the whole population is mutated.");

    internal static readonly Parameter Mutation =
        Parameter.Number(
            "mutation", 0.5, 0, 1, "The swaps of a mutation, as a share of n. It rises by 0.1 with each that does not help.");

    private static readonly Parameter LocalSearch =
        Parameter.Choice("local-search", ["breakout", "tabu"], "What improves each child.");

    public static Algorithm Entry { get; } = new()
    {
        Name = "memetic",
        Summary = "Uniform crossover with a breakout or tabu run on each child (after Benlic and Hao 2015).",
        IterationUnit = "generations",
        Parameters = [Members, Tournament, LocalSearch, Length, Growth, Patience, Mutation],
        Create = (context, settings) => settings.Text(LocalSearch) == "tabu"
            ? new Memetic<TabuSearch>(context, settings, Tabu.Chain)
            : new Memetic<BreakoutSearch>(context, settings, Breakout.Chain),
    };
}

/// <summary>
/// Memetic search after Benlic and Hao (2015), in independent populations. A generation breeds as many children as there are
/// members, so that they are improved side by side.
/// </summary>
internal sealed class Memetic<TSearch> : QapSearch
    where TSearch : unmanaged, IDeltaSearch
{
    private const double MutationStep = 0.1;

    private readonly Settings settings;
    private readonly Func<int, long, TSearch> localSearch;
    private readonly ChainBatch<TSearch> batch;
    private readonly List<Member>[] populations;
    private readonly Progress[] progress;
    private readonly int members;
    private RandomStream random;
    private long generations;

    public Memetic(SearchContext context, Settings settings, Func<int, long, TSearch> localSearch)
        : base(context)
    {
        (this.settings, this.localSearch, members) = (settings, localSearch, settings.Whole(Memetic.Members));
        populations = [.. Enumerable.Range(0, GroupsOf(members)).Select(_ => new List<Member>())];
        progress =
            [.. populations.Select(_ => new Progress { Best = long.MaxValue, Moves = settings.Times(Memetic.Length, Size) })];
        batch = context.CreateBatch<TSearch>(new DeltaProgram<TSearch>(Model), populations.Length * members);
        random = context.HostRandom();
    }

    public override int Chains => batch.Count;

    public override bool Advance()
    {
        if (generations == Context.Iterations)
            return false;
        for (int group = 0; group < populations.Length; group++)
        {
            List<Member> population = populations[group];
            for (int child = 0; generations > 0 && child < members; child++)
                Admit(population, Member.BestOf(batch[group * members + child]), ref progress[group]);

            bool stalled = progress[group].Idle++ >= settings.Whole(Memetic.Patience);
            List<int[]> children =
                generations == 0 ? Founders() : stalled ? Mutate(population, ref progress[group]) : Breed(population);
            TSearch run = localSearch(Size, (long)progress[group].Moves);
            for (int child = 0; child < members; child++)
                batch.Start(group * members + child, run, children[child]);
        }
        generations++;
        return true;
    }

    public override void Persist(StateStore store)
    {
        store.Value(ref random);
        store.Value(ref generations);
        store.Values<Progress>(progress);
        foreach (List<Member> population in populations)
            Member.Persist(population, store);
    }

    private List<int[]> Founders() =>
        [.. Enumerable.Range(0, members).Select(member => StartingAssignment(member == 0, ref random))];

    private List<int[]> Breed(List<Member> population) => [.. Enumerable.Range(0, members).Select(_ =>
    {
        int mother = Tournament(population, except: -1), father = Tournament(population, except: mother);
        return Crossovers.Uniform(population[mother].Assignment, population[father].Assignment, ref random);
    })];

    // The population is sorted, so the least index wins.
    private int Tournament(List<Member> population, int except)
    {
        if (population.Count == 1)
            return 0;
        int winner = int.MaxValue;
        for (int round = settings.Whole(Memetic.Tournament); round > 0; round--)
            winner = Math.Min(winner, random.Below(population.Count - (except < 0 ? 0 : 1)));
        return except >= 0 && winner >= except ? winner + 1 : winner;
    }

    private void Admit(List<Member> population, Member child, ref Progress state)
    {
        if (child.Cost < state.Best)
            (state.Best, state.Idle, state.Mutations) = (child.Cost, 0, 0);
        if (population.Exists(
            member => member.Cost == child.Cost && Permutations.Distance(member.Assignment, child.Assignment) == 0))
            return;
        population.Insert(population.FindLastIndex(member => member.Cost <= child.Cost) + 1, child);
        if (population.Count > members)
            population.RemoveAt(members);
    }

    // The improved mutants replace all members but the best.
    private List<int[]> Mutate(List<Member> population, ref Progress state)
    {
        double share = settings.Number(Memetic.Mutation) + MutationStep * state.Mutations;
        state.Mutations = share + MutationStep > 1 + 1e-9 ? 0 : state.Mutations + 1;
        state.Moves = Math.Min(state.Moves * settings.Number(Memetic.Growth), Math.Max(state.Moves, 1000.0 * Size));
        state.Idle = 0;
        List<int[]> mutants =
            [.. Enumerable.Range(0, members).Select(member => (int[])population[member % population.Count].Assignment.Clone())];
        foreach (int[] mutant in mutants)
            Permutations.Mutate(mutant, (int)Math.Ceiling(share * Size), ref random);
        population.RemoveRange(1, population.Count - 1);
        return mutants;
    }

    private struct Progress
    {
        public long Best;
        public double Moves;
        public int Idle;
        public int Mutations;
    }
}
