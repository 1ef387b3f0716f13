using System.Diagnostics;

namespace GpuQap.Engines;

/// <summary>A stretch of time in which engines run chains without the host.</summary>
/// <param name="length">How long engines should go on.</param>
/// <param name="limit">The time until the run's own limit, which also cuts a kernel's launch short.</param>
/// <param name="target">A chain that reaches this cost ends the slice.</param>
/// <param name="cancellation">Ends the slice.</param>
internal sealed class Slice(TimeSpan length, TimeSpan limit, long target, CancellationToken cancellation)
{
    private readonly long start = Stopwatch.GetTimestamp();
    private volatile bool ended;
    private int holds;

    public long Target => target;

    public TimeSpan UntilLimit => limit - Stopwatch.GetElapsedTime(start);

    public bool IsOver => IsCutShort || Stopwatch.GetElapsedTime(start) >= length;

    /// <summary>
    /// As <see cref="IsOver"/>, but not while another device is in the middle of a launch, for which the host must wait.
    /// </summary>
    public bool IsOverForAll => holds == 0 ? IsOver : IsCutShort || UntilLimit <= TimeSpan.Zero;

    private bool IsCutShort => ended || cancellation.IsCancellationRequested;

    public void End() => ended = true;

    public void Hold() => Interlocked.Increment(ref holds);

    public void Release() => Interlocked.Decrement(ref holds);
}
