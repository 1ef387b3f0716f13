using System.Globalization;

namespace GpuQap.Algorithms;

/// <summary>A setting of an algorithm. It takes one of some words, or a number in a range, or either.</summary>
internal sealed record Parameter(string Name, string Default, string Help)
{
    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>The range of numbers taken, ends included; null when only words are.</summary>
    public (double Least, double Most)? Range { get; init; }

    public bool IsWhole { get; init; }

    /// <summary>The values taken, in words.</summary>
    public string Allowed => string.Join(", ", Range is { } range
        ? [.. Choices, $"{(IsWhole ? "a whole number" : "a number")} from {Text(range.Least)} to {Text(range.Most)}"]
        : Choices);

    public static Parameter Number(string name, double byDefault, double least, double most, string help) =>
        new(name, Text(byDefault), help) { Range = (least, most) };

    public static Parameter Whole(string name, int byDefault, int least, int most, string help) =>
        Number(name, byDefault, least, most, help) with { IsWhole = true };

    /// <summary>The first choice is the default.</summary>
    public static Parameter Choice(string name, string[] choices, string help) =>
        new(name, choices[0], help) { Choices = choices };

    public bool Takes(string value) => Choices.Contains(value) || (Range is { } range
        && double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && number >= range.Least && number <= range.Most && (!IsWhole || double.IsInteger(number)));

    private static string Text(double number) => number.ToString("0.#########", CultureInfo.InvariantCulture);
}
