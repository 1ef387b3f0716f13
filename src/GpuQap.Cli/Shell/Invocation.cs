using System.CommandLine;

namespace GpuQap.Cli.Shell;

/// <summary>One call of a command: what was typed, where output goes, and whether the user has asked it to stop.</summary>
internal sealed class Invocation(ParseResult parsed, Terminal terminal, Interruption interruption)
{
    public ParseResult Parsed => parsed;

    public Terminal Terminal => terminal;

    /// <summary>
    /// Cancelled by Ctrl-C or SIGTERM. Until a command asks for this token a signal ends the process at once; from then on the
    /// command must watch it, and either return or throw <see cref="OperationCanceledException"/>.
    /// </summary>
    public CancellationToken WatchForSignals() => interruption.Watch();

    /// <summary>
    /// The option's value. One that takes a single list is null when left out, where the parser would make it empty.
    /// </summary>
    public T? Get<T>(Option<T> option) =>
        option.Arity.MaximumNumberOfValues == 1 && parsed.GetResult(option) is null ? default : parsed.GetValue(option);

    public T? Get<T>(Argument<T> argument) => parsed.GetValue(argument);

    /// <summary>Whether the user typed the option.</summary>
    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>Refuses any of these options, so that none is accepted and then ignored.</summary>
    /// <param name="reason">Completes the sentence "--option …".</param>
    /// <param name="options">The options that do not apply.</param>
    public void Refuse(string reason, params Option[] options)
    {
        foreach (Option option in options)
        {
            if (Has(option))
                throw new InputException($"{option.Name} {reason}.");
        }
    }
}
