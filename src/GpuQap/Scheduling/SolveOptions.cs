namespace GpuQap;

/// <summary>How to search and when to stop. With no time, iteration or stall limit, the search takes 10 seconds.</summary>
public sealed record SolveOptions
{
    /// <summary>The algorithm's name.</summary>
    public string Algorithm { get; init; } = "auto";

    /// <summary>The algorithm's parameters, by name. Those left out take their defaults.</summary>
    public IReadOnlyDictionary<string, string> Parameters { get; init; } = new Dictionary<string, string>();

    /// <summary>Stops after this long, counted from the start of the search.</summary>
    public TimeSpan? Time { get; init; }

    /// <summary>Stops after this many of the algorithm's iterations. Such a run gives the same result on every device.</summary>
    public long? Iterations { get; init; }

    /// <summary>Stops on reaching this cost or a better one.</summary>
    public decimal? Target { get; init; }

    /// <summary>Stops after this long without an improvement.</summary>
    public TimeSpan? Stall { get; init; }

    /// <summary>The number of chains in all; by default, what fills the device.</summary>
    public int? Chains { get; init; }

    /// <summary>The random seed; by default one is drawn, and reported in the result.</summary>
    public long? Seed { get; init; }

    /// <summary>"auto", "cpu", "cuda[:i]", "opencl[:i]", "ilgpu-cpu", a comma-separated list of these, or "all".</summary>
    public string Device { get; init; } = "auto";

    /// <summary>The number of threads of the "cpu" device; by default, one per processor.</summary>
    public int? Threads { get; init; }

    /// <summary>An assignment to start from. The result is never worse than it.</summary>
    public IReadOnlyList<int>? Start { get; init; }

    /// <summary>One weight per objective, to solve a single weighted sum instead of finding a front.</summary>
    public IReadOnlyList<decimal>? Weights { get; init; }

    /// <summary>The most solutions that a front may hold. The extremes are always kept.</summary>
    public int? FrontLimit { get; init; }

    /// <summary>A file that the search is saved to, and resumed from when it exists.</summary>
    public string? Checkpoint { get; init; }

    /// <summary>The time between checkpoints.</summary>
    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(5);
}
