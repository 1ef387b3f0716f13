namespace GpuQap.Experiments.Batches;

/// <summary>A finished run. Its result holds the seed, parameters, devices, trace and solutions.</summary>
/// <param name="Instance">The instance's name in the plan.</param>
/// <param name="Configuration">The algorithm and the parameters that the plan set.</param>
/// <param name="Setup">See <see cref="BatchPlan.SetupOf"/>.</param>
/// <param name="Result">What the search returned.</param>
internal sealed record RunRecord(string Instance, Configuration Configuration, string Setup, SolveResult Result)
{
    public string Version { get; init; } = ProductVersion.Text;

    /// <summary>The threads that the cpu device was allowed.</summary>
    public int? Threads { get; init; }

    public RunKey Key => new(Instance, Configuration.Label, Result.Seed);

    /// <summary>When the run first had a feasible cost as good as the goal; null when it never did.</summary>
    public TracePoint? Reached(decimal goal, bool maximize)
    {
        bool Reaches(decimal cost) => maximize ? cost >= goal : cost <= goal;
        if (!Result.Best.IsFeasible || !Reaches(Result.Best.Cost))
            return null;
        foreach (TracePoint point in Result.Trace)
        {
            if (Reaches(point.Cost))
                return point;
        }
        return new TracePoint(Result.TimeToBest, Result.Moves, Result.Best.Cost, 1);
    }
}
