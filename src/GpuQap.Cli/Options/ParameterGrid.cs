using GpuQap.Algorithms;
using GpuQap.Experiments.Batches;

namespace GpuQap.Cli.Options;

/// <summary>Spreads a batch's --set values over its algorithms.</summary>
internal static class ParameterGrid
{
    public static IReadOnlyList<Configuration> Apply(string[] settings, IReadOnlyList<Configuration> configurations)
    {
        var axes = configurations.Select(configuration =>
            configuration.Parameters.ToDictionary(pair => pair.Key, pair => new[] { pair.Value })).ToList();

        // A value for one algorithm comes last, and so overrides one for all.
        foreach (var (setting, values) in SearchOptions.ParseSettings(settings).OrderBy(pair => pair.Key.Contains(':')))
        {
            string key = setting[(setting.IndexOf(':') + 1)..];
            bool[] takes = [.. configurations.Select(configuration =>
                key == setting ? HasParameter(configuration.Algorithm, key) : setting == $"{configuration.Algorithm}:{key}")];
            if (key != setting && !takes.Contains(true))
                throw new InputException(
                    $"--set {setting} names an algorithm that the batch does not run. Add it with --algorithm.");

            // A key that no algorithm has goes to all, whose refusal lists the keys they do have.
            for (int at = 0; at < takes.Length; at++)
            {
                if (takes[at] || !takes.Contains(true))
                    axes[at][key] = values.Split(',', StringSplitOptions.TrimEntries);
            }
        }
        return [.. configurations.Zip(axes, (configuration, values) => Configuration.Grid(configuration.Algorithm, values))
            .SelectMany(grid => grid)];
    }

    private static bool HasParameter(string algorithm, string key) =>
        AlgorithmTable.All.Any(known => known.Name == algorithm && known.Parameters.Any(parameter => parameter.Name == key));
}
