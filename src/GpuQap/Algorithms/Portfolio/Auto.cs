using GpuQap.Engines;
using GpuQap.Kernels.Chains;
using GpuQap.Problems;
using GpuQap.Scheduling;

namespace GpuQap.Algorithms.Portfolio;

/// <summary>
/// The default algorithm: three methods race, each on its own, and work goes to those ahead. Their best solutions meet in an elite,
/// which is bred in turn. Each round gives all chains to one of the four.
/// </summary>
internal sealed class Auto : QapSearch
{
    // The chains of an island or a ladder.
    private const int GroupSize = 8;

    // Descents are short, so each chain runs several in a round.
    private const int DescentsPerChain = 4;

    private const int ByDescent = 0, ByTabu = 1, ByTempering = 2, Racers = 3;

    private readonly Method[] methods;
    private readonly Elite elite;
    private readonly Race race = new(Racers);
    private readonly double[] priors;

    // Stride scheduling (Waldspurger and Weihl 1995): a round advances its method's pass by its work over its share.
    private readonly double[] passes = new double[Racers + 1];
    private RandomStream random;
    private long rounds;
    private int turn;

    private Auto(SearchContext context)
        : base(context)
    {
        int groups = GroupsOf(GroupSize);
        Chains = groups * GroupSize;
        var byDescent = new Evolution(Model, new DescentImprover(context, Model, Chains * DescentsPerChain), groups, context.Start);
        var byTabu = new Evolution(Model, new TabuImprover(context, Model, Chains), groups, context.Start);
        elite = new Elite(Model, () => race.Trails(ByDescent, ByTabu) ? byTabu : byDescent);
        methods = [byDescent, byTabu, new Tempered(context, Model, groups, GroupSize), elite];
        priors = [1, 1, 1];
        random = context.HostRandom();
    }

    public static Algorithm Entry { get; } = new()
    {
        Name = "auto",
        Summary = "A portfolio of two memetic searches and tempering that moves work to whichever does best.",
        IterationUnit = "rounds",
        Create = (context, _) => new Auto(context),
    };

    public override int Chains { get; }

    public override bool Advance()
    {
        if (rounds == Context.Iterations)
            return false;
        if (rounds++ > 0)
            EndRound();
        ChooseTurn();
        methods[turn].StartRound(ref random);
        return true;
    }

    public override void Persist(StateStore store)
    {
        store.Value(ref random);
        store.Value(ref rounds);
        store.Value(ref turn);
        store.Values<double>(passes);
        race.Persist(store);
        foreach (Method method in methods)
            method.Persist(store);
    }

    private void EndRound()
    {
        Method method = methods[turn];
        ChainBatch batch = method.Batch;
        double work = 0;
        long best = long.MaxValue;
        for (int chain = 0; chain < batch.Count; chain++)
        {
            ref ChainState state = ref batch[chain].State;
            work += state.Work + method.SetupWork;
            best = Math.Min(best, state.BestCost);
        }
        method.EndRound(elite);
        if (turn < Racers)
            race.Report(turn, work, best);
        passes[turn] += work / ShareOf(turn);
    }

    private void ChooseTurn()
    {
        turn = 0;
        for (int method = 1; method < Racers; method++)
            turn = passes[method] < passes[turn] ? method : turn;
        if (elite.Promise == 0)
            passes[Racers] = passes[turn];
        else if (passes[Racers] < passes[turn])
            turn = Racers;
    }

    private double ShareOf(int method)
    {
        if (method == Racers)
            return 0.15 * Math.Max(elite.Promise, 0.1);
        double total = 0;
        for (int racer = 0; racer < Racers; racer++)
            total += WeightOf(racer);
        return WeightOf(method) / total;
    }

    private double WeightOf(int method)
    {
        double weight = priors[method];
        for (int other = 0; other < Racers; other++)
            weight *= race.Trails(method, other) ? 0.25 : 1;
        return weight;
    }
}
