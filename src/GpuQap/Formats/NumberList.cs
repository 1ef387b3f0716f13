using GpuQap.Problems;

namespace GpuQap.Formats;

/// <summary>Numbers in the order of their reading. It grows in blocks, by what a file holds and never by what it claims.</summary>
internal sealed class NumberList(string path)
{
    private const int BlockBits = 13, BlockSize = 1 << BlockBits, BlocksBetweenChecks = 128;
    private readonly List<long[]> digits = [];
    private readonly List<sbyte[]> scales = [];
    private long[] lastDigits = [];
    private sbyte[] lastScales = [];

    public int Count { get; private set; }

    public Number this[int index]
    {
        get => new(digits[index >> BlockBits][index & (BlockSize - 1)], scales[index >> BlockBits][index & (BlockSize - 1)]);
        set => (digits[index >> BlockBits][index & (BlockSize - 1)], scales[index >> BlockBits][index & (BlockSize - 1)]) =
            (value.Digits, (sbyte)value.Scale);
    }

    public void Add(Number number)
    {
        int at = Count++ & (BlockSize - 1);
        if (at == 0)
            Grow();
        lastDigits[at] = number.Digits;
        lastScales[at] = (sbyte)number.Scale;
    }

    private void Grow()
    {
        if (Count > int.MaxValue - 2 * BlockSize)
            throw InputFile.Error(path, "holds more than the limit of two billion numbers.");
        // The numbers will be copied into matrices, so there must be room for as many again.
        if (digits.Count % BlocksBetweenChecks == BlocksBetweenChecks - 1)
            Limits.RequireMemory((long)Count * sizeof(long), $"{SafeText.Printable(path)}: reading it");
        digits.Add(lastDigits = new long[BlockSize]);
        scales.Add(lastScales = new sbyte[BlockSize]);
    }
}
