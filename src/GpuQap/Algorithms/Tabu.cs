using GpuQap.Kernels.Chains;

namespace GpuQap.Algorithms;

/// <summary>
/// Robust tabu search with the tenure of López-Ibáñez, Paquete and Stützle (2006); the chains are <see cref="TabuSearch"/>.
/// </summary>
internal static class Tabu
{
    private static readonly Parameter LeastTenure =
        Parameter.Number("tenure-min", 0.9, 0, 100, "The shortest tenure, in multiples of n.");
    private static readonly Parameter MostTenure =
        Parameter.Number("tenure-max", 1.1, 0, 100, "The longest tenure, in multiples of n.");

    private static readonly Parameter TenurePeriod =
        Parameter.Number("tenure-period", 2.2, 0, 1000, "The moves between draws of the tenure, in multiples of n.");

    private static readonly Parameter Aspiration = Parameter.Number(
        "aspiration", 5, 0, 1000, "Force a move to a placement unused for this many times n² moves; 0 or off turns that off.")
        with
    { Choices = ["off"] };

    public static Algorithm Entry { get; } = new()
    {
        Name = "tabu",
        Summary = "Robust tabu search (Taillard 1991).",
        IterationUnit = "moves per chain",
        Parameters = [LeastTenure, MostTenure, TenurePeriod, Aspiration],
        Ranges = [(LeastTenure, MostTenure)],
        Create = (context, settings) =>
            IndependentChains.OnDeltaMatrix(context, Chain(settings, context.Problem.Size, context.Iterations)),
    };

    /// <summary>A run with the default settings, for methods that use tabu search as their local search.</summary>
    public static TabuSearch Chain(int size, long moves) => Chain(Settings.Defaults(Entry), size, moves);

    private static TabuSearch Chain(Settings settings, int size, long moves) => new()
    {
        Moves = moves,
        Rule = TabuRule.Placements,
        LeastTenure = settings.Times(LeastTenure, size),
        MostTenure = settings.Times(MostTenure, size),
        TenurePeriod = settings.Times(TenurePeriod, size),
        Horizon = settings.Text(Aspiration) == "off" ? 0 : settings.Times(Aspiration, (double)size * size, least: 0),
    };
}
