using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace GpuQap.Cli.Tests.Commands;

public sealed class IndicatorsCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public void Every_published_hypervolume_and_epsilon_is_matched()
    {
        string root = Needs.Shared("data/indicators");
        string FileOf(string input, string name) => input.StartsWith('[')
            ? folder.Write(name,
                string.Join('\n', Regex.Matches(input, @"\((.*?)\)").Select(point => point.Groups[1].Value.Replace(',', ' '))))
            : Path.Combine(root, input);
        string[][] rows = [.. File.ReadLines(Path.Combine(root, "expected.tsv")).Skip(1).Select(line => line.Split('\t'))
            .Where(row => row[0] != "eaf")];
        Assert.NotEmpty(rows);
        foreach (string[] row in rows)
        {
            var options = row[2].Split("; ").SelectMany(option => option.Split(' ', 2) switch
            {
                ["ref", var point] => ["--reference-point", point.Replace(' ', ',')],
                ["reference", var set] => ["--reference-set", FileOf(set, "reference.txt")],
                ["union"] => ["--union"],
                ["MAXIMISE"] => ["--maximize"],
                _ => Array.Empty<string>(),
            });
            JsonElement json = Gpuqap.Run(["indicators", FileOf(row[1], "set.txt"), .. options, "--json"]).Succeeds().Json;
            string[] fields = row[0] == "hv" ? ["hypervolume"] : ["epsilonAdditive", "epsilonMultiplicative"];
            Assert.Equal(row[3].Split(' ').Select(value => double.Parse(value, CultureInfo.InvariantCulture)),
                fields.SelectMany(field => json.GetProperty(field).EnumerateArray()).Select(value => value.GetDouble()),
                (expected, actual) => Math.Abs(expected - actual) <= 1e-13 * expected);
        }
    }

    [Fact]
    public void Each_run_gets_a_value_against_the_best_of_all()
    {
        JsonElement json = Gpuqap.Run("indicators", folder.Write("runs.txt", "1 3\n3 1\n\n2 4\n"), "--reference-point", "5,5",
            "--json").Succeeds().Json;
        double[] Values(string field) => json.GetProperty(field).Deserialize<double[]>();
        Assert.Equal([12, 3], Values("hypervolume"));
        Assert.Equal([0, 3], Values("epsilonAdditive"));
        Assert.Equal([1, 4], Values("epsilonMultiplicative"));
        Assert.Equal([0, 1], Values("epsilonNormalized"));
        Assert.Equal([0, (Math.Sqrt(2) + 3) / 2], Values("igdPlus"));
    }

    [Fact]
    public void Mismatched_dimensions_and_empty_sets_are_refused()
    {
        string two = folder.Write("two.txt", "1 2\n"), three = folder.Write("three.txt", "1 2 3\n");
        Gpuqap.Run("indicators", two, "--reference-point", "5,5,5").Exits(2, "3 value(s)", "2 objective(s)");
        Gpuqap.Run("indicators", two, "--reference-point", "5,5 5,5").Exits(2, "--reference-point");
        Gpuqap.Run("indicators", two, "--reference-set", three).Exits(2, "--reference-set has 3");
        Gpuqap.Run("indicators", two, three).Exits(2, "three.txt: has 3 objective(s)");
        Gpuqap.Run("indicators", folder.Write("empty.txt", "\n")).Exits(2, "holds no points");
        Gpuqap.Run("indicators", two, "--reference-point", "1,1").Exits(0, "add no hypervolume");
    }
}
