namespace GpuQap.Problems;

/// <summary>The constraints that a search never breaks: pins, bans, and the bounds on each agent's number of jobs.</summary>
internal sealed class AgentRules
{
    private readonly GeneralizedProblem problem;
    private readonly int[] pinOf;
    private readonly HashSet<(int, int)> forbidden;

    /// <exception cref="InputException">The pins contradict each other or a ban.</exception>
    public AgentRules(GeneralizedProblem problem)
    {
        (this.problem, forbidden) = (problem, [.. problem.Forbidden]);
        Least = [.. problem.MinJobs ?? new int[Agents]];
        Most = [.. Enumerable.Range(0, Agents).Select(agent => Math.Min(Jobs, problem.MaxJobs?[agent] ?? Jobs))];
        pinOf = [.. Enumerable.Repeat(-1, Jobs)];
        foreach ((int job, int agent) in problem.Pins)
        {
            if (!Allows(job, agent))
            {
                throw new InputException($"No assignment can pin {Job(job)} to {Agent(agent)}: " +
                    (pinOf[job] >= 0 ? $"it is also pinned to {Agent(pinOf[job])}." : "that agent is forbidden to it."));
            }
            pinOf[job] = agent;
        }
    }

    public int Jobs => problem.Size;

    public int Agents => problem.LocationCount;

    public int[] Least { get; }

    public int[] Most { get; }

    public bool Allows(int job, int agent) =>
        pinOf[job] >= 0 ? pinOf[job] == agent : forbidden.Count == 0 || !forbidden.Contains((job, agent));

    /// <summary>A copy of an assignment that gives every job an agent.</summary>
    public int[] CheckedCopy(IReadOnlyList<int> assignment)
    {
        ArgumentNullException.ThrowIfNull(assignment);
        int[] agents = [.. assignment];
        if (agents.Length != Jobs)
            throw new InputException($"The assignment places {agents.Length} jobs, and the problem has {Jobs}.");
        if (agents.AsSpan().IndexOfAnyExceptInRange(0, Agents - 1) is >= 0 and int job)
            throw new InputException($"The assignment holds {agents[job]} at index {job}, and agents are 0 to {Agents - 1}.");
        return agents;
    }

    /// <summary>A description of each pin or ban that an assignment breaks.</summary>
    public List<string> Breaches(IReadOnlyList<int> agents) =>
    [
        .. Enumerable.Range(0, Jobs).Where(job => !Allows(job, agents[job])).Select(job => pinOf[job] >= 0
            ? $"{Job(job)} is at {Agent(agents[job])} but pinned to {Agent(pinOf[job])}"
            : $"{Job(job)} is at {Agent(agents[job])}, which is forbidden to it"),
    ];

    public int[] Counts(ReadOnlySpan<int> agents)
    {
        int[] counts = new int[Agents];
        foreach (int agent in agents)
            counts[agent]++;
        return counts;
    }

    /// <summary>A job as messages call it: by name, or by its number from 1.</summary>
    public string Job(int job) => problem.FacilityNames is { } names ? SafeText.Quote(names[job]) : $"job {job + 1}";

    public string Agent(int agent) => problem.LocationNames is { } names ? SafeText.Quote(names[agent]) : $"agent {agent + 1}";

    public string Resource(int resource) =>
        problem.Resources[resource].Name is { } name ? SafeText.Quote(name) : $"resource {resource + 1}";
}
