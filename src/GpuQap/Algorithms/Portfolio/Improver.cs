using GpuQap.Engines;
using GpuQap.Kernels;
using GpuQap.Kernels.Chains;
using GpuQap.Scheduling;

namespace GpuQap.Algorithms.Portfolio;

/// <summary>A local search for children, with the way of breeding that suits it. Each later epoch is some factor more thorough.</summary>
internal abstract class Improver
{
    public abstract ChainBatch Batch { get; }

    public abstract long SetupWork { get; }

    /// <summary>The <see cref="Fraction"/> of children bred by cohesive crossover.</summary>
    public abstract int CohesiveShare { get; }

    /// <summary>The children per member that may fail to improve a population's best before it is given up.</summary>
    public abstract int Patience { get; }

    public abstract int Members(int epoch);

    public abstract void Start(int chain, int[] assignment, int epoch);
}

/// <summary>Descents, for large populations. They win where good solutions share parts, as in most real problems.</summary>
internal sealed class DescentImprover(SearchContext context, QapModel model, int chains) : Improver
{
    private readonly ChainBatch<IteratedLocalSearch> batch =
        context.CreateBatch<IteratedLocalSearch>(new FieldProgram<IteratedLocalSearch>(model), chains);

    public override ChainBatch Batch => batch;

    public override long SetupWork => model.Size * model.Prices.FieldRow;

    public override int CohesiveShare => Fraction.From(0.5);

    public override int Patience => 30;

    public override int Members(int epoch) => (int)Math.Min(32 * Math.Pow(1.25, epoch), 300);

    public override void Start(int chain, int[] assignment, int epoch) => batch.Start(
        chain,
        new IteratedLocalSearch { Rounds = 2, LeastStrength = Math.Min(3, model.Size), MostStrength = Math.Min(10, model.Size) },
        assignment);
}

/// <summary>Tabu searches with a short tenure, for small populations. They win where the landscape has little structure.</summary>
internal sealed class TabuImprover(SearchContext context, QapModel model, int chains) : Improver
{
    private readonly ChainBatch<TabuSearch> batch = context.CreateBatch<TabuSearch>(new DeltaProgram<TabuSearch>(model), chains);

    public override ChainBatch Batch => batch;

    public override long SetupWork => model.Size * model.Prices.DeltaRow;

    public override int CohesiveShare => Fraction.From(0);

    public override int Patience => 20;

    public override int Members(int epoch) => 12;

    public override void Start(int chain, int[] assignment, int epoch) => batch.Start(
        chain,
        new TabuSearch
        {
            Moves = (long)(Math.Min(20 * Math.Pow(1.5, epoch), 500) * model.Size),
            Rule = TabuRule.Placements,
            LeastTenure = 1 + (int)(0.02 * model.Size),
            MostTenure = 3 + (int)(0.3 * model.Size),
            TenurePeriod = 1,
        },
        assignment);
}
