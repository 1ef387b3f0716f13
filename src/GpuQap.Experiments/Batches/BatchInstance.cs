namespace GpuQap.Experiments.Batches;

/// <summary>What reading an instance's file showed. With these, results can be summarised where the file is not.</summary>
internal sealed record InstanceFacts(string Sha256, string Kind, int Size, int Objectives, bool Maximize, decimal? BestKnown);

/// <summary>A problem file of a batch. Until the plan is resolved the path may be a pattern, and the name is empty.</summary>
internal sealed record BatchInstance(string Path)
{
    /// <summary>Unique within the plan.</summary>
    public string Name { get; init; } = "";

    public string? Format { get; init; }

    /// <summary>Which problem of a file that holds several, from 1.</summary>
    public int? Index { get; init; }

    public bool Maximize { get; init; }

    /// <summary>The cost that stops a run and makes it a success.</summary>
    public decimal? Target { get; init; }

    /// <summary>Null while the file has not been read, or cannot be.</summary>
    public InstanceFacts? Facts { get; init; }

    /// <summary>The cost that counts as success: the target, else the best-known value.</summary>
    public decimal? Goal => Target ?? Facts?.BestKnown;

    /// <summary>The cost that gaps are measured from: the best-known value, else the target.</summary>
    public decimal? Reference => Facts?.BestKnown ?? Target;
}
