namespace GpuQap.Formats;

/// <summary>
/// A generalized problem given as spreadsheets: the tables of a QAP, all optional, with capacities and demands.
/// </summary>
/// <param name="Costs">The flows, the distances or coordinates, the linear costs, and how to read tables.</param>
/// <param name="Capacities">The table of the agents' limits.</param>
/// <param name="Demands">The tables of the jobs' demands.</param>
internal sealed record GeneralizedTables(ProblemTables Costs, string Capacities, IReadOnlyList<string> Demands)
{
    private bool HasDistances => (Costs.Distances ?? Costs.Coordinates) is not null;

    public GeneralizedProblem Load(ICollection<string> notes)
    {
        CheckParts();
        var reader = new TableReader(new TableOptions(Costs.DecimalMark, Costs.Layout), notes);
        (Labels? placed, QapMatrix? distances, _) = HasDistances ? Costs.ReadLocations(reader) : default;
        ColumnTable limits = reader.ReadCapacities(Capacities, placed);
        Labels agents = placed ?? limits.RowNames;
        var capacities = new CapacityTable(limits, agents);
        Table? flows = Costs.Flows is [string flowSource] ? reader.Read(flowSource, TableRole.Flows) : null;
        // A list of flows leaves out the jobs that have none.
        Labels? known = (flows as MatrixTable)?.RowNames;
        Table? costs = Costs.Costs is [string costSource] ? reader.Read(costSource, TableRole.Costs, known, agents) : null;
        var demands = new DemandTables(Demands, capacities, agents, known ?? (costs as MatrixTable)?.RowNames, reader, notes);
        reader.CheckLayoutUsed();

        Labels jobs = known ?? new[] { costs, flows }.OfType<Table>().Select(table => (Names: table.RowNames, table.IsLabelled))
            .Concat(demands.JobNames).MaxBy(table => (table.Names.Count, table.IsLabelled, !table.Names.IsUnordered)).Names;
        (QapMatrix? costMatrix, QapMatrix? flowMatrix) = (costs?.Arrange(jobs, agents), flows?.Arrange(jobs, jobs));
        AgentResource[] resources = demands.Resources(jobs);
        return InputFile.Blaming(string.Join(", ", [.. Costs.Flows, .. Costs.Costs, Capacities]), () =>
            new GeneralizedProblem(costMatrix, resources, flowMatrix, distances)
            {
                Name = ProblemFile.NameOf(SheetFile.Split(Costs.Flows.Concat(Costs.Costs).First()).Path),
                FacilityNames = jobs.Names,
                LocationNames = agents.Names,
                Maximize = Costs.Maximize,
                MinJobs = capacities.MinJobs?.Select(bound => bound ?? 0).ToArray(),
                MaxJobs = capacities.MaxJobs?.Select(bound => bound ?? jobs.Count).ToArray(),
            }.Checked());
    }

    private void CheckParts()
    {
        if (Costs.Flows.Count > 1 || Costs.Costs.Count > 1)
            throw new InputException("A problem with capacities has one objective. Give --flows and --costs at most once each.");
        if (Costs.Flows.Count + Costs.Costs.Count == 0)
            throw new InputException(
                "There is nothing to minimise. Give --costs, or --flows with --distances or --coordinates, or both.");
        if (Costs.Flows.Count > 0 != HasDistances || Costs is { Distances: not null, Coordinates: not null })
            throw new InputException(
                "Flows go with either --distances or --coordinates. Give both kinds of table, or only --costs.");
    }
}
