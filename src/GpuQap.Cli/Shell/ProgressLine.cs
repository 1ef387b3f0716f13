using System.Diagnostics;

namespace GpuQap.Cli.Shell;

/// <summary>
/// Paces progress on standard error. Short work shows none. A screen gets one line, redrawn; a log gets plain lines at
/// intervals that double, up to ten minutes.
/// </summary>
internal sealed class ProgressLine(Terminal terminal, bool quiet = false) : IDisposable
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private double dueSeconds = quiet ? double.PositiveInfinity : terminal.ErrorIsScreen ? 0.3 : 1;

    /// <summary>Shows the text if it is time to. Any thread may call this, as often as it likes.</summary>
    public void Update(Func<string> text)
    {
        lock (gate)
        {
            double now = clock.Elapsed.TotalSeconds;
            if (now < dueSeconds)
                return;
            dueSeconds = now + (terminal.ErrorIsScreen ? 0.08 : Math.Min(now, 600));
            terminal.Status(text());
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            dueSeconds = double.PositiveInfinity;
            terminal.ClearStatus();
        }
    }
}
