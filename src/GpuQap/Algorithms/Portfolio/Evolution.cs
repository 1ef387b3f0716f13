using System.Runtime.CompilerServices;
using GpuQap.Engines;
using GpuQap.Kernels;
using GpuQap.Kernels.Chains;
using GpuQap.Problems;
using GpuQap.Scheduling;

namespace GpuQap.Algorithms.Portfolio;

/// <summary>
/// A memetic search on islands. An island whose best has stopped improving starts a new epoch from random assignments, more thorough
/// than its last, so that the search suits any length of run without being told it.
/// </summary>
internal sealed class Evolution(QapModel model, Improver improver, int islands, int[]? start) : Method
{
    private readonly Population[] populations = [.. Enumerable.Range(0, islands).Select(_ => new Population())];
    private readonly Epoch[] epochs = new Epoch[islands];
    private readonly int brood = improver.Batch.Count / islands;

    public override ChainBatch Batch => improver.Batch;

    public override long SetupWork => improver.SetupWork;

    public Improver Improver => improver;

    /// <summary>The first island's epoch, which the others' are near.</summary>
    public int CurrentEpoch => epochs[0].Number;

    [MethodImpl(Compile.Hot)]
    public override void StartRound(ref RandomStream random)
    {
        int leastDistance = 2 + (int)(0.1 * model.Size), cohesiveShare = improver.CohesiveShare;
        for (int island = 0; island < islands; island++)
        {
            ref Epoch epoch = ref epochs[island];
            int members = improver.Members(epoch.Number);
            for (int child = 0; child < brood; child++, epoch.Children++)
            {
                int[] assignment = start is not null && epoch is { Number: 0, Children: 0 } ? start
                    : epoch.Children < Math.Max(members, brood) ? Permutations.Random(model.Size, ref random)
                    : populations[island].Breed(model, cohesiveShare, leastDistance, ref random);
                improver.Start(island * brood + child, assignment, epoch.Number);
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    public override void EndRound(Elite elite)
    {
        int spacing = (int)(0.1 * model.Size);
        for (int island = 0; island < islands; island++)
        {
            ref Epoch epoch = ref epochs[island];
            Population population = populations[island];
            int members = improver.Members(epoch.Number);
            long best = population.Members.Count == 0 ? long.MaxValue : population.Members[0].Cost;
            for (int child = 0; child < brood; child++)
            {
                ChainRecord record = Batch[island * brood + child];
                population.Admit(record.Best, record.State.BestCost, members, spacing);
            }

            if (population.Members[0].Cost < best)
                epoch.ChildrenAtBest = epoch.Children;
            if (epoch.Children - epoch.ChildrenAtBest > (long)improver.Patience * members)
            {
                elite.Offer(population.Members[0].Assignment, population.Members[0].Cost);
                population.Members.Clear();
                epoch = new Epoch { Number = Math.Min(epoch.Number + 1, 1000) };
            }
        }
    }

    public override void Persist(StateStore store)
    {
        store.Values<Epoch>(epochs);
        foreach (Population population in populations)
            Member.Persist(population.Members, store);
    }

    private struct Epoch
    {
        public long Children;
        public long ChildrenAtBest;
        public int Number;
    }
}
