using GpuQap.Experiments.Indicators;

namespace GpuQap.Experiments.Comparisons;

/// <summary>What a comparison measures against. Costs are in the user's sign.</summary>
internal sealed record ComparisonOptions
{
    public const double DefaultAlpha = 0.05;

    public double Alpha { get; init; } = DefaultAlpha;

    /// <summary>The cost that gaps are measured from, in place of the best-known value.</summary>
    public double? Target { get; init; }

    /// <summary>The gaps, in percent, that run-time distributions are qualified by.</summary>
    public IReadOnlyList<double> Gaps { get; init; } = [0, 0.5, 1];

    /// <summary>The numbers of parallel runs to predict for; null for the powers of two that the sample supports.</summary>
    public IReadOnlyList<int>? Copies { get; init; }

    public IndicatorReferences References { get; init; } = new();
}

/// <summary>The analysis of one instance. Either <c>Costs</c> or <c>Fronts</c> is set.</summary>
internal sealed record InstanceComparison(InstanceRuns Runs, CostComparison? Costs, FrontComparison? Fronts, PairTest[] Tests)
{
    /// <summary>For each algorithm, its runs' shortfalls in percent: of the reference cost, or of the best hypervolume.</summary>
    public double[][] Scores => Costs?.Scores ?? Fronts!.Scores;
}

/// <summary>Everything that `compare` finds. What the data cannot support is left out, with a note.</summary>
internal sealed record Comparison(double Alpha, InstanceComparison[] Instances, OverallRanking? Overall,
    IReadOnlyList<string> Notes)
{
    public static Comparison Of(IReadOnlyList<InstanceRuns> instances, ComparisonOptions options,
        IEnumerable<string> earlierNotes)
    {
        List<string> notes = [.. earlierNotes];
        var compared = new List<InstanceComparison>();
        foreach (InstanceRuns instance in instances)
        {
            var own = new List<string>();
            CostComparison? costs = instance.Objectives == 1 ? CostComparison.Of(instance, options, own) : null;
            FrontComparison? fronts = costs is null ? FrontComparison.Of(instance, options, own) : null;
            string[] names = [.. instance.Algorithms.Select(algorithm => algorithm.Name)];
            compared.Add(new(instance, costs, fronts,
                PairTest.RankSums(names, costs?.Scores ?? fronts!.Scores, options.Alpha, own)));
            notes.AddRange(own.Distinct().Select(note => instances.Count > 1 ? $"{instance.Name}: {note}" : note));
        }
        return new(options.Alpha, [.. compared], OverallRanking.Of(compared, options.Alpha, notes), Condensed(notes, instances));
    }

    // A caveat that holds for every instance is said once.
    private static string[] Condensed(List<string> notes, IReadOnlyList<InstanceRuns> instances)
    {
        var said = notes.ToHashSet();
        var general = new Dictionary<string, string>();
        string prefix = $"{instances[0].Name}: ";
        foreach (string text in notes.Where(note => note.StartsWith(prefix, StringComparison.Ordinal))
            .Select(note => note[prefix.Length..]))
        {
            string[] copies = [.. instances.Select(instance => $"{instance.Name}: {text}")];
            if (copies.All(said.Contains))
                Array.ForEach(copies, copy => general[copy] = text);
        }
        return [.. notes.Select(note => general.GetValueOrDefault(note, note)).Distinct()];
    }
}
