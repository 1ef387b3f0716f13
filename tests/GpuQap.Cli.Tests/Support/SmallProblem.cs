namespace GpuQap.Cli.Tests;

/// <summary>Small problem files, with costs worked out here and not by the product.</summary>
internal sealed class SmallProblem
{
    private readonly int size;
    private readonly int[][] matrices;

    public SmallProblem(int size, int seed, int objectives = 1)
    {
        var random = new Random(seed);
        this.size = size;
        matrices = [.. Enumerable.Range(0, objectives + 1)
            .Select(_ => Enumerable.Range(0, size * size).Select(_ => random.Next(50)).ToArray())];
    }

    public int Optimum => AllCosts().Min(costs => costs[0]);

    /// <summary>QAPLIB's layout, or with several objectives that of Knowles and Corne, where the distances come first.</summary>
    public string WriteTo(ScratchFolder folder, string name) => folder.Write(name,
        (matrices.Length == 2 ? $"{size}\n" : $"facilities = {size} objectives = {matrices.Length - 1}\n")
        + string.Join("\n\n",
            matrices.Select(matrix => string.Join('\n', matrix.Chunk(size).Select(row => string.Join(' ', row))))) + "\n");

    /// <summary>The costs of a 0-based assignment.</summary>
    public int[] Costs(int[] place) => matrices.Length == 2
        ? [Cost(matrices[0], matrices[1], place)]
        : [.. matrices.Skip(1).Select(flows => Cost(flows, matrices[0], place))];

    public IEnumerable<int[]> AllCosts() => Permutations([]).Select(Costs);

    /// <summary>The nondominated costs as lines of text, from best to worst in the first objective.</summary>
    public IEnumerable<string> Front()
    {
        int[][] all = [.. AllCosts()];
        return all.Where(b => !all.Any(a => a.Zip(b).All(pair => pair.First <= pair.Second) && !a.SequenceEqual(b)))
            .OrderBy(costs => costs[0]).Select(costs => string.Join(' ', costs)).Distinct();
    }

    private int Cost(int[] flows, int[] distances, int[] place) =>
        flows.Select((flow, at) => flow * distances[place[at / size] * size + place[at % size]]).Sum();

    private IEnumerable<int[]> Permutations(int[] prefix) => prefix.Length == size
        ? [prefix]
        : Enumerable.Range(0, size).Except(prefix).SelectMany(next => Permutations([.. prefix, next]));
}
