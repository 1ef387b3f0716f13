using GpuQap.Kernels.Chains;
using ILGPU;
using ILGPU.Algorithms;
using ILGPU.Algorithms.ScanReduceOperations;

namespace GpuQap.Kernels.Group;

/// <summary>
/// How a group combines one value from each thread. The scratch space holds long values and then as many int keys. The side
/// alternates between calls, so that a fast thread's next write cannot meet a slow thread's read.
/// </summary>
internal interface IReduction
{
    static abstract Choice Least(Choice mine, ArrayView<long> values, ArrayView<int> keys, int side);

    static abstract long Sum(long mine, ArrayView<long> values, int side);
}

/// <summary>Shuffles within each warp, then one barrier. For CUDA, and the CPU accelerator, which imitates it.</summary>
internal readonly struct WarpReduction : IReduction
{
    // ILGPU's own divides.
    private static int WarpIndex => ILGPU.Group.IdxX >> IntrinsicMath.BitOperations.TrailingZeroCount(Warp.WarpSize);

    public static int Entries(int groupSize, int warpSize) => 2 * (groupSize / warpSize);

    public static Choice Least(Choice mine, ArrayView<long> values, ArrayView<int> keys, int side)
    {
        long value = WarpExtensions.AllReduce<long, MinInt64>(mine.Value);
        int key = WarpExtensions.AllReduce<int, MinInt32>(mine.Value == value ? mine.Key : int.MaxValue);
        if (Warp.IsFirstLane)
        {
            values[2 * WarpIndex + side] = value;
            keys[2 * WarpIndex + side] = key;
        }
        Fence.Barrier();
        Choice least = Choice.None;
        for (int thread = 0, at = side; thread < ILGPU.Group.DimX; thread += Warp.WarpSize, at += 2)
            least = least.Or(new Choice(values[at], keys[at]));
        return least;
    }

    public static long Sum(long mine, ArrayView<long> values, int side)
    {
        long ofWarp = WarpExtensions.AllReduce<long, AddInt64>(mine);
        if (Warp.IsFirstLane)
            values[2 * WarpIndex + side] = ofWarp;
        Fence.Barrier();
        long sum = 0;
        for (int thread = 0, at = side; thread < ILGPU.Group.DimX; thread += Warp.WarpSize, at += 2)
            sum += values[at];
        return sum;
    }
}

/// <summary>Two rounds through shared memory, with two barriers. It assumes nothing about warps.</summary>
internal readonly struct SharedReduction : IReduction
{
    private const int Gatherers = 8;

    public static int Entries(int groupSize) => Gatherers + groupSize;

    public static Choice Least(Choice mine, ArrayView<long> values, ArrayView<int> keys, int side)
    {
        int lane = ILGPU.Group.IdxX, lanes = ILGPU.Group.DimX;
        values[Gatherers + lane] = mine.Value;
        keys[Gatherers + lane] = mine.Key;
        Fence.Barrier();
        if (lane < Gatherers)
        {
            for (int other = lane + Gatherers; other < lanes; other += Gatherers)
                mine = mine.Or(new Choice(values[Gatherers + other], keys[Gatherers + other]));
            values[lane] = mine.Value;
            keys[lane] = mine.Key;
        }
        Fence.Barrier();
        Choice least = Choice.None;
        for (int gatherer = 0; gatherer < Math.Min(Gatherers, lanes); gatherer++)
            least = least.Or(new Choice(values[gatherer], keys[gatherer]));
        return least;
    }

    public static long Sum(long mine, ArrayView<long> values, int side)
    {
        int lane = ILGPU.Group.IdxX, lanes = ILGPU.Group.DimX;
        values[Gatherers + lane] = mine;
        Fence.Barrier();
        if (lane < Gatherers)
        {
            for (int other = lane + Gatherers; other < lanes; other += Gatherers)
                mine += values[Gatherers + other];
            values[lane] = mine;
        }
        Fence.Barrier();
        long sum = 0;
        for (int gatherer = 0; gatherer < Math.Min(Gatherers, lanes); gatherer++)
            sum += values[gatherer];
        return sum;
    }
}
