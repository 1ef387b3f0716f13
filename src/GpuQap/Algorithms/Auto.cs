namespace GpuQap.Algorithms;

/// <summary>The default algorithm.</summary>
internal static class Auto
{
    public static Algorithm Entry { get; } = new()
    {
        Name = "auto",
        Summary = "The best method for the problem, with no settings.",
        IterationUnit = "rounds",
        Create = (context, _) => IndependentChains.OnDeltaMatrix(
            context, Tabu.Chain(context.Problem.Size, Math.Min(context.Iterations, int.MaxValue) * 10 * context.Problem.Size)),
    };
}
