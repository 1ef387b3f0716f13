namespace GpuQap.Tests.Harness.Cuda;

/// <summary>When an access happens. Epochs rise at each barrier, so two threads' accesses in one epoch have no order.</summary>
internal readonly record struct Moment(long LaunchStart, long GroupStart, long Epoch, int Thread);

/// <summary>Device memory that starts as rubbish, and refuses stray, misaligned and racing accesses.</summary>
internal sealed class WatchedMemory
{
    private const int ManyThreads = -1;

    private readonly (long Epoch, int Thread)[] reads, writes;

    public WatchedMemory(int length)
    {
        Bytes = new byte[length];
        new Random(length).NextBytes(Bytes);
        (reads, writes) = (new (long, int)[length / 4], new (long, int)[length / 4]);
    }

    public byte[] Bytes { get; }

    public long Read(long offset, int bytes, in Moment now)
    {
        Span<byte> place = Place(offset, bytes);
        for (long word = offset / 4; word < (offset + bytes) / 4; word++)
        {
            RequireOrder(writes[word], now, "reads what another thread writes");
            reads[word] =
                (now.Epoch, reads[word].Epoch == now.Epoch && reads[word].Thread != now.Thread ? ManyThreads : now.Thread);
        }
        return bytes == 4 ? BitConverter.ToInt32(place) : BitConverter.ToInt64(place);
    }

    public void Write(long offset, int bytes, long value, in Moment now)
    {
        Span<byte> place = Place(offset, bytes);
        for (long word = offset / 4; word < (offset + bytes) / 4; word++)
        {
            RequireOrder(reads[word], now, "writes what another thread reads");
            RequireOrder(writes[word], now, "writes what another thread writes");
            writes[word] = (now.Epoch, now.Thread);
        }
        _ = bytes == 4 ? BitConverter.TryWriteBytes(place, (int)value) : BitConverter.TryWriteBytes(place, value);
    }

    private static void RequireOrder((long Epoch, int Thread) earlier, in Moment now, string fault)
    {
        if (earlier.Epoch >= now.LaunchStart
            && (earlier.Epoch < now.GroupStart || (earlier.Epoch == now.Epoch && earlier.Thread != now.Thread)))
            throw new InvalidOperationException($"Race: thread {now.Thread} {fault}");
    }

    private Span<byte> Place(long offset, int bytes) => offset >= 0 && offset + bytes <= Bytes.Length && bytes is 4 or 8
        ? Bytes.AsSpan((int)offset, bytes)
        : throw new InvalidOperationException($"Stray access: {bytes} bytes at {offset} of {Bytes.Length}");
}
