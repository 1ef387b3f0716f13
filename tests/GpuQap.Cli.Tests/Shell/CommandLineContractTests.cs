using System.CommandLine;
using System.CommandLine.Parsing;
using System.Diagnostics;
using GpuQap.Cli.Shell;

namespace GpuQap.Cli.Tests.Shell;

public class CommandLineContractTests
{
    /// <summary>Lines are only ever added to the frozen list: scripts depend on each of them.</summary>
    [Fact]
    public void Every_released_option_is_still_there()
    {
        IEnumerable<string> present = Program.Commands().SelectMany(command => command.Options.Select(option =>
            $"{command.Name} {option.Name}"
                + option.Arity.MaximumNumberOfValues switch { 0 => "", 1 => " VALUE", _ => " VALUE..." }));
        string[] frozen =
            File.ReadAllLines(Path.Combine(Needs.RepositoryRoot, "tests/GpuQap.Cli.Tests/Shell/Samples/options.txt"));
        Assert.Empty(frozen.Except(present));
        Assert.True(!present.Except(frozen).Any(), "add to Samples/options.txt:\n" + string.Join('\n', present.Except(frozen)));
    }

    [Fact]
    public void Every_example_parses_and_every_option_is_described() => Assert.All(Program.Commands(), command =>
    {
        Command root = new Application([command]).Root;
        foreach (string example in command.Examples)
        {
            string[] words = [.. CommandLineParser.SplitCommandLine(example.Split(" > ")[0].Replace('\'', '"'))];
            Assert.Empty(root.Parse(words).Errors);
            Assert.All(words.Where(word => word.StartsWith("--", StringComparison.Ordinal)),
                word => Assert.Contains(command.Options, option => option.Name == word.Split('=')[0]));
        }
        Assert.All(command.Options, option => Assert.EndsWith(".", option.Description));
    });

    [SkippableTheory]
    [InlineData("so", "solve")]
    [InlineData("solve --checkp", "--checkpoint --checkpoint-interval")]
    [InlineData("solve x.dat --algorithm desc", "descent")]
    [InlineData("batch --device c", "cpu cuda")]
    [InlineData("fetch q", "qaplib")]
    public void Bash_completes(string typed, string offered)
    {
        string script = Gpuqap.Run("completion", "bash").Succeeds().Output
            + $"COMP_WORDS=(gpuqap {typed}); COMP_CWORD={typed.Split(' ').Length}; _gpuqap; echo \"${{COMPREPLY[*]}}\"";
        using var bash =
            Process.Start(new ProcessStartInfo(Needs.Program("bash"), ["-c", script]) { RedirectStandardOutput = true });
        Assert.Equal(offered + "\n", bash.StandardOutput.ReadToEnd());
    }
}
