namespace GpuQap.Experiments.Landscapes;

/// <summary>The distinct assignments of the best cost seen, with all that swaps of no cost lead to from them.</summary>
internal sealed class OptimumSet(SearchSpace space)
{
    public const int Most = 5000;

    private readonly HashSet<Position> known = new(space);
    private readonly List<Position> members = [];
    private int explored;

    public IReadOnlyList<Position> Members => members;

    public long Cost => members[0].Cost;

    public bool IsFull => members.Count == Most;

    /// <summary>Whether every member's swaps have been tried.</summary>
    public bool IsClosed => explored == members.Count;

    /// <returns>Whether the set changed.</returns>
    public bool Add(IEnumerable<Position> positions)
    {
        bool changed = false;
        foreach (Position position in positions)
            changed |= Add(position);
        return changed;
    }

    /// <summary>Tries the swaps of up to so many members.</summary>
    public void ExplorePlateaus(int budget)
    {
        while (budget-- > 0 && !IsClosed && !IsFull)
        {
            Position from = members[explored++];
            foreach ((int first, int second, long cost) in space.Neighbours(from).Where(neighbour => neighbour.Cost <= Cost))
            {
                int[] swapped = [.. from.Assignment];
                (swapped[first], swapped[second]) = (swapped[second], swapped[first]);
                Add(new Position(swapped, cost));
            }
        }
    }

    private bool Add(Position position)
    {
        if (members.Count > 0 && position.Cost < Cost)
        {
            known.Clear();
            members.Clear();
            explored = 0;
        }
        if ((members.Count > 0 && position.Cost > Cost) || IsFull || !known.Add(position))
            return false;
        members.Add(position);
        return true;
    }
}
