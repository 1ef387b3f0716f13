using System.Runtime.CompilerServices;
using GpuQap.Engines;
using GpuQap.Kernels;
using GpuQap.Kernels.Chains.Fronts;
using GpuQap.Pareto;

namespace GpuQap.Algorithms.Fronts;

/// <summary>A batch whose chains report through a <see cref="PointBuffer"/>.</summary>
internal sealed class ReportingBatch<TSearch>(ChainBatch<TSearch> batch, PointBuffer points)
    where TSearch : unmanaged
{
    public ChainBatch Chains => batch;

    public int Count => batch.Count;

    /// <summary>Queues a run with an empty buffer. The caller then sets the record's weights.</summary>
    public ChainRecord Start(int index, in TSearch search, ReadOnlySpan<int> assignment)
    {
        ChainRecord record = batch.Start(index, search, assignment);
        record.Entries[points.Start] = record.Entries[points.Taken] = 0;
        return record;
    }

    /// <summary>The best assignment of a finished run, by its own weights.</summary>
    public FrontPoint Best(int index)
    {
        ChainRecord record = batch[index];
        long[] costs = new long[record.Weights.Length];
        PointReading.ReadCosts(record.Entries[points.BestCosts..], costs);
        return new FrontPoint(costs, record.Best.ToArray());
    }

    /// <summary>The work of the first so many runs, and about how many points they reported.</summary>
    public (long Work, long Points) Effort(int runs)
    {
        (long work, long taken) = (0, 0);
        for (int index = 0; index < runs; index++)
            (work, taken) = (work + batch[index].State.Work, taken + batch[index].Entries[points.Taken]);
        return (work, taken);
    }
}

/// <summary>The host's side of a <see cref="PointBuffer"/>.</summary>
internal static class PointReading
{
    /// <summary>Offers the points that it has not seen yet, and empties the buffer if it is full.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Drain(this PointBuffer points, ChainRecord record, Archive archive)
    {
        Span<int> entries = record.Entries;
        Span<long> costs = stackalloc long[record.Weights.Length];
        int used = entries[points.Start];
        for (int slot = 0; slot < used; slot++)
        {
            if (entries[points.Unread(slot)] == 0)
                continue;
            entries[points.Unread(slot)] = 0;
            ReadCosts(entries[points.Costs(slot)..], costs);
            archive.Offer(entries.Slice(points.Assignment(slot), record.Current.Length), costs);
        }
        if (used == points.Capacity)
            entries[points.Start] = 0;
    }

    [MethodImpl(Compile.Inline)]
    public static void ReadCosts(ReadOnlySpan<int> entries, Span<long> costs)
    {
        for (int q = 0; q < costs.Length; q++)
            costs[q] = WideEntries.Join(entries[2 * q], entries[2 * q + 1]);
    }
}
