using System.CommandLine;

namespace GpuQap.Cli;

internal static class Program
{
    private static int Main(string[] arguments)
    {
        var root = new RootCommand("Solves quadratic assignment problems on GPUs and vector CPUs.");
        return root.Parse(arguments).Invoke();
    }
}
