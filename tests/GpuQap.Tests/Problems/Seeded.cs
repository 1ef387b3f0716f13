using CsCheck;

namespace GpuQap.Tests.Problems;

internal static class Seeded
{
    /// <summary>Checks a property on the same random seeds in every run, and names the seed that fails.</summary>
    public static void Check(int count, Action<int> property) => Gen.Int.Array[count].Sample(seeds =>
    {
        foreach (int seed in seeds)
        {
            Exception failure = Record.Exception(() => property(seed));
            Assert.True(failure is null, $"seed {seed}: {failure}");
        }
    }, seed: "0000000000a1", iter: 1, threads: 1, print: _ => "");
}
