namespace GpuQap.Problems;

/// <summary>
/// Where a problem's facilities may go. What the pins leave is numbered afresh for the search: the free facilities in order,
/// then one without flows for each spare location; and the free locations in order.
/// </summary>
internal sealed class Placements
{
    private readonly QapProblem problem;
    private readonly HashSet<(int, int)>? forbidden;

    /// <exception cref="InputException">No assignment keeps all the pins and bans.</exception>
    public Placements(QapProblem problem)
    {
        this.problem = problem;
        PinOf = Filled(problem.Size);
        int[] holder = Filled(problem.LocationCount);
        if (problem.Pins.Count + problem.Forbidden.Count > 0)
        {
            CheckRanges();
            forbidden = [.. problem.Forbidden];
            PlacePins(holder);
        }
        FreeFacilities = Unset(PinOf);
        FreeLocations = Unset(holder);
        if (problem.Forbidden.Count > 0)
            Bans = FreeBans();
    }

    /// <summary>Each facility's pinned location, or -1.</summary>
    public int[] PinOf { get; }

    public int[] FreeFacilities { get; }

    public int[] FreeLocations { get; }

    /// <summary>The bans that the pins have not settled, in the search's numbering; null when there are none.</summary>
    public Bans? Bans { get; }

    public int[] ToUser(ReadOnlySpan<int> assignment)
    {
        int[] repaired = assignment.ToArray(), places = (int[])PinOf.Clone();
        Bans?.Repair(repaired);
        for (int i = 0; i < FreeFacilities.Length; i++)
            places[FreeFacilities[i]] = FreeLocations[repaired[i]];
        return places;
    }

    public int[] FromUser(IReadOnlyList<int> assignment)
    {
        int[] places = CheckedCopy(assignment);
        if (Breaches(places) is [string breach, ..])
            throw new InputException($"The starting assignment is not allowed: {breach}.");
        int[] taken = [.. FreeFacilities.Select(facility => Array.BinarySearch(FreeLocations, places[facility]))];
        return [.. taken, .. Enumerable.Range(0, FreeLocations.Length).Except(taken)];
    }

    /// <summary>A copy of an assignment that gives every facility a location of its own.</summary>
    public int[] CheckedCopy(IReadOnlyList<int> assignment)
    {
        ArgumentNullException.ThrowIfNull(assignment);
        if (assignment.Count != problem.Size)
            throw new InputException($"The assignment places {assignment.Count} facilities, and the problem has {problem.Size}.");
        int[] places = new int[problem.Size], holder = Filled(problem.LocationCount);
        for (int i = 0; i < places.Length; i++)
        {
            int place = places[i] = assignment[i];
            if ((uint)place >= holder.Length)
                throw new InputException($"The assignment puts {Facility(i)} at {place}, outside 0 to {holder.Length - 1}.");
            if (holder[place] >= 0)
                throw new InputException(
                    $"The assignment puts both {Facility(holder[place])} and {Facility(i)} at {Location(place)}.");
            holder[place] = i;
        }
        return places;
    }

    /// <summary>A description of each pin or ban that an assignment breaks.</summary>
    public List<string> Breaches(IReadOnlyList<int> places)
    {
        List<string> breaches = [];
        for (int i = 0; forbidden is not null && i < places.Count; i++)
        {
            if (PinOf[i] >= 0 && PinOf[i] != places[i])
                breaches.Add($"{Facility(i)} is at {Location(places[i])} but pinned to {Location(PinOf[i])}");
            else if (forbidden.Contains((i, places[i])))
                breaches.Add($"{Facility(i)} is at {Location(places[i])}, which is forbidden to it");
        }
        return breaches;
    }

    private void CheckRanges()
    {
        foreach ((int facility, int location) in problem.Pins.Concat(problem.Forbidden))
        {
            if ((uint)facility >= problem.Size || (uint)location >= problem.LocationCount)
            {
                throw new InputException($"The pin or ban ({facility}, {location}) is outside the problem: facilities are " +
                    $"0 to {problem.Size - 1} and locations 0 to {problem.LocationCount - 1}.");
            }
        }
    }

    private void PlacePins(int[] holder)
    {
        foreach ((int facility, int location) in problem.Pins)
        {
            string? conflict =
                PinOf[facility] >= 0 && PinOf[facility] != location ? $"it is also pinned to {Location(PinOf[facility])}"
                : holder[location] >= 0 && holder[location] != facility ? $"{Facility(holder[location])} is pinned there too"
                : forbidden!.Contains((facility, location)) ? "that location is forbidden to it"
                : null;
            if (conflict is not null)
                throw new InputException($"No assignment can pin {Facility(facility)} to {Location(location)}: {conflict}.");
            (PinOf[facility], holder[location]) = (location, facility);
        }
    }

    private Bans? FreeBans()
    {
        (int Facility, int Location)[] pairs = [.. forbidden!
            .Select(ban => (Array.BinarySearch(FreeFacilities, ban.Item1), Array.BinarySearch(FreeLocations, ban.Item2)))
            .Where(ban => ban is ( >= 0, >= 0))];
        if (pairs.Length == 0)
            return null;
        var bans = new Bans(FreeLocations.Length, pairs);
        int[] trial = [.. Enumerable.Range(0, FreeLocations.Length)];
        if (bans.Repair(trial) is not { } crowded)
            return bans;
        string facilities = SafeText.Some([.. crowded.Select(i => Facility(FreeFacilities[i]))]);
        string locations = SafeText.Some([.. crowded.Skip(1).Select(i => Location(FreeLocations[trial[i]]))]);
        throw new InputException("No assignment keeps all the pins and bans: " + (crowded.Count == 1
            ? $"they leave no location for {facilities}."
            : $"{crowded.Count} facilities ({facilities}) are left with only {crowded.Count - 1} location(s) ({locations})."));
    }

    private string Facility(int i) => problem.FacilityNames is { } names ? SafeText.Quote(names[i]) : $"facility {i}";

    private string Location(int l) => problem.LocationNames is { } names ? SafeText.Quote(names[l]) : $"location {l}";

    private static int[] Filled(int length)
    {
        int[] values = new int[length];
        Array.Fill(values, -1);
        return values;
    }

    private static int[] Unset(int[] values)
    {
        List<int> unset = [];
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] < 0)
                unset.Add(i);
        }
        return unset.ToArray();
    }
}
