using CsCheck;
using GpuQap.Experiments.Indicators;

namespace GpuQap.Experiments.Tests.Indicators;

/// <summary>Point sets for tests. Coordinates come from a few integers, so that ties and repeats are common.</summary>
internal static class Points
{
    public static Gen<double[][]> OnGrid(int objectives, int most, int side = 6) =>
        Gen.Int[1, side].Select(value => (double)value).Array[objectives].Array[1, most];

    public static PointSet Set(params double[][] points) => new(points[0].Length, [.. points.SelectMany(point => point)]);

    public static double[][] Rows(this PointSet set) => [.. set.Values.ToArray().Chunk(set.Objectives)];

    public static bool Attains(this double[][] set, double[] goal) =>
        set.Any(point => point.Zip(goal).All(pair => pair.First <= pair.Second));

    /// <summary>Checks a property on the same random cases every time.</summary>
    public static void ForAll<T>(this Gen<T> generator, int cases, Action<T> check)
    {
        var random = new PCG(1, 2024);
        for (int i = 0; i < cases; i++)
            check(generator.Generate(random, null, out _));
    }
}
