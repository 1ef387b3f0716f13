using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace GpuQap.Experiments.Statistics;

/// <summary>Friedman's test with ties, and its least significant difference, as in Conover (1999, section 5.8).</summary>
internal sealed class FriedmanTest
{
    /// <summary>With fewer blocks the chi-squared approximation means little.</summary>
    public const int LeastBlocks = 5;

    private readonly int blockCount;
    private readonly double residualSquares;

    /// <param name="blocks">For each block, every treatment's value. Rank 1 is the lowest.</param>
    public FriedmanTest(IReadOnlyList<double[]> blocks)
    {
        double[][] ranks = [.. blocks.Select(block => block.Ranks())];
        int treatments = blocks[0].Length;
        blockCount = blocks.Count;
        MeanRanks = [.. Enumerable.Range(0, treatments).Select(j => ranks.Average(block => block[j]))];
        double middle = (treatments + 1) / 2.0;
        double totalSquares = ranks.Sum(block => block.Sum(rank => (rank - middle) * (rank - middle)));
        double treatmentSquares = blockCount * MeanRanks.Sum(rank => (rank - middle) * (rank - middle));
        residualSquares = Math.Max(0, totalSquares - treatmentSquares);
        Statistic = totalSquares > 0 ? blockCount * (treatments - 1) * treatmentSquares / totalSquares : 0;
        P = Statistic > 0 ? SpecialFunctions.GammaUpperRegularized((treatments - 1) / 2.0, Statistic / 2) : 1;
    }

    public double[] MeanRanks { get; }

    public double Statistic { get; }

    public double P { get; }

    /// <summary>By how much two mean ranks must differ to count, once the test itself is significant.</summary>
    public double CriticalDifference(double alpha)
    {
        double freedom = (blockCount - 1.0) * (MeanRanks.Length - 1);
        return StudentT.InvCDF(0, 1, freedom, 1 - alpha / 2) * Math.Sqrt(2 * residualSquares / (freedom * blockCount));
    }
}
