using System.Text.Json;
using GpuQap.Formats;

namespace GpuQap.Experiments.Batches;

/// <summary>A value in a plan file that knows its place, so that every complaint can name it.</summary>
internal readonly record struct PlanField(JsonElement Value, string File, string Place)
{
    public JsonValueKind Kind => Value.ValueKind;

    public PlanField? this[string name] =>
        Value.TryGetProperty(name, out JsonElement child) && child.ValueKind != JsonValueKind.Null
            ? new PlanField(child, File, Place.Length > 0 ? $"{Place}.{name}" : name)
            : null;

    /// <summary>Checks that this is an object with no field but these.</summary>
    public PlanField Object(params string[] known)
    {
        if (Names().FirstOrDefault(name => !known.Contains(name)) is { } unknown)
            throw Error($"has the unknown field \"{unknown}\". The fields are {string.Join(", ", known)}");
        return this;
    }

    public IEnumerable<string> Names() =>
        Kind == JsonValueKind.Object
            ? Value.EnumerateObject().Select(field => field.Name)
            : throw Error("must be an object, in { }");

    public PlanField Required(string name) => this[name] ?? throw Error($"needs the field \"{name}\"");

    /// <summary>The items of a list, or the one value that stands in for a list.</summary>
    public IEnumerable<PlanField> Items()
    {
        PlanField list = this;
        if (Kind != JsonValueKind.Array)
            return [this];
        return Value.GetArrayLength() > 0
            ? Value.EnumerateArray().Select((item, at) => new PlanField(item, list.File, $"{list.Place}[{at}]"))
            : throw Error("is an empty list");
    }

    public string Text() => Kind == JsonValueKind.String && Value.GetString() is { Length: > 0 } text && !text.Contains('\0')
        ? text
        : throw Error("must be text, in quotes");

    /// <summary>Text, a number or a truth value, as it would be typed on a command line.</summary>
    public string Scalar() =>
        Kind is JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False ? Value.GetRawText() : Text();

    public bool Truth() =>
        Kind is JsonValueKind.True or JsonValueKind.False ? Value.GetBoolean() : throw Error("must be true or false");

    public decimal Number() =>
        Kind == JsonValueKind.Number && Value.TryGetDecimal(out decimal number) ? number : throw Error("must be a number");

    public long Whole(long least = 1, long most = long.MaxValue) =>
        Number() is var number && number % 1 == 0 && number >= least && number <= most
            ? (long)number
            : throw Error($"must be a whole number from {least} to {most}");

    public int Count() => (int)Whole(most: int.MaxValue);

    public TimeSpan Time() => Duration.Parse(Scalar()) ?? throw Error("must be " + Duration.Expected);

    public InputException Error(string complaint) => new($"{File}: {(Place.Length > 0 ? Place : "the plan")} {complaint}.");
}
