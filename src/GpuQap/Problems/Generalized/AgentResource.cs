using GpuQap.Problems;

namespace GpuQap;

/// <summary>Something that jobs use up and of which each agent has a limited amount, such as time, space or memory.</summary>
public sealed class AgentResource
{
    /// <summary>A resource whose use may depend on the agent.</summary>
    /// <param name="demands">What each job (row) uses at each agent (column). A single column holds for every agent.</param>
    /// <param name="capacities">What each agent has.</param>
    /// <exception cref="InputException">A number is negative, or the columns are not as many as the capacities.</exception>
    public AgentResource(QapMatrix demands, IReadOnlyList<decimal> capacities)
    {
        ArgumentNullException.ThrowIfNull(demands);
        ArgumentNullException.ThrowIfNull(capacities);
        (Demands, Capacities) = (demands, [.. capacities]);
        if (demands.Columns != 1 && demands.Columns != capacities.Count)
            throw new InputException($"The demands are for {demands.Columns} agents, and the capacities for {capacities.Count}.");
        for (int at = 0; at < demands.Count; at++)
            CheckAmount(demands.At(at), "demand");
        foreach (decimal capacity in Capacities)
            CheckAmount(capacity, "capacity");
    }

    /// <summary>A resource of which a job uses the same at every agent.</summary>
    /// <param name="demands">What each job uses.</param>
    /// <param name="capacities">What each agent has.</param>
    /// <exception cref="InputException">A number is negative.</exception>
    public AgentResource(IReadOnlyList<decimal> demands, IReadOnlyList<decimal> capacities)
        : this(Column(demands), capacities)
    {
    }

    /// <summary>A name for results and messages, or null when the resource is only numbered.</summary>
    public string? Name { get; init; }

    /// <summary>A row for each job, with a column for each agent or one for all.</summary>
    public QapMatrix Demands { get; }

    /// <summary>What each agent has.</summary>
    public IReadOnlyList<decimal> Capacities { get; }

    internal decimal Demand(int job, int agent) => Demands.At(Demands.Columns == 1 ? job : job * Demands.Columns + agent);

    private static QapMatrix Column(IReadOnlyList<decimal> demands)
    {
        ArgumentNullException.ThrowIfNull(demands);
        return QapMatrix.FromDecimals(demands.Count, 1, (job, _) => demands[job]);
    }

    private static void CheckAmount(decimal amount, string what)
    {
        if (amount is < 0 or > long.MaxValue)
            throw new InputException($"The {what} {Number.Format(amount)} {(amount < 0 ? "is negative" : "is beyond 64 bits")}.");
    }
}
