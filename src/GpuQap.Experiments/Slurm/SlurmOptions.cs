namespace GpuQap.Experiments.Slurm;

/// <summary>What each task of the array asks of the cluster.</summary>
internal sealed record SlurmOptions
{
    /// <summary>The words that start this program on a node.</summary>
    public required IReadOnlyList<string> Launcher { get; init; }

    public string? Partition { get; init; }

    /// <summary>A count, or a type and a count such as a100:1.</summary>
    public string? Gpus { get; init; }

    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The number of shards; by default it follows from the plan and the time limit.</summary>
    public int? Tasks { get; init; }

    /// <summary>Runs side by side in a task; by default, as many as its processors hold.</summary>
    public int? Jobs { get; init; }

    public TimeSpan? CheckpointInterval { get; init; }

    /// <summary>Further options for sbatch. They come last, and so override ours.</summary>
    public IReadOnlyList<string> Extra { get; init; } = [];
}
