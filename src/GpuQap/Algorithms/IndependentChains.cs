using GpuQap.Engines;
using GpuQap.Kernels;
using GpuQap.Kernels.Chains;
using GpuQap.Scheduling;

namespace GpuQap.Algorithms;

/// <summary>Chains that each run one search from a start of their own and never meet. Any number of them fit, in waves.</summary>
internal sealed class IndependentChains<TSearch> : QapSearch
    where TSearch : unmanaged
{
    private readonly ChainBatch<TSearch> batch;
    private readonly TSearch search;
    private int started;

    public IndependentChains(SearchContext context, ChainProgram program, TSearch search)
        : base(context)
    {
        this.search = search;
        batch = context.CreateBatch<TSearch>(program, Math.Min(context.Chains, Waves.Widest));

        // A tenth is kept back for the host's part, so that the last wave gets its turn too.
        batch.TimePerChain = context.TimeToShare * 0.9 / context.Chains;
    }

    public override int Chains => Context.Chains;

    public override StopReason EndReason => Context.Iterations < long.MaxValue ? StopReason.Iterations : StopReason.Completed;

    public override bool Advance()
    {
        int wave = Math.Min(batch.Count, Chains - started);
        for (int index = 0; index < wave; index++, started++)
        {
            batch.Renumber(index, started);
            batch.Start(index, search, StartingAssignment(started == 0, ref batch[index].State.Random));
        }
        batch.MoreToCome = started < Chains;
        return wave > 0;
    }

    public override void Persist(StateStore store)
    {
        store.Value(ref started);
        batch.MoreToCome = started < Chains;
    }
}

internal static class IndependentChains
{
    public static Search OnDeltaMatrix<TSearch>(SearchContext context, TSearch search)
        where TSearch : unmanaged, IDeltaSearch =>
        new IndependentChains<TSearch>(context, new DeltaProgram<TSearch>(QapSearch.ModelOf(context), search), search);

    public static Search OnLocalField<TSearch>(SearchContext context, TSearch search)
        where TSearch : unmanaged, IFieldSearch =>
        new IndependentChains<TSearch>(context, new FieldProgram<TSearch>(QapSearch.ModelOf(context), search), search);
}
