using System.Runtime.CompilerServices;
using GpuQap.Kernels;
using GpuQap.Kernels.Chains;
using GpuQap.Problems;

namespace GpuQap.Algorithms.Portfolio;

/// <summary>Good solutions, best first, of which no two are close.</summary>
internal sealed class Population
{
    public List<Member> Members { get; } = [];

    /// <summary>
    /// Takes a solution unless a member within the spacing is as good. It replaces the members within the spacing, or else the worst.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public bool Admit(ReadOnlySpan<int> assignment, long cost, int capacity, int spacing)
    {
        if (Members.Count >= capacity && cost > Members[^1].Cost)
            return false;
        int place = 0;
        for (; place < Members.Count && Members[place].Cost <= cost; place++)
        {
            if (Permutations.Distance(Members[place].Assignment, assignment) <= spacing)
                return false;
        }
        for (int worse = Members.Count - 1; worse >= place; worse--)
        {
            if (Permutations.Distance(Members[worse].Assignment, assignment) <= spacing)
                Members.RemoveAt(worse);
        }

        // On a plateau the newcomer pushes out an equal, so that the population keeps moving.
        if (Members.Count >= capacity)
            Members.RemoveAt(Members.Count - 1);
        Members.Insert(Math.Min(place, Members.Count), new Member(assignment.ToArray(), cost));
        return true;
    }

    /// <summary>A child of two random members, mutated until it is at least some way from both.</summary>
    [MethodImpl(Compile.Hot)]
    public int[] Breed(QapModel model, int cohesiveShare, int leastDistance, ref RandomStream random)
    {
        var parents = new Choice(0, Members.Count == 1 ? 0 : random.Pair(Members.Count));
        bool exchanged = random.Below(2) == 0;
        int[] mother = Members[exchanged ? parents.Low : parents.High].Assignment;
        int[] father = Members[exchanged ? parents.High : parents.Low].Assignment;
        int[] child = random.Chance(cohesiveShare)
            ? Crossovers.Cohesive(mother, father, model.Distances, ref random)
            : Crossovers.Uniform(mother, father, ref random);
        int distance = Math.Min(Permutations.Distance(child, mother), Permutations.Distance(child, father));
        Permutations.Mutate(child, (leastDistance - distance + 1) / 2, ref random);
        return child;
    }
}
