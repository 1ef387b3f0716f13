using System.CommandLine;
using System.Globalization;
using GpuQap.Cli.Options;
using GpuQap.Cli.Shell;
using GpuQap.Cli.Views;
using GpuQap.Engines;
using GpuQap.Experiments.Benchmarks;

namespace GpuQap.Cli.Commands;

internal sealed class BenchCommand : CliCommand
{
    private const int LeastSize = 4, MostSize = 2500;

    private readonly Option<string?> device;
    private readonly Option<int[]?> sizes;
    private readonly Option<TimeSpan?> time;
    private readonly Option<int?> threads;
    private readonly Option<bool> json, quiet;

    public BenchCommand() : base("bench", "Measure the kernels' throughput on this machine's devices, checking their answers.",
        "gpuqap bench", "gpuqap bench --device cuda --size 50,150 --time 2s --json")
    {
        device = Declare(SearchOptions.DeviceOption());
        device.Description =
            "cpu, cuda[:i], opencl[:i], ilgpu-cpu, a comma list, auto or all. By default, one device of each kind.";
        sizes = Declare(Flags.Parsed(
            "--size", "N1,N2", "The problem sizes, 30,100,256 by default.", $"whole numbers from {LeastSize} to {MostSize}",
            ParseSizes));
        time = Declare(Flags.Time("--time", "The length of each measurement, 300ms by default."));
        threads = Declare(SearchOptions.ThreadsOption());
        json = Declare(Flags.Json());
        quiet = Declare(Flags.Quiet());
    }

    public override int Run(Invocation call)
    {
        List<string> notes = [];
        List<DeviceName> devices = Bench.DevicesFor(call.Get(device), notes);
        call.Terminal.Notes(notes);
        if (!devices.Contains(DeviceName.Cpu))
            call.Refuse("applies only to the cpu device", threads);

        CancellationToken cancellation = call.WatchForSignals();
        List<DeviceResults> results;
        using (var progress = new ProgressLine(call.Terminal, call.Get(quiet)))
        {
            var bench = new Bench(
                call.Get(sizes), call.Get(time) ?? Bench.DefaultTime, call.Get(threads),
                text => progress.Update(() => text), cancellation);
            results = [.. devices.TakeWhile(_ => !cancellation.IsCancellationRequested).Select(bench.Measure)];
        }
        new BenchView(results).Write(call.Terminal, call.Get(json));

        // A device that nobody asked for may be unusable, but one that fails after it has opened is a fault.
        bool IsFault(DeviceResults result) => call.Has(device) || result.Opening > TimeSpan.Zero;
        List<DeviceResults> failed = results.FindAll(result => result.Failure is not null);
        call.Terminal.Notes([.. failed.Where(result => !IsFault(result)).Select(result => result.Failure!)]);
        return failed.Exists(IsFault)
            ? throw new DeviceException(string.Join('\n', failed.Where(IsFault).Select(result => result.Failure)))
            : ExitCode.Done;
    }

    private static int[]? ParseSizes(string text)
    {
        int[] parsed = Array.ConvertAll(text.Split(',', StringSplitOptions.TrimEntries), item =>
            int.TryParse(item, NumberStyles.None, CultureInfo.InvariantCulture, out int size) ? size : 0);
        return Array.TrueForAll(parsed, size => size is >= LeastSize and <= MostSize) ? [.. parsed.Distinct().Order()] : null;
    }
}
