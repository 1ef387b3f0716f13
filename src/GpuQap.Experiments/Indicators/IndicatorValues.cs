namespace GpuQap.Experiments.Indicators;

/// <summary>What indicators are measured against, in the user's own signs. What is left out comes from the sets.</summary>
internal sealed record IndicatorReferences(double[]? Point = null, PointSet? Set = null);

/// <summary>Every indicator of some sets, a value per set. One that has no meaning here is null, and a note says why.</summary>
internal sealed record IndicatorValues(double[] ReferencePoint, double[] Hypervolume, IReadOnlyList<string> Notes)
{
    public double[]? EpsilonAdditive { get; private init; }

    public double[]? EpsilonMultiplicative { get; private init; }

    public double[]? EpsilonNormalized { get; private init; }

    public double[]? IgdPlus { get; private init; }

    /// <param name="sets">Minimised, so negated already where <paramref name="maximized"/> holds.</param>
    /// <param name="maximized">Whether the user's objectives, and so the references, are maximised.</param>
    /// <param name="references">The reference point and set, where the user gave them.</param>
    public static IndicatorValues Measure(IReadOnlyList<PointSet> sets, bool maximized, IndicatorReferences references)
    {
        int objectives = sets[0].Objectives;
        if (references.Point is { } given && given.Length != objectives)
            throw new InputException(
                $"--reference-point has {given.Length} value(s), but the points have {objectives} objective(s).");
        if (references.Set is { } set && set.Objectives != objectives)
            throw new InputException($"--reference-set has {set.Objectives} objective(s), but the points have {objectives}.");

        var notes = new List<string>();
        PointSet? reference = references.Set?.NegatedIf(maximized);
        var all = PointSet.Union(reference is null ? sets : [.. sets, reference]);
        (double[] lower, double[] upper) = all.Bounds();
        double[] ranges = [.. upper.Zip(lower, (high, low) => high - low)];
        double[] Signed(double[] point) => [.. point.Select(value => maximized ? 0 - value : value)];
        double[] corner = references.Point is null ? Indicators.Hypervolume.ReferenceBeyond(all) : Signed(references.Point);
        if (references.Point is null)
        {
            notes.Add("The reference point lies a tenth of each objective's range beyond the worst value. Give --reference-point "
                + "for hypervolumes that can be compared with other results.");
        }
        int outside = sets.Sum(points => points.Count - Indicators.Hypervolume.Inside(points, corner).Count);
        if (outside > 0)
        {
            notes.Add($"{outside} of {sets.Sum(points => points.Count)} points are not {(maximized ? "above" : "below")} the "
                + "reference point in every objective, and add no hypervolume.");
        }
        double[] volumes = Each(sets, points => Indicators.Hypervolume.Of(points, corner));
        var values = new IndicatorValues(Signed(corner), volumes, notes);

        if (reference is null && sets.Count == 1)
        {
            notes.Add("Epsilon and IGD+ need --reference-set, or a second set to compare with.");
            return values;
        }
        if (reference is null)
            notes.Add("The reference set for epsilon and IGD+ is the nondominated union of all the sets.");
        else if (reference.Count - reference.Front.Count is > 0 and var redundant)
            notes.Add($"{redundant} point(s) of the reference set are dominated or repeated. They count in IGD+.");
        reference ??= PointSet.Union([.. sets.Select(points => points.Front)]).Front;
        bool positive = maximized ? upper.Max() < 0 : lower.Min() > 0;
        if (!positive)
            notes.Add("The multiplicative epsilon is left out: it needs every value to be positive.");
        Epsilon[] epsilons = [.. sets.Select(points => new Epsilon(points))];
        return values with
        {
            EpsilonAdditive = Each(epsilons, epsilon => epsilon.Additive(reference.Front)),
            EpsilonMultiplicative = positive ? Each(epsilons, epsilon => epsilon.Multiplicative(reference.Front)) : null,
            EpsilonNormalized = Each(epsilons, epsilon => epsilon.Normalized(reference.Front, ranges)),
            IgdPlus = Each(sets, points => Indicators.IgdPlus.Of(points, reference)),
        };
    }

    private static double[] Each<T>(IEnumerable<T> sets, Func<T, double> indicator)
    {
        double[] values = [.. sets.Select(indicator)];
        return values.All(double.IsFinite)
            ? values
            : throw new InputException("An indicator is too large for a 64-bit number. Scale the objectives down.");
    }
}
