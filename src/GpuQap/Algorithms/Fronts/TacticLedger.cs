using GpuQap.Scheduling;

namespace GpuQap.Algorithms.Fronts;

/// <summary>
/// Shares work between tactics by what each has lately yielded for its work, in two measures: how far it lowered weighted sums, and
/// how many points it added. Every tactic keeps a small share, since what pays changes as the front matures.
/// </summary>
internal sealed class TacticLedger(int tactics)
{
    private const double Persistence = 0.85;
    private const double EvenShare = 0.25;
    private const double DepthShare = 0.5;
    private const double PointShare = 0.25;

    private readonly Account[] accounts = new Account[tactics];

    /// <summary>The tactic that is owed most work, among the first so many.</summary>
    public int Next(int among)
    {
        int next = 0;
        for (int tactic = 1; tactic < among; tactic++)
            next = accounts[tactic].Credit > accounts[next].Credit ? tactic : next;
        return next;
    }

    public void Book(int tactic, double work, double depth, int points)
    {
        ref Account used = ref accounts[tactic];
        (used.Work, used.Depth, used.Points) = (Persistence * used.Work + work, Persistence * used.Depth + depth, Persistence * used.Points + points);
        used.Credit -= work;

        double depthRates = double.Epsilon, pointRates = double.Epsilon;
        foreach (Account account in accounts)
            (depthRates, pointRates) = (depthRates + account.DepthRate, pointRates + account.PointRate);
        double total = 0;
        foreach (Account account in accounts)
            total += Share(account, depthRates, pointRates);
        foreach (ref Account account in accounts.AsSpan())
            account.Credit += work * Share(account, depthRates, pointRates) / total;
    }

    /// <summary>Keeps a tactic that has nothing to do from saving up more than its turn.</summary>
    public void Pass(int tactic) =>
        accounts[tactic].Credit = Math.Min(accounts[tactic].Credit, accounts[Next(tactic)].Credit + accounts[tactic].Work);

    public void Persist(StateStore store) => store.Values<Account>(accounts);

    private double Share(Account account, double depthRates, double pointRates) =>
        EvenShare / accounts.Length + DepthShare * (account.DepthRate / depthRates) + PointShare * (account.PointRate / pointRates);

    private struct Account
    {
        public double Credit;
        public double Work;
        public double Depth;
        public double Points;

        public readonly double DepthRate => Depth / (Work + 1);

        public readonly double PointRate => Points / (Work + 1);
    }
}
