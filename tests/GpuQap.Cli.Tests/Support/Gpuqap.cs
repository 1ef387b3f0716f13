using System.Text;
using System.Text.Json;
using GpuQap.Cli.Shell;

namespace GpuQap.Cli.Tests;

/// <summary>What a call of the command left behind.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    public JsonElement Json => JsonDocument.Parse(Output).RootElement;

    public Outcome Succeeds() => Exits(0);

    /// <summary>Asserts the exit code, and that standard error holds each of the phrases and no stack trace.</summary>
    public Outcome Exits(int exitCode, params string[] phrases)
    {
        Assert.True(ExitCode == exitCode, $"exit {ExitCode} instead of {exitCode}: {Error}");
        Assert.All(phrases, phrase =>
            Assert.True(Error.Contains(phrase, StringComparison.Ordinal), $"no '{phrase}' in: {Error}"));
        Assert.DoesNotContain("   at ", Error);
        return this;
    }
}

/// <summary>
/// Runs the command inside the test process, with both streams piped. <see cref="GpuqapProcess"/> starts a real one.
/// </summary>
internal static class Gpuqap
{
    public static Outcome Run(params string[] arguments) => Run(Program.Commands(), arguments);

    public static Outcome Run(CliCommand[] commands, string[] arguments, bool screen = false, bool color = false)
    {
        using MemoryStream output = new(), error = new();
        using var interruption = new Interruption();
        var terminal = new Terminal(output, error) { OutputIsScreen = screen, ErrorIsScreen = screen, AllowsColor = color };
        int exitCode = new Application(commands).Run(arguments, terminal, interruption);
        return new Outcome(exitCode, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }
}
