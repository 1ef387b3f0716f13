using GpuQap.Kernels.Chains;
using ILGPU;

namespace GpuQap.Kernels.Group;

/// <summary>
/// The delta matrix in one thread group; the mathematics is that of the vector engine's. The triangle is folded into full rows of n:
/// entry (d − 1)·n + r is the pair (r, (r + d) mod n). Threads stride through it, all equally busy, on neighbouring addresses.
/// The vectors are g, then x and y for each term. A move takes three barriers and a reduction.
/// </summary>
internal readonly struct GroupDeltaMatrix<T, TReduction, TTier> : IDeltaMatrix<GroupChain<TReduction, TTier>>
    where T : unmanaged, IDeviceNumber<T>
    where TReduction : struct, IReduction
    where TTier : struct, ITier
{
    // In a key, this puts a tabu swap after any allowed swap with the same delta.
    private const int TabuMark = 1 << 30;

    private readonly GroupMatrices<T> matrices;
    private readonly ArrayView<T> vectors;
    private readonly ArrayView<T> deltas;
    private readonly ArrayView<int> expiries;
    private readonly GridWalk firstPair;
    private readonly int size;
    private readonly int pairs;

    public GroupDeltaMatrix(ref GroupChain<TReduction, TTier> chain, ArrayView<long> arena)
    {
        matrices = new GroupMatrices<T>(arena, chain.Shape, chain.SlotStart);
        vectors = chain.Vectors<T>();
        deltas = chain.Table<T>();
        expiries = chain.SecondTable<int>();
        size = chain.Size;
        pairs = size * (size - 1) >> 1;
        firstPair = new GridWalk(size);
    }

    public bool Prepare(ref GroupChain<TReduction, TTier> chain, TabuRule rule)
    {
        int s = chain.State.Tables.Built;
        if (s == size)
            return true;
        matrices.MixFor(ref chain);
        int here = chain.Location(s);
        for (int k = chain.Lane; k < size; k += chain.Lanes)
        {
            for (int term = 0; term <= matrices.LastTerm; term++)
                Y(term, k) = matrices.Distance(term, here, chain.Location(k));
        }
        chain.Sync();
        for (int k = chain.Lane; k < size; k += chain.Lanes)
            G(k) = matrices.Linear(here, k) + FlowsTimesY(k);
        chain.Sync();
        for (int k = chain.Lane; k < size; k += chain.Lanes)
        {
            if (k == s)
                continue;
            int at = IndexOf(s, k);
            deltas[at] = (k < s ? deltas[at] : default) + G(k) - G(s) + matrices.SummedFlow(s, k) * Y(0, k);
            if (rule != TabuRule.None && k > s)
                expiries[at] = Expiry(ref chain, rule, s, k);
        }
        chain.CountRow(G(s).Value + matrices.Linear(here, s).Value, matrices.Offset(ref chain), matrices.Model.Prices.DeltaRow);
        chain.Sync();
        return false;
    }

    public Choice Steepest(ref GroupChain<TReduction, TTier> chain) => UpdateAndFind(ref chain, obeyTabu: false, 0, 0);

    public Choice Scan(ref GroupChain<TReduction, TTier> chain, int now, long aspiration) =>
        UpdateAndFind(ref chain, obeyTabu: true, now, aspiration);

    public Choice Oldest(ref GroupChain<TReduction, TTier> chain)
    {
        Choice oldest = Choice.None;
        GridWalk pair = firstPair;
        for (int at = chain.Lane; at < pairs; at += chain.Lanes, pair.Advance())
            oldest = oldest.Or(new Choice(expiries[at], Choice.KeyOf(pair.Column, PartnerOf(pair))));
        chain.Spend(matrices.Model.Prices.Scan >> 1);
        return chain.Least(oldest);
    }

    public long Delta(int key)
    {
        var pair = new Choice(0, key);
        return deltas[IndexOf(pair.Low, pair.High)].Value;
    }

    public void Swap(ref GroupChain<TReduction, TTier> chain, Choice swap, TabuRule rule, int until)
    {
        int u = swap.Low, v = swap.High, a = chain.Location(u), b = chain.Location(v);
        for (int k = chain.Lane; k < size; k += chain.Lanes)
        {
            for (int term = 0; term <= matrices.LastTerm; term++)
            {
                X(term, k) = matrices.Flow(term, u, k) - matrices.Flow(term, v, k);
                Y(term, k) = matrices.Distance(term, b, chain.Location(k)) - matrices.Distance(term, a, chain.Location(k));
            }
        }
        chain.Sync();

        for (int k = chain.Lane; k < size; k += chain.Lanes)
            G(k) = matrices.Linear(b, k) - matrices.Linear(a, k) + FlowsTimesY(k);
        chain.ExchangeLocations(u, v);
        if (rule == TabuRule.Placements)
        {
            for (int twin = matrices.TwinsStart(u) + chain.Lane; twin < matrices.TwinsEnd(u); twin += chain.Lanes)
                chain.SetMemory(a * size + twin, until);
            for (int twin = matrices.TwinsStart(v) + chain.Lane; twin < matrices.TwinsEnd(v); twin += chain.Lanes)
                chain.SetMemory(b * size + twin, until);
        }
        chain.Sync();

        for (int k = chain.Lane; k < size; k += chain.Lanes)
        {
            if (k == u)
                RewriteSwappedPair(ref chain, swap, rule, until);
            else if (k != v)
                RewritePairsWith(ref chain, k, u, v, rule);
        }
        chain.Sync();
        chain.State.Tables.Pending = 1;
        chain.CountSwap(swap, matrices.Model.Prices.DeltaRow);
    }

    public long Evaluate(ref GroupChain<TReduction, TTier> chain)
    {
        matrices.MixFor(ref chain);
        long cost = 0;
        for (int j = chain.Lane; j < size; j += chain.Lanes)
        {
            int here = chain.Location(j);
            cost += matrices.Linear(here, j).Value;
            for (int i = 0; i < (matrices.LastTerm == 0 ? j : size); i++)
                cost += matrices.Flow(0, i, j).Value * matrices.Distance(0, chain.Location(i), here).Value;
        }
        chain.Spend(size * size);
        return chain.Sum(cost) + matrices.Offset(ref chain);
    }

    private ref T G(int k) => ref vectors[k];

    private ref T X(int term, int k) => ref vectors[(2 * term + 1) * size + k];

    private ref T Y(int term, int k) => ref vectors[(2 * term + 2) * size + k];

    private int PartnerOf(GridWalk pair)
    {
        int partner = pair.Column + pair.Row + 1;
        return partner >= size ? partner - size : partner;
    }

    private int IndexOf(int one, int other)
    {
        int low = Math.Min(one, other), apart = Math.Max(one, other) - low;
        return 2 * apart <= size ? (apart - 1) * size + low : (size - apart - 1) * size + low + apart;
    }

    // A term's columns are the other term's rows, so neighbouring threads read neighbouring flows.
    private T FlowsTimesY(int k)
    {
        T sum = default;
        for (int term = 0; term <= matrices.LastTerm; term++)
        {
            for (int j = 0; j < size; j++)
                sum += matrices.Flow(matrices.LastTerm - term, j, k) * Y(term, j);
        }
        return sum;
    }

    private int Expiry(ref GroupChain<TReduction, TTier> chain, TabuRule rule, int one, int other)
    {
        if (matrices.TwinsEnd(one) == matrices.TwinsEnd(other))
            return int.MaxValue;
        int rowOfOne = rule == TabuRule.Pairs ? one : chain.Location(one), rowOfOther = rule == TabuRule.Pairs ? other : chain.Location(other);
        return Math.Min(chain.Memory(rowOfOne * size + other), chain.Memory(rowOfOther * size + one));
    }

    private void RewritePairsWith(ref GroupChain<TReduction, TTier> chain, int k, int u, int v, TabuRule rule)
    {
        int withU = IndexOf(u, k), withV = IndexOf(v, k);
        T ySum = Y(0, k) + Y(matrices.LastTerm, k);
        deltas[withU] += G(k) - G(u) + matrices.SummedFlow(u, k) * ySum;
        deltas[withV] += G(v) - G(k) - matrices.SummedFlow(v, k) * ySum;
        if (rule == TabuRule.Placements)
        {
            expiries[withU] = Expiry(ref chain, rule, u, k);
            expiries[withV] = Expiry(ref chain, rule, v, k);
        }
    }

    // Swapping back undoes the swap, so its delta is known; take off what the scan is about to add.
    private void RewriteSwappedPair(ref GroupChain<TReduction, TTier> chain, Choice swap, TabuRule rule, int until)
    {
        int u = swap.Low, v = swap.High;
        T reversal = T.From(-swap.Value);
        for (int term = 0; term <= matrices.LastTerm; term++)
        {
            T yu = Y(term, v), yv = Y(term, u);
            Y(term, u) = yu;
            Y(term, v) = yv;
            reversal -= (X(term, u) - X(term, v)) * (yv - yu);
        }
        deltas[IndexOf(u, v)] = reversal;
        if (rule == TabuRule.Pairs)
        {
            chain.SetMemory(u * size + v, until);
            chain.SetMemory(v * size + u, until);
        }
        if (rule != TabuRule.None)
            expiries[IndexOf(u, v)] = Expiry(ref chain, rule, u, v);
    }

    private Choice UpdateAndFind(ref GroupChain<TReduction, TTier> chain, bool obeyTabu, int now, long aspiration)
    {
        bool pending = chain.State.Tables.Pending != 0;
        T least = T.Largest;
        int leastKey = int.MaxValue;
        GridWalk pair = firstPair;
        for (int at = chain.Lane; at < pairs; at += chain.Lanes, pair.Advance())
        {
            int r = pair.Column, s = PartnerOf(pair);
            T delta = deltas[at];
            if (pending)
            {
                delta += (X(0, r) - X(0, s)) * (Y(0, s) - Y(0, r));
                if (matrices.LastTerm > 0)
                    delta += (X(1, r) - X(1, s)) * (Y(1, s) - Y(1, r));
                deltas[at] = delta;
            }
            if (delta <= least)
            {
                bool tabu = obeyTabu && expiries[at] >= now;
                int key = Choice.KeyOf(r, s) | (tabu ? TabuMark : 0);
                if ((!tabu | delta.Value < aspiration) & (!(delta >= least) | key < leastKey))
                {
                    least = delta;
                    leastKey = key;
                }
            }
        }
        chain.State.Tables.Pending = 0;
        chain.Spend(matrices.Model.Prices.Scan);
        Choice winner = chain.Least(new Choice(least.Value, leastKey));
        return winner.IsNone ? Choice.None : new Choice(winner.Value, winner.Key & ~TabuMark);
    }
}
