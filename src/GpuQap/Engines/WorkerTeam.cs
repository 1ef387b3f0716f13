using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace GpuQap.Engines;

/// <summary>
/// A run's own threads, with the caller as worker 0. The thread pool would start them late and share them with the user's
/// program.
/// </summary>
internal sealed class WorkerTeam(int size) : IDisposable
{
    private static readonly TimeSpan LongestSpin = TimeSpan.FromMicroseconds(300);

    private readonly List<SemaphoreSlim> starts = [];
    private readonly SemaphoreSlim done = new(0);
    private Action<int>? job;
    private ExceptionDispatchInfo? failure;

    public int Size => size;

    /// <summary>Calls the job once for each of the first so many workers, and waits for all.</summary>
    public void Run(int workers, Action<int> work)
    {
        int helpers = Math.Min(workers, size) - 1;
        job = work;
        for (int helper = 0; helper < helpers; helper++)
        {
            if (helper == starts.Count)
                StartThread(helper + 1);
            starts[helper].Release();
        }
        Attempt(work, 0);
        for (int helper = 0; helper < helpers; helper++)
            Await(done);
        Interlocked.Exchange(ref failure, null)?.Throw();
    }

    /// <summary>Calls the body for each index below the count, on all workers.</summary>
    public void ForEach(int count, Action<int> body)
    {
        int next = -1;
        Run(count, _ =>
        {
            for (int index; (index = Interlocked.Increment(ref next)) < count;)
                body(index);
        });
    }

    public void Dispose()
    {
        job = null;
        foreach (SemaphoreSlim start in starts)
            start.Release();
        starts.Clear();
        done.Dispose();
    }

    // Waking a sleeping thread can take as long as the host needs between two short rounds, so a thread with a core to itself
    // spins first.
    private void Await(SemaphoreSlim signal)
    {
        long start = Stopwatch.GetTimestamp();
        while (size <= Environment.ProcessorCount && signal.CurrentCount == 0 && Stopwatch.GetElapsedTime(start) < LongestSpin)
            Thread.SpinWait(4);
        signal.Wait();
    }

    private void StartThread(int worker)
    {
        var start = new SemaphoreSlim(0);
        starts.Add(start);
        new Thread(() =>
        {
            for (Await(start); job is { } work; Await(start))
            {
                Attempt(work, worker);
                done.Release();
            }
        })
        { IsBackground = true, Name = "GpuQap worker" }.Start();
    }

    private void Attempt(Action<int> work, int worker)
    {
        try
        {
            work(worker);
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
        }
    }
}
