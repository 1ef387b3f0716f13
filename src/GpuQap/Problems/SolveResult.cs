namespace GpuQap;

/// <summary>Why a search ended.</summary>
public enum StopReason
{
    /// <summary>The time limit passed.</summary>
    Time,

    /// <summary>The iteration budget was used up.</summary>
    Iterations,

    /// <summary>The target cost was reached.</summary>
    Target,

    /// <summary>Nothing improved for the stall time.</summary>
    Stall,

    /// <summary>The search was cancelled.</summary>
    Cancelled,

    /// <summary>The algorithm had nothing left to try.</summary>
    Completed,
}

/// <summary>An improvement during a search.</summary>
/// <param name="Elapsed">The time since the search began.</param>
/// <param name="Moves">The moves applied until then, over all chains.</param>
/// <param name="Cost">The best cost so far; for a front, the best in the first objective.</param>
/// <param name="FrontSize">The number of nondominated solutions so far; 1 with one objective.</param>
public readonly record struct TracePoint(TimeSpan Elapsed, long Moves, decimal Cost, int FrontSize);

/// <summary>What a search found, with all that is needed to repeat it.</summary>
public sealed record SolveResult
{
    internal SolveResult()
    {
    }

    /// <summary>The best solution, or the nondominated set from best to worst in the first objective. Never empty.</summary>
    public IReadOnlyList<Solution> Solutions { get; internal init; } = [];

    /// <summary>The first of <see cref="Solutions"/>.</summary>
    public Solution Best => Solutions[0];

    /// <summary>The algorithm's name.</summary>
    public string Algorithm { get; internal init; } = "";

    /// <summary>The parameters that were set.</summary>
    public IReadOnlyDictionary<string, string> Parameters { get; internal init; } = new Dictionary<string, string>();

    /// <summary>The seed, given or drawn.</summary>
    public long Seed { get; internal init; }

    /// <summary>The number of chains.</summary>
    public int Chains { get; internal init; }

    /// <summary>The devices that ran chains.</summary>
    public IReadOnlyList<string> Devices { get; internal init; } = [];

    /// <summary>Why the search ended.</summary>
    public StopReason StopReason { get; internal init; }

    /// <summary>How long the search took, without reading, preparation and compilation.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>When the last improvement was found.</summary>
    public TimeSpan TimeToBest { get; internal init; }

    /// <summary>The moves applied, over all chains.</summary>
    public long Moves { get; internal init; }

    /// <summary>The improvements, in order.</summary>
    public IReadOnlyList<TracePoint> Trace { get; internal init; } = [];

    /// <summary>Whether <see cref="SolveOptions.FrontLimit"/> removed nondominated solutions.</summary>
    public bool FrontLimited { get; internal init; }

    /// <summary>Warnings, such as rounded input or a device that was passed over.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];
}
