using System.Runtime.CompilerServices;

namespace GpuQap.Kernels.Chains.Fronts;

/// <summary>Costs in a chain's record and memory, each as two entries with the low half first.</summary>
internal static class WideEntries
{
    [MethodImpl(Compile.Inline)]
    public static long RecordLong<TChain>(this ref TChain chain, int index)
        where TChain : struct, IChain => Join(chain.Record(index), chain.Record(index + 1));

    [MethodImpl(Compile.Inline)]
    public static long MemoryLong<TChain>(this ref TChain chain, int index)
        where TChain : struct, IChain => Join(chain.Memory(index), chain.Memory(index + 1));

    [MethodImpl(Compile.Inline)]
    public static void SetMemoryLong<TChain>(this ref TChain chain, int index, long value)
        where TChain : struct, IChain
    {
        chain.SetMemory(index, (int)value);
        chain.SetMemory(index + 1, (int)(value >> 32));
    }

    /// <summary>Copies entries from the memory to the record. The caller synchronises.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Publish<TChain>(this ref TChain chain, int memoryIndex, int recordIndex, int count)
        where TChain : struct, IChain
    {
        for (int i = chain.Lane; i < count; i += chain.Lanes)
            chain.SetRecord(recordIndex + i, chain.Memory(memoryIndex + i));
    }

    [MethodImpl(Compile.Inline)]
    public static long Join(int low, int high) => (long)high << 32 | (low & 0xFFFFFFFFL);
}
