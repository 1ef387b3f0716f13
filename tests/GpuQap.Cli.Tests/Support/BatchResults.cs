namespace GpuQap.Cli.Tests;

/// <summary>A batch folder as a user's script would read it.</summary>
internal static class BatchResults
{
    /// <summary>The whole lines of all record files, repeats included.</summary>
    public static string[] Records(string folder) => Directory.Exists(Path.Combine(folder, "runs"))
        ? [.. Directory.GetFiles(Path.Combine(folder, "runs")).SelectMany(File.ReadAllLines)
            .Where(line => line.EndsWith("\"}", StringComparison.Ordinal))]
        : [];

    /// <summary>The rows of runs.csv without the columns that depend on the machine.</summary>
    public static string[] Untimed(string folder) =>
        [.. File.ReadLines(Path.Combine(folder, "runs.csv")).Skip(1).Select(line => string.Join(',', line.Split(',')[..9]))];
}
