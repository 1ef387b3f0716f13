namespace GpuQap.Experiments.Benchmarks;

/// <summary>One timed run, whose time leaves out compilation but includes the chains' start.</summary>
internal sealed record Measurement(
    Workload Workload, int Size, int Chains, long Operations, TimeSpan Elapsed, TimeSpan Compilation)
{
    public double OperationsPerSecond => Operations / Elapsed.TotalSeconds;

    public double? SwapsPerSecond => Workload.EvaluatesAllSwaps ? OperationsPerSecond * Size * (Size - 1) / 2 : null;
}

/// <summary>What was measured on a device, up to its failure if it had one.</summary>
internal sealed record DeviceResults(string Name, string Hardware)
{
    /// <summary>The time to open the device, with its self-test.</summary>
    public TimeSpan Opening { get; set; }

    /// <summary>Each kernel at each size, with the chains that fill the device.</summary>
    public List<Measurement> Kernels { get; } = [];

    /// <summary>Tabu search at one size, from one chain upward.</summary>
    public List<Measurement> Scaling { get; } = [];

    public string? Failure { get; set; }
}
