namespace GpuQap.Algorithms;

/// <summary>The three algorithms that Yagiura and others (2007) compare.</summary>
internal enum RelinkingMethod
{
    PrCs,

    /// <summary>Without chained shifts.</summary>
    PrSs,

    /// <summary>Descents from random starts, with adaptive weights.</summary>
    Mls,
}

/// <summary>The parameters of <see cref="PathRelinking"/>, and their values in a run.</summary>
internal sealed record RelinkingSettings
{
    public RelinkingSettings(Settings settings)
    {
        (Method, TreesForAll) = ((RelinkingMethod)settings.Choice(Known.Method), settings.Text(Known.Trees) == "all");
        (PathPoints, Distance) = (settings.Whole(Known.PathPoints), settings.Whole(Known.Distance));
        (ReferenceSize, EliteSize) = (settings.Whole(Known.ReferenceSize), settings.Whole(Known.EliteSize));
        Patience = settings.Choice(Known.Patience) < 0 ? settings.Whole(Known.Patience) : null;
        (Depth, Width, Restart) = (settings.Whole(Known.Depth), settings.Whole(Known.Width), settings.Whole(Known.Restart));
        (Shake, Margin, Guidance) =
            (settings.Number(Known.Shake), settings.Number(Known.Margin), settings.Number(Known.Guidance));
        Exchanges = settings.Whole(Known.Exchanges);
        (WeightRise, WeightFall) = (settings.Number(Known.WeightRise), settings.Number(Known.WeightFall));
    }

    public static IReadOnlyList<Parameter> Parameters { get; } =
    [
        Known.Method, Known.PathPoints, Known.ReferenceSize, Known.EliteSize, Known.Distance, Known.Patience,
        Known.Depth, Known.Width, Known.Shake, Known.WeightRise, Known.WeightFall,
        Known.Guidance, Known.Margin, Known.Restart, Known.Trees, Known.Exchanges,
    ];

    public RelinkingMethod Method { get; }

    public int PathPoints { get; }

    public int ReferenceSize { get; }

    public int EliteSize { get; }

    public int Distance { get; }

    /// <summary>Null for the paper's formula.</summary>
    public long? Patience { get; }

    public int Depth { get; }

    public int Width { get; }

    public double Shake { get; init; }

    public double WeightRise { get; }

    public double WeightFall { get; }

    public double Guidance { get; }

    public double Margin { get; }

    public int Restart { get; }

    public bool TreesForAll { get; }

    public int Exchanges { get; }

    private static class Known
    {
        public static readonly Parameter Method = Parameter.Choice("method", ["pr-cs", "pr-ss", "mls"],
            "pr-ss leaves out chained shifts; mls descends from random starts only.");

        public static readonly Parameter PathPoints =
            Parameter.Whole("path-points", 5, 1, 1000, "The descents from each path, and a set's chains.");

        public static readonly Parameter ReferenceSize =
            Parameter.Whole("reference-size", 10, 2, 1000, "The members of a reference set.");

        public static readonly Parameter EliteSize =
            Parameter.Whole("elite-size", 3, 1, 1000, "The best members, from which paths start.");

        public static readonly Parameter Distance =
            Parameter.Whole("distance", 3, 1, 20_000, "The fewest jobs in which members differ.");

        public static readonly Parameter Patience = Parameter.Whole("patience", 0, 1, 1_000_000_000,
            "The descents without a new best before chained shifts; auto is 2 x elite-size x reference-size x path-points.")
            with
        { Choices = ["auto"], Default = "auto" };

        // AgentModel leaves room in 64 bits for chains of this depth.
        public static readonly Parameter Depth =
            Parameter.Whole("tree-depth", 5, 1, 10, "The most jobs in a chained shift after the first.");

        public static readonly Parameter Width =
            Parameter.Whole("tree-width", 4, 1, 100, "At depth d, this many over d chains grow further.");

        public static readonly Parameter Shake =
            Parameter.Number("shake", 0.01, 0, 1, "The share of a guide's jobs that are shifted at random.");

        public static readonly Parameter WeightRise = Parameter.Number("weight-rise", 0.01, 0.0001, 10,
            "The share by which a broken capacity's weight rises after an infeasible descent.");

        public static readonly Parameter WeightFall =
            Parameter.Number("weight-fall", 0.025, 0, 10, "After a feasible descent, all weights are divided by 1 plus this.");

        public static readonly Parameter Guidance = Parameter.Number("guidance", 0.7, 0, 1,
            "The share of the Lagrange multipliers charged on all use; 0 is the paper's way.");

        public static readonly Parameter Margin = Parameter.Number("margin", 0.25, 0, 0.5,
            "The share at each end of a path that starts no descent; 0 is the paper's way.");

        public static readonly Parameter Restart = Parameter.Whole("restart", 6, 0, 1_000_000,
            "Start afresh after this many times the patience; 0, never, is the paper's way.");

        public static readonly Parameter Trees = Parameter.Choice("trees", ["members", "all"],
            "Seek chained shifts from new members only, or, as the paper does, from all optima.");

        public static readonly Parameter Exchanges = Parameter.Whole("exchanges", 1, 0, 1000,
            "With flows: descents after each path from trading two agents' jobs; 0 is the paper's way.");
    }
}
