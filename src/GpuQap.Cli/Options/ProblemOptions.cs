using System.CommandLine;
using GpuQap.Cli.Shell;
using GpuQap.Formats;

namespace GpuQap.Cli.Options;

/// <summary>The argument and options by which a command is given a problem: a benchmark file, or tables.</summary>
internal sealed class ProblemOptions
{
    private readonly Option<string?> format;
    private readonly Option<int?> index;
    private readonly Option<bool> maximize;
    private readonly Option<string?>? start;

    /// <param name="command">The command that takes them.</param>
    /// <param name="withStart">Whether it takes --start too.</param>
    public ProblemOptions(CliCommand command, bool withStart = false)
    {
        File = command.Declare(new Argument<string?>("problem")
        {
            Description = "A problem file of any kind. Leave it out to give tables with --flows.",
            Arity = ArgumentArity.ZeroOrOne,
        });
        format = command.Declare(Flags.Choice("--format", "The file's layout, where its content does not tell.", ProblemFile.FormatNames));
        index = command.Declare(Flags.Count("--index", "Which problem of a file that holds several, from 1."));
        maximize = command.Declare(Flags.Switch("--maximize", "Larger costs are better."));
        if (withStart)
            start = command.Declare(Flags.Text("--start", "FILE", "An assignment to start from and compare with: .csv, .sln or .json."));
    }

    public Argument<string?> File { get; }

    public Problem Read(Invocation call) => Read(call, call.Get(File));

    /// <summary>Reads the problem, for a command that works out for itself which of its arguments is the file.</summary>
    public Problem Read(Invocation call, string? file) =>
        ProblemFile.Load(file ?? throw new InputException("Name a problem file."),
            new LoadOptions(call.Get(format), call.Get(index), call.Get(maximize)));

    /// <summary>The assignment that --start names, evaluated; null without the option.</summary>
    public Solution? ReadStart(Invocation call, Problem problem) =>
        start is null || call.Get(start) is null ? null : throw new InputException("--start is not available yet.");
}
