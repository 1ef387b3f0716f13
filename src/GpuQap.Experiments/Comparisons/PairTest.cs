using GpuQap.Experiments.Statistics;

namespace GpuQap.Experiments.Comparisons;

/// <summary>
/// A Wilcoxon test of two algorithms. The numbers are null when the samples are too small to show any difference.
/// </summary>
/// <param name="First">One algorithm.</param>
/// <param name="Second">The other.</param>
/// <param name="Statistic">See <see cref="RankTest"/>.</param>
/// <param name="P">The two-sided p-value.</param>
/// <param name="AdjustedP">The p-value after Holm's correction over all the pairs tested.</param>
/// <param name="Better">The better algorithm, when the adjusted p-value is below the significance level.</param>
internal sealed record PairTest(string First, string Second, double? Statistic, double? P, double? AdjustedP, string? Better)
{
    public static PairTest[] RankSums(string[] names, double[][] scores, double alpha, List<string> notes) =>
        AllPairs(names, (i, j) => RankTests.RankSum(scores[i], scores[j]), alpha, "runs for a rank-sum test", notes);

    public static PairTest[] SignedRanks(string[] names, double[][] scores, double alpha, List<string> notes) =>
        AllPairs(names, (i, j) => RankTests.SignedRank(scores[i], scores[j]), alpha, "blocks for a signed-rank test", notes);

    private static PairTest[] AllPairs(string[] names, Func<int, int, RankTest> test, double alpha, string what,
        List<string> notes)
    {
        var pairs = (from i in Enumerable.Range(0, names.Length)
                     from j in Enumerable.Range(i + 1, names.Length - i - 1)
                     select (First: names[i], Second: names[j], Test: test(i, j))).ToArray();
        RankTest[] possible = [.. pairs.Select(pair => pair.Test).Where(result => result.LeastP < alpha)];
        if (possible.Length < pairs.Length)
            notes.Add(FormattableString.Invariant($"Too few {what}: no outcome could be significant at {alpha}. Add more."));
        else if (possible.Length > 1 && possible.Min(result => result.LeastP) * possible.Length >= alpha)
            notes.Add($"Too few {what} to survive the correction for {possible.Length} pairs. Add more, "
                + "or compare fewer algorithms.");
        var adjusted = new Queue<double>(RankTests.Holm([.. possible.Select(result => result.P)]));
        return Array.ConvertAll(pairs, pair =>
        {
            if (pair.Test.LeastP >= alpha)
                return new PairTest(pair.First, pair.Second, null, null, null, null);
            double p = adjusted.Dequeue();
            string? better = p >= alpha ? null : pair.Test.FirstIsLower ? pair.First : pair.Second;
            return new PairTest(pair.First, pair.Second, pair.Test.Statistic, pair.Test.P, p, better);
        });
    }
}
