namespace GpuQap.Experiments.Comparisons;

/// <summary>The shape of `compare --json`.</summary>
internal static class ComparisonJson
{
    public static object Of(Comparison comparison) => new
    {
        Format = 1,
        comparison.Alpha,
        Instances = comparison.Instances.Select(Of),
        comparison.Overall,
        comparison.Notes,
    };

    private static object Of(InstanceComparison instance) => instance switch
    {
        { Costs: { } costs, Runs: var runs } => new
        {
            runs.Name,
            runs.Objectives,
            runs.Maximize,
            costs.Reference,
            costs.ReferenceSource,
            costs.Algorithms,
            instance.Tests,
            costs.TimeTests,
        },
        { Fronts: var fronts, Runs: var runs } =>
            new
            {
                runs.Name,
                runs.Objectives,
                runs.Maximize,
                fronts!.ReferencePoint,
                fronts.Algorithms,
                fronts.Pairs,
                instance.Tests
            },
    };
}
