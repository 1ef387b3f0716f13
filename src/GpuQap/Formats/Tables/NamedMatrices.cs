namespace GpuQap.Formats;

/// <summary>A problem's numbers and names, to which pins and bans are then given by name.</summary>
internal sealed record NamedMatrices(Labels Facilities, Labels Locations, IReadOnlyList<QapMatrix> Flows, QapMatrix Distances)
    : PairNames(Facilities, Locations)
{
    public required string Name { get; init; }

    /// <summary>The files, for messages.</summary>
    public required string Source { get; init; }

    public IReadOnlyList<QapMatrix> Costs { get; init; } = [];

    public QapMatrix? Coordinates { get; init; }

    public bool Maximize { get; init; }

    /// <summary>A benchmark file's problem, whose names are 1, 2, ..., with linear costs from tables.</summary>
    public static NamedMatrices Of(QapProblem problem, string path, IEnumerable<string> costs, TableReader reader)
    {
        (Labels facilities, Labels locations) = PairNames.Of(problem, path);
        QapMatrix[] linear = [.. costs.Select(
            source => reader.Read(source, TableRole.Costs, facilities, locations).Arrange(facilities, locations))];
        reader.CheckLayoutUsed();
        return new NamedMatrices(facilities, locations, problem.Flows, problem.Distances)
        {
            Name = problem.Name,
            Source = path,
            Costs = linear,
            Maximize = problem.Maximize,
        };
    }

    public QapProblem Build(IEnumerable<(string, string)> pins, IEnumerable<(string, string)> forbidden)
    {
        var problem = new QapProblem(Flows, Distances)
        {
            Name = Name,
            FacilityNames = Facilities.Names,
            LocationNames = Locations.Names,
            LinearCosts = Costs,
            Coordinates = Coordinates,
            Maximize = Maximize,
            Pins = Resolve(pins, "--pin"),
            Forbidden = Resolve(forbidden, "--forbid"),
        };
        return InputFile.Blaming(Source, problem.Checked);
    }
}
