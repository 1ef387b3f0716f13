using System.CommandLine;
using System.Globalization;
using GpuQap.Cli.Shell;
using GpuQap.Experiments.Comparisons;
using GpuQap.Experiments.Indicators;

namespace GpuQap.Cli.Options;

/// <summary>
/// The arguments and options by which an analysis is given finished runs, and references to measure fronts against.
/// </summary>
internal sealed class RunOptions(CliCommand command)
{
    private readonly Option<string?> instance = command.Declare(InstanceOption());

    private readonly Option<bool> maximize =
        command.Declare(Flags.Switch("--maximize", "Larger values in point-set files are better."));

    public Argument<string[]> Sources { get; } = command.Declare(SourcesArgument());

    public Option<double[]?> ReferencePoint { get; } = command.Declare(Flags.Parsed("--reference-point", "X,Y",
        "The corner that bounds the hypervolume. By default, a tenth of the range beyond the worst values.",
        "a number for each objective, such as 10,10", ParsePoint));

    public Option<string?> ReferenceSet { get; } = command.Declare(Flags.Text("--reference-set", "FILE",
        "The points that epsilon and IGD+ measure against. By default, the best of all the runs."));

    public static Argument<string[]> SourcesArgument() => new("runs")
    {
        Description = "Batch folders, result files (.json) or point-set files. NAME=PATH gives the runs a name.",
        Arity = ArgumentArity.OneOrMore,
    };

    public static Option<string?> InstanceOption() => Flags.Text("--instance", "NAME", "Take only the runs on this instance.");

    public static Option<double?> AlphaOption() =>
        Flags.Parsed("--alpha", "LEVEL", "The significance level of tests, 0.05 by default.",
        "a level above 0 and up to 0.5, such as 0.01", text =>
            Flags.ParseNumber(text) is >= 1e-12m and <= 0.5m and var level ? (double?)level : null);

    public List<SourcedRun> Read(Invocation call, Action<string> note) =>
        InstanceRuns.Place(RunSources.Read(call.Get(Sources)!, note), call.Get(instance), call.Get(maximize));

    public IndicatorReferences ReadReferences(Invocation call, Action<string> note) =>
        new(call.Has(ReferencePoint) ? call.Get(ReferencePoint) : null,
            call.Get(ReferenceSet) is { } path ? RunSources.ReadUnion(path, note) : null);

    private static double[]? ParsePoint(string text)
    {
        // Commas or spaces, but not both: "1,5 2,5" is no point with four objectives.
        double[] point = Array.ConvertAll(
            text.Contains(',') ? text.Split(',') : text.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            word => double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                ? value
                : double.NaN);
        return point.Length > 0 && Array.TrueForAll(point, double.IsFinite) ? point : null;
    }
}
