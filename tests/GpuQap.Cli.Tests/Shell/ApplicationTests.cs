using GpuQap.Cli.Options;
using GpuQap.Cli.Shell;

namespace GpuQap.Cli.Tests.Shell;

public class ApplicationTests
{
    [Fact]
    public void Each_kind_of_failure_has_its_exit_code()
    {
        Run(_ => throw new InputException("bad cell")).Exits(2, "bad cell");
        Run(_ => throw new AggregateException(new DeviceException("no driver"))).Exits(3, "no driver");
        Run(_ => throw new InsufficientMemoryException()).Exits(2, "not enough memory");
        Run(_ => throw new InvalidOperationException("oops")).Exits(1, "oops", "report");
    }

    [Theory]
    [InlineData("--time 10x", "--time takes a time")]
    [InlineData("--time 1,5", "--time takes a time")]
    [InlineData("--time 0", "--time takes a time")]
    [InlineData("--time 1e28h", "--time takes a time")]
    [InlineData("--time 1 --time 2", "--time")]
    [InlineData("--time", "--time")]
    [InlineData("--chains 0", "--chains takes a whole number")]
    [InlineData("--chains 1.000", "--chains takes a whole number")]
    [InlineData("--chains 3000000000", "--chains takes a whole number")]
    [InlineData("--tiem 1", "Did you mean --time?")]
    [InlineData("stray", "stray")]
    public void Bad_usage_exits_2_and_prints_no_result(string arguments, string phrase) =>
        Assert.Empty(Run(_ => { }, arguments).Exits(2, phrase, "gpuqap probe --help").Output);

    [Theory]
    [InlineData("500ms", 0.5)]
    [InlineData("2.5", 2.5)]
    [InlineData("10s", 10)]
    [InlineData("2m", 120)]
    [InlineData("1h", 3600)]
    public void Times_take_units(string text, double seconds)
    {
        TimeSpan? time = null;
        Run(call => time = call.Parsed.GetValue<TimeSpan?>("--time"), "--time " + text).Succeeds();
        Assert.Equal(seconds, time?.TotalSeconds);
    }

    [Fact]
    public void A_mistyped_command_gets_a_suggestion() => Gpuqap.Run("completoin").Exits(2, "Did you mean completion?");

    [Fact]
    public void Every_help_has_an_example()
    {
        Assert.Contains("Examples:\n  gpuqap ", Gpuqap.Run("--help").Succeeds().Output);
        Assert.All(Program.Commands(), command =>
            Assert.Contains($"Examples:\n  gpuqap {command.Name}", Gpuqap.Run(command.Name, "--help").Succeeds().Output));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Names_stay_text_in_tables_and_messages(bool screen)
    {
        Outcome outcome = Run(call =>
        {
            var table = new TextTable("[bold]", "Cost");
            table.Add("[red]\u001b[2J", "12");
            table.Write(call.Terminal);
            call.Terminal.Note("\u001b[2J");
        }, screen: screen);
        Assert.Contains("[bold]", outcome.Output);
        Assert.Contains(@"[red]\u001b[2J", outcome.Output);
        Assert.DoesNotContain('\u001b', outcome.Output + outcome.Error);
    }

    [Fact]
    public void Progress_is_redrawn_on_a_screen_and_plain_in_a_log()
    {
        static void Work(Invocation call)
        {
            call.Terminal.Status("one");
            call.Terminal.Note("two");
        }
        Assert.Equal("one\nnote: two\n", Run(Work).Error);
        Assert.Matches(@"^\rone +\r\r +\rnote: two\n$", Run(Work, screen: true).Error);
    }

    [Fact]
    public void A_screen_gets_escape_codes_only_where_colour_is_allowed()
    {
        static bool HasCodes(bool color) => Gpuqap.Run(
            [new Probe(call => new TextTable("Cost").Write(call.Terminal))], ["probe"], screen: true, color)
                .Output.Contains('\u001b');
        Assert.Equal((!OperatingSystem.IsWindows(), false), (HasCodes(true), HasCodes(false)));
    }

    private static Outcome Run(Action<Invocation> body, string arguments = "", bool screen = false) =>
        Gpuqap.Run([new Probe(body)], ["probe", .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)], screen);

    private sealed class Probe : CliCommand
    {
        private readonly Action<Invocation> body;

        public Probe(Action<Invocation> body) : base("probe", "A command for tests.")
        {
            this.body = body;
            _ = new SearchOptions(this);
        }

        public override int Run(Invocation call)
        {
            body(call);
            return 0;
        }
    }
}
