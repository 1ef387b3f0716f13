using GpuQap.Formats;
using GpuQap.Problems;

namespace GpuQap;

/// <summary>
/// A problem given as spreadsheets. Each table is a CSV or TSV file, or a sheet named as "book.xlsx:Flows", and holds a
/// matrix, with or without labels, or a list of from, to and value. Labels match across tables by name.
/// </summary>
/// <example><code>
/// QapProblem problem = new ProblemTables { Flows = ["trips.csv"], Coordinates = "rooms.csv", Pins = [("Lab", "A1")] }.Load();
/// </code></example>
public sealed record ProblemTables
{
    /// <summary>The flows between facilities: a table for each objective.</summary>
    public required IReadOnlyList<string> Flows { get; init; }

    /// <summary>The distances between locations. Give either this or <see cref="Coordinates"/>.</summary>
    public string? Distances { get; init; }

    /// <summary>The locations' coordinates: a row of name, x, y and perhaps z for each.</summary>
    public string? Coordinates { get; init; }

    /// <summary>How distances follow from the coordinates.</summary>
    public Metric Metric { get; init; }

    /// <summary>The cost of each facility at each location: one table for all objectives, or one for each.</summary>
    public IReadOnlyList<string> Costs { get; init; } = [];

    /// <summary>Facilities that must take a given location, by name.</summary>
    public IReadOnlyList<(string Facility, string Location)> Pins { get; init; } = [];

    /// <summary>Locations that a facility may not take, by name.</summary>
    public IReadOnlyList<(string Facility, string Location)> Forbidden { get; init; } = [];

    /// <summary>Whether larger costs are better.</summary>
    public bool Maximize { get; init; }

    /// <summary>Settles numbers such as 1,234 in a table whose other numbers do not.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>Settles a table that could be a matrix or a list.</summary>
    public TableLayout? Layout { get; init; }

    /// <summary>Reads the tables.</summary>
    /// <param name="notes">Receives what the user should know, such as a row of totals that was passed over.</param>
    /// <exception cref="InputException">A table is unusable or ambiguous, or the tables do not fit together.</exception>
    public QapProblem Load(ICollection<string>? notes = null) => Read(notes ?? []).Build(Pins, Forbidden);

    /// <summary>The tables' numbers and names, before the pins and bans.</summary>
    internal NamedMatrices Read(ICollection<string> notes)
    {
        if (Flows.Count is < 1 or > Limits.Objectives)
            throw new InputException($"There are {Flows.Count} tables of flows, and a problem has 1 to {Limits.Objectives}.");
        if (Distances is null == Coordinates is null)
            throw new InputException(
                "Give either the distances (--distances) or the coordinates (--coordinates) of the locations.");
        var reader = new TableReader(new TableOptions(DecimalMark, Layout), notes);
        (Labels locations, QapMatrix distances, QapMatrix? points) = ReadLocations(reader);
        Table[] flows = [.. Flows.Select(source => reader.Read(source, TableRole.Flows, locations: locations))];
        Table? matrix = flows.OfType<MatrixTable>().OrderBy(table => !table.IsLabelled).FirstOrDefault();
        Labels listed = matrix?.RowNames ?? ListTable.NamesIn([.. flows.Cast<ListTable>()]);
        Table[] costs = [.. Costs.Select(source => reader.Read(source, TableRole.Costs, listed, locations))];
        reader.CheckLayoutUsed();

        // A list leaves out the facilities that have no flows, so a matrix of costs may know of more.
        Labels facilities = matrix is null && costs is [MatrixTable first, ..] && first.RowNames.Count > listed.Count
            ? first.RowNames
            : listed;
        if (facilities.Count > locations.Count)
        {
            throw InputFile.Error(flows[0].Source,
                $"has {facilities.Count} facilities, but {SafeText.Printable(Distances ?? Coordinates)} " +
                $"has only {locations.Count} locations. Each facility needs its own.");
        }
        return new NamedMatrices(facilities, locations, [.. flows.Select(table => table.Arrange(facilities, facilities))],
            distances)
        {
            Name = ProblemFile.NameOf(SheetFile.Split(Flows[0]).Path),
            Source = string.Join(", ", [.. Flows, Distances ?? Coordinates, .. Costs]),
            Costs = [.. costs.Select(table => table.Arrange(facilities, locations))],
            Coordinates = points,
            Maximize = Maximize,
        };
    }

    internal (Labels Names, QapMatrix Distances, QapMatrix? Points) ReadLocations(TableReader reader)
    {
        if (Coordinates is null)
        {
            Table table = reader.Read(Distances!, TableRole.Distances);
            return (table.RowNames, table.Arrange(table.RowNames, table.RowNames), null);
        }
        (Labels names, QapMatrix points) = reader.ReadCoordinates(Coordinates);
        return (names, InputFile.Blaming(Coordinates, () => QapMatrix.FromCoordinates(points, Metric)), points);
    }
}
