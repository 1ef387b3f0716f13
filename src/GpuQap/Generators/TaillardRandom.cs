namespace GpuQap.Generators;

/// <summary>
/// The generator of Taillard (1991): x ← 16807·x mod (2³¹ − 1). It is the same on every machine and in every version.
/// </summary>
internal sealed class TaillardRandom(long seed)
{
    public const long PublishedSeed = 123456789;

    private const long Modulus = int.MaxValue;

    // The state must lie between 1 and the modulus; other seeds wrap around into that range.
    private long state = (seed % (Modulus - 1) + 2 * (Modulus - 1) - 1) % (Modulus - 1) + 1;

    /// <summary>A uniform number strictly between 0 and 1.</summary>
    public double Next()
    {
        state = state * 16807 % Modulus;
        return (double)state / Modulus;
    }

    public double[] Next(int count)
    {
        double[] draws = new double[count];
        for (int i = 0; i < count; i++)
            draws[i] = Next();
        return draws;
    }
}
