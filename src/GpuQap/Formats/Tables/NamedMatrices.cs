using GpuQap.Problems;

namespace GpuQap.Formats;

/// <summary>A problem's numbers and names, to which pins and bans are then given by name.</summary>
internal sealed record NamedMatrices(Labels Facilities, Labels Locations, IReadOnlyList<QapMatrix> Flows, QapMatrix Distances)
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
        Labels facilities = Labels.Of(problem.FacilityNames, problem.Size, $"{path} (1 to {problem.Size})");
        Labels locations = Labels.Of(problem.LocationNames, problem.LocationCount, $"{path} (1 to {problem.LocationCount})");
        QapMatrix[] linear = [.. costs.Select(source => reader.Read(source, TableRole.Costs, facilities, locations).Arrange(facilities, locations))];
        reader.CheckLayoutUsed();
        return new NamedMatrices(facilities, locations, problem.Flows, problem.Distances)
        {
            Name = problem.Name,
            Source = path,
            Costs = linear,
            Maximize = problem.Maximize,
        };
    }

    /// <summary>Splits NAME=PLACE. Either may hold an equals sign of its own, so the split is where the names are known.</summary>
    public (string Facility, string Location) Split(string pair, string option)
    {
        (string Facility, string Location)[] splits =
            [.. Enumerable.Range(0, pair.Length).Where(at => pair[at] == '=').Select(at => (pair[..at], pair[(at + 1)..]))];
        return splits.Length > 0
            ? splits.MaxBy(split => (Facilities.IndexOf(split.Facility) < 0 ? 0 : 1) + (Locations.IndexOf(split.Location) < 0 ? 0 : 1))
            : throw new InputException($"{option} takes NAME=PLACE, not {SafeText.Quote(pair)}.");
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

    private (int, int)[] Resolve(IEnumerable<(string Facility, string Location)> pairs, string option) =>
    [
        .. pairs.Select(pair => (
            Facilities.Require(pair.Facility, $"{option} {pair.Facility}={pair.Location}", "facility"),
            Locations.Require(pair.Location, $"{option} {pair.Facility}={pair.Location}", "location"))),
    ];
}
