namespace GpuQap.Kernels.Chains;

/// <summary>
/// The sizes of an <see cref="AgentModel"/>, and where each row of its tables starts. A constraint is a resource at an agent,
/// numbered resource·Agents + agent.
/// </summary>
internal struct AgentShape(int jobs, int agents, int resources, int terms)
{
    /// <summary>What every assignment costs before its fields are added.</summary>
    public long Offset;

    /// <summary>The linear cost of a forbidden agent, which no other part of a move makes up for.</summary>
    public long Barred;

    public int Jobs = jobs, Agents = agents, Resources = resources, Terms = terms;

    /// <summary>The bits of fraction in the tables' costs.</summary>
    public int CostShift;

    public int Constraints = resources * agents;

    /// <summary>The agent of a job that is not placed yet. Its distances are 0.</summary>
    public readonly int Nowhere => Agents;

    public readonly int Length => Most(Agents);

    public readonly int Linear(int agent) => agent * Jobs;

    public readonly int Demands(int constraint) => (Agents + constraint) * Jobs;

    public readonly int Flows(int term, int job) => (Agents + Constraints + term * Jobs + job) * Jobs;

    public readonly int Distances(int term, int agent) => Flows(Terms, 0) + (term * (Agents + 1) + agent) * Agents;

    public readonly int PairDistances(int agent) => Distances(Terms, Terms > 0 ? agent : 0);

    public readonly int Capacity(int constraint) => PairDistances(Agents) + constraint;

    public readonly int Least(int agent) => Capacity(Constraints) + agent;

    public readonly int Most(int agent) => Least(Agents) + agent;
}
