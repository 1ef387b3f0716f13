using System.CommandLine;
using System.CommandLine.Completions;
using GpuQap.Cli.Shell;

namespace GpuQap.Cli.Commands;

/// <summary>Prints a completion script made from the commands' own options, so that pressing Tab starts no process.</summary>
internal sealed class CompletionCommand : CliCommand
{
    private readonly Argument<string> shell;

    public CompletionCommand()
        : base("completion", "Print a script that makes Tab complete commands, options and their values.",
            "gpuqap completion bash > ~/.local/share/bash-completion/completions/gpuqap",
            "gpuqap completion fish > ~/.config/fish/completions/gpuqap.fish")
    {
        shell = Declare(new Argument<string>("shell") { Description = "The shell that will read the script." });
        shell.AcceptOnlyFromAmong("bash", "zsh", "fish");
    }

    public override int Run(Invocation call)
    {
        IList<Command> commands = call.Parsed.RootCommandResult.Command.Subcommands;
        if (call.Get(shell) == "zsh")
            call.Terminal.Line("autoload -U +X bashcompinit && bashcompinit");
        if (call.Get(shell) == "fish")
            WriteFish(commands, call.Terminal.Out);
        else
            WriteBash(commands, call.Terminal.Out);
        return ExitCode.Done;
    }

    private static void WriteBash(IList<Command> commands, TextWriter script)
    {
        script.WriteLine("_gpuqap() {");
        script.WriteLine("""  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]} options= values=""");
        script.WriteLine("""  case "$COMP_CWORD ${COMP_WORDS[1]}" in""");
        script.WriteLine($"    '1 '*) options='--help --version' values='{Names(commands)}' ;;");
        foreach (Command command in commands)
        {
            script.WriteLine($"    *' {command.Name}')");
            script.WriteLine($"      options='{Names(command.Options)} --help'");
            script.WriteLine("      case $previous in");
            foreach (Option option in command.Options.Where(TakesValue))
                script.WriteLine($"        {option.Name}) values='{Values([option])}' ;;");
            script.WriteLine($"        *) values='{Values(command.Arguments)}' ;;");
            script.WriteLine("      esac ;;");
        }
        script.WriteLine("""
              esac
              [[ $word == -* ]] && values=$options
              COMPREPLY=($(compgen -W "$values" -- "$word"))
            }
            complete -o default -F _gpuqap gpuqap
            """);
    }

    private static void WriteFish(IList<Command> commands, TextWriter script)
    {
        foreach (Command command in commands)
        {
            string inCommand = $"complete -c gpuqap -n '__fish_seen_subcommand_from {command.Name}'";
            script.WriteLine($"complete -c gpuqap -n __fish_use_subcommand -f -a {command.Name} -d {Described(command)}");
            if (Values(command.Arguments) is { Length: > 0 } words)
                script.WriteLine($"{inCommand} -f -a '{words}'");
            foreach (Option option in command.Options)
            {
                string values = Values([option]);
                string value = !TakesValue(option) ? "" : values.Length > 0 ? $" -x -a '{values}'" : " -r";
                script.WriteLine($"{inCommand} -l {option.Name[2..]}{value} -d {Described(option)}");
            }
        }
    }

    private static bool TakesValue(Option option) => option.Arity.MinimumNumberOfValues > 0;

    private static string Names(IEnumerable<Symbol> symbols) => string.Join(' ', symbols.Select(symbol => symbol.Name));

    private static string Values(IEnumerable<Symbol> symbols) =>
        string.Join(' ', symbols.SelectMany(symbol => symbol.GetCompletions(CompletionContext.Empty)).Select(item => item.Label));

    private static string Described(Symbol symbol) => $"'{symbol.Description?.Replace("\\", "\\\\").Replace("'", "\\'")}'";
}
