using System.Globalization;

namespace GpuQap.Experiments.Batches;

/// <summary>How a batch shares a machine between its runs.</summary>
internal static class Concurrency
{
    /// <summary>As many runs as keep the device full: one where a run fills it alone.</summary>
    public static int DefaultJobs(SolveOptions search)
    {
        // Without control groups a Slurm task sees the whole node, of which it may use only its share.
        int processors = int.TryParse(Environment.GetEnvironmentVariable("SLURM_CPUS_PER_TASK"), CultureInfo.InvariantCulture, out int given)
            ? Math.Clamp(given, 1, Environment.ProcessorCount)
            : Environment.ProcessorCount;
        return IsCpuOnly(search.Device) || search.Chains is not null ? Math.Max(1, processors / (search.Threads ?? 1)) : 1;
    }

    public static bool IsCpuOnly(string device) => device is "cpu" or "auto";

    /// <summary>A run takes one thread unless the plan says more, because independent runs scale better than one run does.</summary>
    public static SolveOptions ForOneRun(SolveOptions options) =>
        IsCpuOnly(options.Device) ? options with { Threads = options.Threads ?? 1 } : options;
}
