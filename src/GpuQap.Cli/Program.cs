using GpuQap.Cli.Commands;
using GpuQap.Cli.Shell;

namespace GpuQap.Cli;

internal static class Program
{
    /// <summary>The commands, in the order that help lists them.</summary>
    public static CliCommand[] Commands() =>
    [
        new SolveCommand(),
        new EvaluateCommand(),
        new InfoCommand(),
        new GenerateCommand(),
        new FetchCommand(),
        new DevicesCommand(),
        new AlgorithmsCommand(),
        new BatchCommand(),
        new MergeCommand(),
        new IndicatorsCommand(),
        new CompareCommand(),
        new TuneCommand(),
        new ReportCommand(),
        new CompletionCommand(),
    ];

    private static int Main(string[] arguments)
    {
        using var interruption = Interruption.OnSignals();
        return new Application(Commands()).Run(arguments, Terminal.OfProcess(), interruption);
    }
}
