using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;

namespace GpuQap.Cli.Shell;

/// <summary>Parses a command line, runs its command, and turns every failure into a message and an exit code.</summary>
internal sealed class Application
{
    private static readonly string[] FirstSteps =
    [
        "gpuqap solve instances/tai50a.dat",
        "gpuqap solve --flows flows.csv --distances distances.csv --output layout.csv",
        "gpuqap solve --help",
    ];

    private readonly HelpOption help = new("--help", "-h") { Description = "Show help with examples." };
    private readonly VersionOption version = new() { Description = "Show the version." };

    public Application(IEnumerable<CliCommand> commands)
    {
        Root = new Command("gpuqap", "Solves quadratic assignment problems on GPUs and vector CPUs.") { help, version };
        foreach (CliCommand command in commands)
            Root.Add(command);
    }

    public Command Root { get; }

    public int Run(string[] arguments, Terminal terminal, Interruption interruption)
    {
        int exitCode;
        try
        {
            exitCode = Dispatch(arguments, terminal, interruption);
            terminal.ClearStatus();
            terminal.Out.Flush();
        }
        catch (OperationCanceledException) when (interruption.SignalExitCode is { } signalExitCode)
        {
            terminal.ClearStatus();
            return signalExitCode;
        }
        catch (Exception error)
        {
            (exitCode, string message) = Explain(error);
            terminal.Error(message);
        }
        return interruption.SignalExitCode ?? exitCode;
    }

    /// <summary>The exit code and the message that a failure calls for.</summary>
    public static (int ExitCode, string Message) Explain(Exception error) => error switch
    {
        AggregateException { InnerException: { } first } => Explain(first),
        InputException or IOException or UnauthorizedAccessException => (ExitCode.BadInput, error.Message),
        DeviceException => (ExitCode.DeviceFailed, error.Message),
        OutOfMemoryException => (ExitCode.BadInput,
            "There is not enough memory for this. Use fewer --threads or --chains, or a machine with more."),
        _ when Environment.GetEnvironmentVariable("GPUQAP_DEBUG") == "1" => (ExitCode.InternalFault, error.ToString()),
        _ => (ExitCode.InternalFault, $"Internal fault ({error.GetType().Name}): {error.Message}\n"
            + "Please report it with the command line. Setting GPUQAP_DEBUG=1 shows where it happened."),
    };

    private int Dispatch(string[] arguments, Terminal terminal, Interruption interruption)
    {
        // Without response files, a name that starts with @ stays a name.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        ParseResult parsed = Root.Parse(arguments is ["help", .. var topic] ? [.. topic, "--help"] : arguments, configuration);
        var command = parsed.CommandResult.Command as CliCommand;
        if (arguments.Length == 0 || parsed.GetResult(help) is not null)
            return ShowHelp(command, terminal);
        if (parsed.GetResult(version) is not null && command is null)
        {
            terminal.Line(ProductVersion.Text);
            return ExitCode.Done;
        }
        if (FindMistake(parsed) is { } mistake)
            throw new InputException($"{mistake}\nSee 'gpuqap {(command is null ? "" : command.Name + " ")}--help'.");
        return command!.Run(new Invocation(parsed, terminal, interruption));
    }

    private int ShowHelp(CliCommand? command, Terminal terminal)
    {
        ((HelpAction)help.Action!).MaxWidth = terminal.OutputIsScreen ? terminal.Width() - 1 : int.MaxValue;
        string[] request = command is null ? ["--help"] : [command.Name, "--help"];
        var text = new StringWriter();
        Root.Parse(request).Invoke(new InvocationConfiguration { Output = text });
        terminal.Out.WriteLine(text.ToString().TrimEnd() + "\n\nExamples:");
        foreach (string example in command?.Examples ?? FirstSteps)
            terminal.Line("  " + example);
        return ExitCode.Done;
    }

    private static string? FindMistake(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        if (command is not CliCommand)
        {
            return parsed.UnmatchedTokens is [var word, ..]
                ? $"'{word}' is not a command.{Suggest(word, command.Subcommands)}"
                : "Name a command.";
        }

        // The parser would take a mistyped option for a file's name.
        var loose = new List<string>(parsed.UnmatchedTokens);
        foreach (Argument argument in command.Arguments)
        {
            foreach (Token token in parsed.GetResult(argument)?.Tokens ?? [])
                loose.Add(token.Value);
        }
        bool literal = parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash);
        if (!literal && loose.Find(word => word is ['-', '-' or (>= 'a' and <= 'z'), ..]) is { } unknown)
            return $"{command.Name} has no option {unknown}.{Suggest(unknown.Split('=')[0], command.Options)}";
        return parsed.Errors is [var first, ..] ? first.Message : null;
    }

    private static string Suggest(string typed, IEnumerable<Symbol> known)
    {
        // Letters in common, in any order, forgive the usual slips: a swap, a letter missed, a word cut short.
        double Likeness(string name) => name.StartsWith(typed, StringComparison.OrdinalIgnoreCase)
            ? 1
            : (double)name.Intersect(typed).Count() / name.Union(typed).Count() - 0.05 * Math.Abs(name.Length - typed.Length);
        string? nearest = known.Select(symbol => symbol.Name).MaxBy(Likeness);
        return nearest is not null && Likeness(nearest) >= 0.65 ? $" Did you mean {nearest}?" : "";
    }
}
