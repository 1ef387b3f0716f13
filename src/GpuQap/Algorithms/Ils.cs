using GpuQap.Kernels.Chains;

namespace GpuQap.Algorithms;

/// <summary>
/// Iterated local search with the settings of Stützle (2006, section 5.1); the chains are <see cref="IteratedLocalSearch"/>.
/// </summary>
internal static class Ils
{
    // The paper's cap on the strength under LSMC, which explores by accepting worse optima instead.
    private const int StrongestUnderLsmc = 50;

    private static readonly Parameter Criterion = Parameter.Choice(
        "acceptance", ["better", "random-walk", "restart", "lsmc"], "Which local optimum the search goes on from.");

    private static readonly Parameter LeastStrength =
        Parameter.Whole("k-min", 3, 2, 100_000, "The fewest facilities that a perturbation moves.");

    private static readonly Parameter MostStrength = Parameter.Number(
        "k-max", 0.9, 0, 1, "The most facilities that a perturbation moves, as a share of n; with lsmc, by default at most 50.");

    private static readonly Parameter Patience = Parameter.Number(
        "restart-after", 2.5, 0, 1e6, "With restart: the rounds without improvement before one, in multiples of the largest k.");

    private static readonly Parameter Heat =
        Parameter.Number(
            "temperature", 0.025, 0, 10, "With lsmc: the first temperature, as a share of the first optimum's cost.");

    private static readonly Parameter Cooling =
        Parameter.Number("cooling", 0.9, 0, 1, "With lsmc: the factor that lowers the temperature.");
    private static readonly Parameter CoolingPeriod =
        Parameter.Whole("cooling-period", 10, 1, 1_000_000, "With lsmc: the rounds between coolings.");

    private static readonly Parameter Window =
        Parameter.Whole(
            "reheat-window", 100, 1, 1_000_000, "With lsmc: the rounds over which accepted worse optima are counted.");

    private static readonly Parameter LeastAccepted =
        Parameter.Whole(
            "reheat-below", 3, 0, 1_000_000, "With lsmc: reset the temperature when a window accepts fewer than this.");

    public static Algorithm Entry { get; } = new()
    {
        Name = "ils",
        Summary = "Iterated local search with don't-look bits and an adaptive perturbation (Stützle 2006).",
        IterationUnit = "rounds per chain",
        Parameters = [Criterion, LeastStrength, MostStrength, Patience, Heat, Cooling, CoolingPeriod, Window, LeastAccepted],
        Create = (context, settings) =>
            IndependentChains.OnLocalField(context, Chain(settings, context.Problem.Size, context.Iterations)),
    };

    /// <summary>A run with the default settings.</summary>
    public static IteratedLocalSearch Chain(int size, long rounds) => Chain(Settings.Defaults(Entry), size, rounds);

    private static IteratedLocalSearch Chain(Settings settings, int size, long rounds)
    {
        var acceptance = (Acceptance)settings.Choice(Criterion);
        int least = Math.Min(settings.Whole(LeastStrength), size);
        int cap = acceptance == Acceptance.Lsmc && !settings.IsGiven(MostStrength) ? StrongestUnderLsmc : size;
        int most = settings.Times(MostStrength, size, least, cap);
        return new IteratedLocalSearch
        {
            Rounds = rounds,
            Acceptance = acceptance,
            LeastStrength = least,
            MostStrength = most,
            Patience = settings.Times(Patience, most),
            Schedule = new LargeStepSchedule
            {
                InitialHeat = Fraction.From(settings.Number(Heat)),
                Cooling = Fraction.From(settings.Number(Cooling)),
                CoolingPeriod = settings.Whole(CoolingPeriod),
                Window = settings.Whole(Window),
                LeastAccepted = settings.Whole(LeastAccepted),
            },
        };
    }
}
