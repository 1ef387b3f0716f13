using System.CommandLine;
using GpuQap.Cli.Shell;
using GpuQap.Formats;

namespace GpuQap.Cli.Options;

/// <summary>The options that give a problem as tables, or add linear costs, pins and bans to a benchmark file's.</summary>
internal sealed class TableFlags(CliCommand command)
{
    public Option<string[]> Flows { get; } = command.Declare(Flags.Repeated("--flows", "TABLE",
        "The flows between facilities: CSV, TSV or book.xlsx:Sheet; a matrix or a from,to,value list. One per objective."));

    private Option<string?> Distances { get; } =
        command.Declare(Flags.Text("--distances", "TABLE", "The distances between locations."));

    private Option<string?> Coordinates { get; } = command.Declare(Flags.Text("--coordinates", "TABLE",
        "The locations as rows of name, x, y and perhaps z, instead of --distances."));

    private Option<string?> Metric { get; } = command.Declare(Flags.Choice("--metric",
        "How distances follow from coordinates, euclidean by default.", "euclidean", "manhattan"));

    private Option<string[]> Costs { get; } = command.Declare(Flags.Repeated("--costs", "TABLE",
        "The cost of each facility at each location: once for all objectives, or once for each."));

    private Option<string?> Capacities { get; } = command.Declare(Flags.Text("--capacities", "TABLE",
        "Lets locations take several facilities: a row for each, with a column for each resource "
        + "and perhaps 'min jobs' and 'max jobs'."));

    private Option<string[]> Demands { get; } = command.Declare(Flags.Repeated("--demands", "TABLE",
        "What each facility uses of the capacities: a column for each resource, "
        + "or for each resource a table laid out like --costs."));

    private Option<string[]> Pins { get; } =
        command.Declare(Flags.Repeated("--pin", "NAME=PLACE", "Fix a facility at a location. Repeats."));

    private Option<string[]> Bans { get; } = command.Declare(Flags.Repeated("--forbid", "NAME=PLACE",
        "Keep a facility away from a location. Repeats."));

    private Option<string?> Mark { get; } = command.Declare(Flags.Choice("--decimal",
        "The decimal mark, where a table leaves numbers such as 1,234 ambiguous.", "point", "comma"));

    private Option<string?> Layout { get; } = command.Declare(Flags.Choice("--layout",
        "How to read a table that could be either.", "matrix", "list"));

    /// <summary>Whether the tables are a problem of their own.</summary>
    public bool AreGiven(Invocation call) => call.Has(Flows) || call.Has(Capacities) || call.Has(Demands);

    public Problem Read(Invocation call, bool maximize, List<string> notes)
    {
        if (!call.Has(Capacities))
            call.Refuse("needs --capacities", Demands);
        if (!call.Has(Coordinates))
            call.Refuse("needs --coordinates", Metric);
        TableOptions options = Options(call);
        var tables = new ProblemTables
        {
            Flows = call.Get(Flows) ?? [],
            Distances = call.Get(Distances),
            Coordinates = call.Get(Coordinates),
            Metric = call.Get(Metric) == "manhattan" ? GpuQap.Metric.Manhattan : GpuQap.Metric.Euclidean,
            Costs = call.Get(Costs) ?? [],
            Maximize = maximize,
            DecimalMark = options.Decimal,
            Layout = options.Layout,
        };
        return call.Get(Capacities) is { } capacities
            ? Restricted(call, new GeneralizedTables(tables, capacities, call.Get(Demands) ?? []).Load(notes), "the tables")
            : Build(call, tables.Read(notes));
    }

    public void RefuseMatrices(Invocation call, string file)
    {
        call.Refuse($"cannot be combined with the problem file '{file}'. Give either a file or tables",
            Flows, Distances, Coordinates, Metric, Capacities, Demands);
        if (!call.Has(Costs))
            call.Refuse("applies to tables, and none is given", Mark, Layout);
    }

    /// <summary>A file's problem with the linear costs, pins and bans that were given, if any.</summary>
    public Problem Amend(Invocation call, Problem problem, string file, List<string> notes)
    {
        if (problem is not QapProblem qap)
        {
            call.Refuse("does not apply to a generalized problem, whose file holds its costs", Costs);
            return Restricted(call, (GeneralizedProblem)problem, file);
        }
        return call.Has(Costs) || call.Has(Pins) || call.Has(Bans) ? Amended(call, qap, file, notes) : problem;
    }

    private GeneralizedProblem Restricted(Invocation call, GeneralizedProblem problem, string source)
    {
        var names = PairNames.Of(problem, source);
        (int, int)[] Pairs(Option<string[]> option) =>
            names.Resolve((call.Get(option) ?? []).Select(pair => names.Split(pair, option.Name)), option.Name);
        return problem.With(Pairs(Pins), Pairs(Bans)).Checked();
    }

    private QapProblem Amended(Invocation call, QapProblem problem, string file, List<string> notes) =>
        Build(call, NamedMatrices.Of(problem, file, call.Get(Costs) ?? [], new TableReader(Options(call), notes)));

    private QapProblem Build(Invocation call, NamedMatrices matrices) => matrices.Build(
        (call.Get(Pins) ?? []).Select(pair => matrices.Split(pair, Pins.Name)),
        (call.Get(Bans) ?? []).Select(pair => matrices.Split(pair, Bans.Name)));

    private TableOptions Options(Invocation call) => new(
        call.Get(Mark) is { } mark ? Enum.Parse<DecimalMark>(mark, ignoreCase: true) : null,
        call.Get(Layout) is { } layout ? Enum.Parse<TableLayout>(layout, ignoreCase: true) : null);
}
