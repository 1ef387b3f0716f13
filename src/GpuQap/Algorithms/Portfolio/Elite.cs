using GpuQap.Engines;
using GpuQap.Kernels;
using GpuQap.Kernels.Chains;
using GpuQap.Scheduling;

namespace GpuQap.Algorithms.Portfolio;

/// <summary>The best distinct solutions of all methods, which are bred with each other in rounds of their own.</summary>
internal sealed class Elite(QapModel model, Func<Evolution> leader) : Method
{
    private readonly Population population = new();
    private long fruitlessChildren;

    public override ChainBatch Batch => leader().Batch;

    public override long SetupWork => leader().SetupWork;

    /// <summary>How much breeding the elite still promises, from 1 after a new member towards 0.</summary>
    public double Promise => population.Members.Count < 2 ? 0 : 1 / (1 + fruitlessChildren / (double)(population.Members.Count * population.Members.Count));

    public void Offer(ReadOnlySpan<int> assignment, long cost)
    {
        long worst = population.Members.Count < 24 ? long.MaxValue : population.Members[^1].Cost;
        if (population.Admit(assignment, cost, 24, (int)(0.1 * model.Size)) && cost < worst)
            fruitlessChildren = 0;
    }

    public override void StartRound(ref RandomStream random)
    {
        Evolution evolution = leader();
        for (int chain = 0; chain < Batch.Count; chain++)
        {
            int[] child = population.Breed(model, evolution.Improver.CohesiveShare, 2 + model.Size / 10, ref random);
            evolution.Improver.Start(chain, child, evolution.CurrentEpoch);
        }
    }

    public override void EndRound(Elite elite)
    {
        ChainBatch batch = Batch;
        fruitlessChildren += batch.Count;
        for (int chain = 0; chain < batch.Count; chain++)
            Offer(batch[chain].Best, batch[chain].State.BestCost);
    }

    public override void Persist(StateStore store)
    {
        store.Value(ref fruitlessChildren);
        Member.Persist(population.Members, store);
    }
}
