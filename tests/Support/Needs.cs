namespace GpuQap.TestSupport;

/// <summary>
/// What a test needs from the machine. Its absence skips the test with a reason, except in CI, where it fails it.
/// </summary>
internal static class Needs
{
    public static string RepositoryRoot { get; } = FindRoot();

    public static void That(bool present, string what)
    {
        if (Environment.GetEnvironmentVariable("CI") == "true")
            Assert.True(present, $"CI needs {what}");
        Skip.IfNot(present, $"needs {what}");
    }

    /// <summary>A path inside the benchmark material beside the repository, such as data/qaplib/nug12.dat.</summary>
    public static string Shared(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", relativePath));
        That(Path.Exists(path), $"the public benchmark data ({relativePath})");
        return path;
    }

    /// <summary>The full path of a program on PATH.</summary>
    public static string Program(string name)
    {
        string found = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        That(found != null, $"{name} on PATH");
        return found;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "GpuQap.sln")))
            folder = folder.Parent;
        return folder.FullName;
    }
}
