using System.Text.RegularExpressions;

namespace GpuQap.Cli.Tests;

public class ReadmeTests
{
    private static readonly string Root = Needs.RepositoryRoot;

    [Fact]
    public void Every_example_runs_and_writes_what_it_names()
    {
        using var scratch = new ScratchFolder();
        string[] outputs = ["best.sln", "clinic.html", "front.csv", "runs"];
        string Resolved(string word) => word.StartsWith("instances/", StringComparison.Ordinal) ? Path.Combine(Root, word)
            : outputs.Contains(word) ? scratch.PathOf(word)
            : word;

        foreach (string line in File.ReadLines(Path.Combine(Root, "README.md")))
        {
            if (line.StartsWith("gpuqap ", StringComparison.Ordinal))
                Gpuqap.Run([.. line.Split(' ').Skip(1).Select(Resolved)]).Succeeds();
        }
        Assert.Equal(
            outputs, Directory.GetFileSystemEntries(scratch.Root).Select(Path.GetFileName).Order(StringComparer.Ordinal));
    }

    [Fact]
    public void Every_link_in_the_manual_leads_to_a_file()
    {
        string[] pages = [Path.Combine(Root, "README.md"), .. Directory.GetFiles(Path.Combine(Root, "docs"), "*.md")];
        IEnumerable<string> targets = pages.SelectMany(page => Regex.Matches(File.ReadAllText(page), @"\]\((?!https:)([^)#]+)")
            .Select(link => Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value)));
        Assert.All(targets, target => Assert.True(Path.Exists(target), target));
    }
}
