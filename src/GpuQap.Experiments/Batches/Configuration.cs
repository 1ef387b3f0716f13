namespace GpuQap.Experiments.Batches;

/// <summary>An algorithm with one value for each parameter that is set. Two with the same label are equal.</summary>
internal sealed record Configuration
{
    public Configuration(string algorithm, IEnumerable<KeyValuePair<string, string>>? parameters = null)
    {
        Algorithm = algorithm;
        Parameters = new SortedDictionary<string, string>((parameters ?? []).ToDictionary(), StringComparer.Ordinal);
        Label = string.Join(' ', Parameters.Select(pair => $"{pair.Key}={pair.Value}").Prepend(algorithm));
    }

    public string Algorithm { get; }

    public IReadOnlyDictionary<string, string> Parameters { get; }

    /// <summary>Such as "ils acceptance=restart".</summary>
    public string Label { get; }

    /// <summary>Every combination of the parameters' values.</summary>
    public static IReadOnlyList<Configuration> Grid(string algorithm, IEnumerable<KeyValuePair<string, string[]>> axes)
    {
        const int MostCombinations = 100_000;
        List<Configuration> grid = [new(algorithm)];
        foreach (var (key, values) in axes)
        {
            if (values.Length == 0 || values.Contains(""))
                throw new InputException($"The parameter {key} of {algorithm} has an empty value.");
            if ((long)grid.Count * values.Length > MostCombinations)
                throw new InputException(
                    $"The parameters of {algorithm} make over {MostCombinations} combinations. List fewer values.");
            grid = [.. grid.SelectMany(_ => values, (known, value) =>
                new Configuration(algorithm, [.. known.Parameters, new(key, value)]))];
        }
        return grid;
    }

    public bool Equals(Configuration? other) => Label == other?.Label;

    public override int GetHashCode() => Label.GetHashCode(StringComparison.Ordinal);
}
