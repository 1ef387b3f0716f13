using System.Runtime.CompilerServices;

namespace GpuQap.Kernels.Chains.Fronts;

/// <summary>
/// Noisy greedy or tabu search of max_q w_q·(f_q − z_q) that reports every nondominated point that it passes. The mixed delta matrix
/// cannot price a maximum, so it keeps each objective's deltas itself. The record is [reference point z | buffer], and the memory
/// [tabu list | the current costs | deltas].
/// </summary>
internal struct ChebyshevRun : IDeltaSearch
{
    /// <summary>The moves left in this run.</summary>
    public long Moves;

    private long lowest;

    public ObjectiveMatrices Objectives;
    public PointBuffer Points;

    /// <summary>As in <see cref="NoisyGreedy"/>.</summary>
    public int Noise;
    public int RandomTies;

    /// <summary>The range from which each move's tenure is drawn; with 0, nothing is tabu.</summary>
    public int LeastTenure;
    public int MostTenure;

    private int now;

    // The rows of deltas that take the last swap into account. The first pass computes all of them afresh.
    private int fresh;
    private int lastSwap;
    private int isFirstPass;

    public readonly int RecordInts(int size) => Points.End;

    public readonly int MemoryInts(int size) => checked(size * size + 2 * Objectives.Count + Objectives.TableInts());

    [MethodImpl(Compile.Hot)]
    public bool Advance<TChain, TMatrix>(ref TChain chain, ref TMatrix deltas)
        where TChain : struct, IChain
        where TMatrix : struct, IDeltaMatrix<TChain>
    {
        if (!Points.HasRoom(ref chain))
            return false;
        int costs = chain.Size * chain.Size;
        if (now == 0)
        {
            now = TabuClock.Start(ref chain);
            lowest = long.MaxValue;
            isFirstPass = 1;
            Objectives.Evaluate(ref chain, costs);
        }
        else if (fresh < chain.Size)
        {
            RefreshRow(ref chain);
            return false;
        }
        else
        {
            Swap(ref chain, Choose(ref chain));
            Objectives.Follow(ref chain, costs);
        }
        Points.Offer(ref chain, costs);
        return Moves <= 0;
    }

    [MethodImpl(Compile.Hot)]
    private void RefreshRow<TChain>(ref TChain chain)
        where TChain : struct, IChain
    {
        var last = new Choice(0, lastSwap);
        int s = fresh++, u = last.Low, v = last.High;
        bool isNew = isFirstPass != 0 | s == u | s == v;
        for (int r = chain.Lane; r < s; r += chain.Lanes)
        {
            for (int q = 0; q < Objectives.Count; q++)
            {
                int at = DeltasOf(chain.Size, r, s) + 2 * q;
                chain.SetMemoryLong(at, isNew | r == u | r == v
                    ? Objectives.Delta(ref chain, q, r, s, 0, 1)
                    : chain.MemoryLong(at) + Objectives.DeltaChange(ref chain, q, r, s, u, v));
            }
        }
        chain.Sync();
        chain.Spend((long)Objectives.Count * s * (isNew ? 3 * chain.Size : 24));
    }

    // The best swap that changes some cost and is not tabu, or beats the run's best; a random one by chance, or if there is none.
    [MethodImpl(Compile.Hot)]
    private int Choose<TChain>(ref TChain chain)
        where TChain : struct, IChain
    {
        int size = chain.Size, lottery = chain.State.Random.Next(), randomSwap = chain.State.Random.Pair(size);
        if (chain.State.Random.Chance(Noise))
            return randomSwap;
        long least = long.MaxValue;
        Choice lot = Choice.None;
        for (int s = 1; s < size; s++)
        {
            for (int r = chain.Lane; r < s; r += chain.Lanes)
            {
                long value = ValueAfter(ref chain, r, s);
                bool isTabu = chain.Memory(chain.Location(s) * size + r) >= now & chain.Memory(chain.Location(r) * size + s) >= now;
                if (value > least | value == long.MaxValue | (isTabu & value >= lowest))
                    continue;
                int key = s << Choice.KeyShift | r;
                var drawn = new Choice(RandomTies == 0 ? 0 : new RandomStream(lottery, 0, key).Next(), key);
                lot = value < least ? drawn : lot.Or(drawn);
                least = value;
            }
        }
        long best = chain.Least(new Choice(least, 0)).Value;

        // As an argument, this choice would make ILGPU put a barrier in each of its arms.
        lot = least == best ? lot : Choice.None;
        Choice winner = chain.Least(lot);
        chain.Spend(6L * Objectives.Count * size * size);
        lowest = Math.Min(lowest, best);
        return winner.IsNone ? randomSwap : winner.Key;
    }

    [MethodImpl(Compile.Inline)]
    private readonly long ValueAfter<TChain>(ref TChain chain, int r, int s)
        where TChain : struct, IChain
    {
        long value = long.MinValue, changes = 0;
        for (int q = 0, costs = chain.Size * chain.Size, deltas = DeltasOf(chain.Size, r, s); q < Objectives.Count; q++)
        {
            long delta = chain.MemoryLong(deltas + 2 * q);
            value = Math.Max(value, chain.Weight(q) * (chain.MemoryLong(costs + 2 * q) + delta - chain.RecordLong(2 * q)));
            changes |= delta;
        }
        return changes == 0 ? long.MaxValue : value;
    }

    [MethodImpl(Compile.Hot)]
    private void Swap<TChain>(ref TChain chain, int key)
        where TChain : struct, IChain
    {
        var swap = new Choice(0, key);
        int until = now + chain.State.Random.Between(LeastTenure, MostTenure);
        if (chain.Lane == 0)
        {
            chain.SetMemory(chain.Location(swap.Low) * chain.Size + swap.Low, until);
            chain.SetMemory(chain.Location(swap.High) * chain.Size + swap.High, until);
        }
        chain.ExchangeLocations(swap.Low, swap.High);
        chain.Sync();
        chain.CountSwap(swap, 0);
        now = TabuClock.Tick(ref chain, now);
        fresh = isFirstPass = 0;
        lastSwap = key;
        Moves--;
    }

    [MethodImpl(Compile.Inline)]
    private readonly int DeltasOf(int size, int r, int s) => size * size + 2 * Objectives.Count + Objectives.TableIndex(r, s);
}
