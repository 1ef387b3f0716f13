using GpuQap.Kernels.Chains;

namespace GpuQap.Algorithms;

/// <summary>
/// The life span method with the settings of Fujisawa and Kubo (table 2); the chains are <see cref="LifeSpanSearch"/>.
/// </summary>
internal static class LifeSpan
{
    private const string BySize = "by-size";

    private static readonly int[] Sizes = [42, 49, 56, 64, 72, 81, 90, 100];

    private static readonly Parameter Attribute = Parameter.Choice(
        "attribute", ["placement", "pair"], "Forbid a facility's return to a location, or moving two facilities together again.");

    private static readonly Tabled Length = new(
        "length", 1, 1_000_000, [15, 20, 25, 30, 35, 40, 45, 50], "The moves that a life span lasts; about n/3 to n/2.")
    { GrowsWithSize = true };

    private static readonly Tabled Alpha = new(
        "alpha", 0, 12_000, [25, 25, 30, 35, 40, 40, 45, 50], "The long-term memory's weight, in hundredths; about n/2.")
    { GrowsWithSize = true };

    private static readonly Parameter Clear2 = Parameter.Whole(
        "clear-count", 100, 0, 1_000_000_000, "The 2-opt moves without improvement before life spans are cleared; 0 for never.");

    private static readonly Tabled Clear3 = new(
        "clear-count-3", 1, 1_000_000_000, [5, 5, 5, 5, 5, 5, 10, 10], "The same for 3-opt moves; 5 to 10.");

    private static readonly Tabled Change23 = new(
        "change23-count", 0, 1_000_000_000, [10, 10, 10, 10, 20, 40, 80, 100],
        "The clearings without improvement before a 3-opt phase; 10 to 100, or 0 for never.");

    private static readonly Tabled Change32 = new(
        "change32-count", 1, 1_000_000_000, [5, 5, 5, 5, 5, 5, 10, 10],
        "The clearings without improvement that end a 3-opt phase; 5 to 10.");

    private static readonly Tabled Stop = new(
        "stop-count", 0, 1_000_000_000, [5000, 5000, 5000, 5000, 10_000, 20_000, 40_000, 50_000],
        "The moves without improvement that end a run; 5000 to 50000, or 0 for never.");

    private static readonly Parameter Runs =
        Parameter.Choice("runs", ["unlimited"], "The runs of each chain, all but the first from random starts.")
        with
        { Range = (1, 1_000_000_000), IsWhole = true };

    public static Algorithm Entry { get; } = new()
    {
        Name = "life-span",
        Summary = "The life span method: tabu search with 2-opt and 3-opt phases and a long-term memory (Fujisawa and Kubo).",
        IterationUnit = "moves per chain, 2-opt or 3-opt",
        Parameters =
        [
            Attribute, Length.Parameter, Alpha.Parameter, Clear2, Clear3.Parameter,
            Change23.Parameter, Change32.Parameter, Stop.Parameter, Runs,
        ],
        Create = (context, settings) =>
            IndependentChains.OnLocalField(context, Chain(settings, context.Problem.Size, context.Iterations)),
    };

    public static LifeSpanSearch Chain(Settings settings, int size, long iterations) => new()
    {
        Iterations = iterations,
        Runs = settings.Text(Runs) == "unlimited" ? long.MaxValue : settings.Whole(Runs),
        Scan = new LifeSpanScan
        {
            Spans = new LifeSpans
            {
                Attribute = settings.Text(Attribute) == "pair" ? TabuRule.Pairs : TabuRule.Placements,
                Length = Length.Value(settings, size),
                Penalty = Fraction.From(Alpha.Value(settings, size) / 100.0),
            },
        },
        ClearCount2 = settings.Whole(Clear2),
        ClearCount3 = Clear3.Value(settings, size),
        Change23Count = Change23.Value(settings, size),
        Change32Count = Change32.Value(settings, size),
        StopCount = Stop.Value(settings, size),
    };

    /// <summary>A parameter whose default is the paper's for the nearest of <see cref="Sizes"/>.</summary>
    private sealed class Tabled(string name, int least, int most, int[] recommended, string help)
    {
        public Parameter Parameter { get; } =
            Parameter.Choice(name, [BySize], help) with { Range = (least, most), IsWhole = true };

        public bool GrowsWithSize { get; init; }

        public int Value(Settings settings, int size)
        {
            if (settings.Text(Parameter) != BySize)
                return settings.Whole(Parameter);
            int row = Enumerable.Range(0, Sizes.Length).MinBy(row => Math.Abs(Sizes[row] - size));
            return GrowsWithSize ? Math.Max(2, (int)Math.Round((double)recommended[row] * size / Sizes[row])) : recommended[row];
        }
    }
}
