using System.Globalization;
using GpuQap.Problems;

namespace GpuQap.Algorithms;

/// <summary>The checked values of one algorithm's parameters.</summary>
internal sealed class Settings
{
    private readonly IReadOnlyDictionary<string, string> given;

    /// <exception cref="InputException">A name is unknown, or a value is not allowed.</exception>
    public Settings(Algorithm algorithm, IReadOnlyDictionary<string, string> given)
    {
        this.given = given;
        foreach ((string name, string value) in given)
        {
            Parameter parameter = algorithm.Parameters.FirstOrDefault(known => known.Name == name) ?? throw new InputException(
                $"{algorithm.Name} has no parameter {SafeText.Quote(name)}. " + (algorithm.Parameters.Count == 0
                    ? "It has no parameters."
                    : $"Its parameters are {string.Join(", ", algorithm.Parameters.Select(known => known.Name))}."));
            if (!parameter.Takes(value))
                throw new InputException(
                    $"{name} of {algorithm.Name} cannot be {SafeText.Quote(value)}. Allowed: {parameter.Allowed}.");
        }
        foreach ((Parameter least, Parameter most) in algorithm.Ranges)
        {
            if (Number(least) > Number(most))
                throw new InputException(
                    $"{least.Name} ({Text(least)}) of {algorithm.Name} must not exceed {most.Name} ({Text(most)}).");
        }
    }

    public static Settings Defaults(Algorithm algorithm) => new(algorithm, new Dictionary<string, string>());

    public bool IsGiven(Parameter parameter) => given.ContainsKey(parameter.Name);

    public string Text(Parameter parameter) => given.TryGetValue(parameter.Name, out string? value) ? value : parameter.Default;

    public double Number(Parameter parameter) => double.Parse(Text(parameter), NumberStyles.Float, CultureInfo.InvariantCulture);

    public int Whole(Parameter parameter) => (int)Number(parameter);

    /// <summary>
    /// The position of the value among the parameter's choices, for an enum in the same order; -1 for a number.
    /// </summary>
    public int Choice(Parameter parameter) => parameter.Choices.ToList().IndexOf(Text(parameter));

    /// <summary>A parameter given as a multiple of something, such as n, rounded and kept within bounds.</summary>
    public int Times(Parameter parameter, double unit, int least = 1, int most = Kernels.Chains.TabuClock.LongestSpan) =>
        (int)Math.Max(least, Math.Min(Math.Round(Number(parameter) * unit), most));
}
