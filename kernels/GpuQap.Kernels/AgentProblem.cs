using GpuQap.Kernels.Chains;

namespace GpuQap.Kernels;

/// <summary>The integers of a generalized problem, from which an <see cref="AgentModel"/> is made.</summary>
/// <param name="Jobs">The number of jobs.</param>
/// <param name="Linear">[job][agent].</param>
/// <param name="Flows">[job][job], or empty. No assignment's cost is further from 0 than 2⁵⁴.</param>
/// <param name="Distances">[agent][agent], or empty.</param>
/// <param name="Demands">[resource][agent][job], each at most 2⁴⁰.</param>
/// <param name="Capacities">[resource][agent], each at most the sum of its demands.</param>
/// <param name="Least">The fewest jobs of each agent.</param>
/// <param name="Most">The most jobs of each agent.</param>
/// <param name="Allows">Whether a job may go to an agent. Each has one that it may.</param>
internal sealed record AgentProblem(
    int Jobs, long[] Linear, long[] Flows, long[] Distances, long[] Demands, long[] Capacities, int[] Least, int[] Most,
    Func<int, int, bool> Allows)
{
    /// <summary>One term serves when either matrix is symmetric, since the other can then be added to its transpose.</summary>
    public int Terms => Flows.Length == 0 ? 0 : IsSymmetric(Distances, Agents) || IsSymmetric(Flows, Jobs) ? 1 : 2;

    private int Agents => Least.Length;

    /// <summary>A job's linear cost, with its flow to itself.</summary>
    public long CostAlone(int job, int agent) =>
        Linear[job * Agents + agent] + (Flows.Length == 0 ? 0 : Flows[job * Jobs + job] * Distances[agent * Agents + agent]);

    public void FillQuadratic(in AgentShape shape, long[] tables)
    {
        if (shape.Terms == 0)
            return;
        bool foldFlows = shape.Terms == 1 && IsSymmetric(Distances, Agents);
        for (int term = 0; term < shape.Terms; term++)
        {
            Fill(tables.AsSpan(shape.Flows(term, 0)), Flows, Jobs, transposed: term == 1, folded: foldFlows);
            Fill(tables.AsSpan(shape.Distances(term, 0)), Distances, Agents, transposed: term == 1,
                folded: shape.Terms == 1 && !foldFlows);
            for (int job = 0; job < Jobs; job++)
                tables[shape.Flows(term, job) + job] = 0;
        }
        for (int one = 0; one < Agents; one++)
        {
            for (int other = 0, row = shape.Distances(0, one); other < Agents; other++)
            {
                int otherRow = shape.Distances(0, other);
                tables[shape.PairDistances(one) + other] =
                    tables[row + other] + tables[otherRow + one] - tables[row + one] - tables[otherRow + other];
            }
        }
    }

    private static void Fill(Span<long> table, long[] matrix, int size, bool transposed, bool folded)
    {
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
            {
                (long entry, long mirror) = (matrix[row * size + column], matrix[column * size + row]);
                table[row * size + column] = folded ? entry + mirror : transposed ? mirror : entry;
            }
        }
    }

    private static bool IsSymmetric(long[] matrix, int size) =>
        Enumerable.Range(0, matrix.Length).All(at => matrix[at] == matrix[at % size * size + at / size]);
}
