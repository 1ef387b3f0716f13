namespace GpuQap;

/// <summary>The entry point: a problem and options in, a verified result out.</summary>
public static class Solver
{
    /// <summary>Searches for the best assignment, or for the nondominated set when there are several objectives.</summary>
    public static SolveResult Solve(
        Problem problem,
        SolveOptions? options = null,
        IProgress<SolveProgress>? progress = null,
        CancellationToken cancellationToken = default) => throw new NotImplementedException();

    /// <summary>Checks all that <see cref="Solve"/> would refuse, without opening a device.</summary>
    internal static void Validate(Problem problem, SolveOptions options) => throw new NotImplementedException();
}
