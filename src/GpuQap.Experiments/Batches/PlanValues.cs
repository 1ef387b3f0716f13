using System.Text.Json;
using GpuQap.Formats;

namespace GpuQap.Experiments.Batches;

/// <summary>The kinds of value that a plan file has beside those of any JSON input.</summary>
internal static class PlanValues
{
    public static bool IsObject(this JsonPlace place) => place.Value.ValueKind == JsonValueKind.Object;

    public static IEnumerable<string> FieldNames(this JsonPlace place) =>
        place.IsObject() ? place.Value.EnumerateObject().Select(field => field.Name) : throw place.Error("must be an object");

    /// <summary>The items of a list, or the one value that stands in for a list.</summary>
    public static JsonPlace[] OneOrMore(this JsonPlace place) =>
        !place.IsList ? [place] : place.Items() is [_, ..] items ? items : throw place.Error("is an empty list");

    public static string Word(this JsonPlace place) =>
        place.Text() is { Length: > 0 } text && !text.Contains('\0') ? text : throw place.Error("is empty or holds a NUL");

    /// <summary>Text, a number or a truth value, as it would be typed on a command line.</summary>
    public static string Scalar(this JsonPlace place) =>
        place.Value.ValueKind is JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False
            ? place.Value.GetRawText()
            : place.Word();

    public static decimal Cost(this JsonPlace place) =>
        place.Value.ValueKind == JsonValueKind.Number && place.Value.TryGetDecimal(out decimal number)
            ? number
            : throw place.Error("must be a number");

    public static long Long(this JsonPlace place, long least) =>
        place.Number() is { Scale: 0, Digits: var whole } && whole >= least
        ? whole
        : throw place.Error($"must be a whole number from {least}");

    public static int Count(this JsonPlace place) => place.Whole(1, int.MaxValue);

    public static TimeSpan Time(this JsonPlace place) =>
        Duration.Parse(place.Scalar()) ?? throw place.Error("must be " + Duration.Expected);
}
