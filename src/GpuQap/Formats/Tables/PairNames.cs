using GpuQap.Problems;

namespace GpuQap.Formats;

/// <summary>The names by which pins and bans are given.</summary>
internal record PairNames(Labels Facilities, Labels Locations)
{
    /// <summary>A problem's own names, or 1, 2, ...</summary>
    public static PairNames Of(Problem problem, string source) => new(
        Labels.Of(
            problem.FacilityNames, problem.Size, problem.FacilityNames is null ? $"{source} (1 to {problem.Size})" : source),
        Labels.Of(problem.LocationNames, problem.LocationCount,
            problem.LocationNames is null ? $"{source} (1 to {problem.LocationCount})" : source));

    /// <summary>
    /// Splits NAME=PLACE. Either may hold an equals sign of its own, so the split is where the names are known.
    /// </summary>
    public (string Facility, string Location) Split(string pair, string option)
    {
        (string Facility, string Location)[] splits =
            [.. Enumerable.Range(0, pair.Length).Where(at => pair[at] == '=').Select(at => (pair[..at], pair[(at + 1)..]))];
        return splits.Length > 0
            ? splits.MaxBy(
                split => (Facilities.IndexOf(split.Facility) < 0 ? 0 : 1) + (Locations.IndexOf(split.Location) < 0 ? 0 : 1))
            : throw new InputException($"{option} takes NAME=PLACE, not {SafeText.Quote(pair)}.");
    }

    public (int, int)[] Resolve(IEnumerable<(string Facility, string Location)> pairs, string option) =>
    [
        .. pairs.Select(pair => (
            Facilities.Require(pair.Facility, $"{option} {pair.Facility}={pair.Location}", "facility"),
            Locations.Require(pair.Location, $"{option} {pair.Facility}={pair.Location}", "location"))),
    ];
}
