using System.Text.Json;
using GpuQap.Formats;

namespace GpuQap.Experiments.Batches;

/// <summary>Plans as JSON. The plan stored in a batch folder is the same format, with patterns and grids spelled out.</summary>
internal static class PlanFile
{
    private const int Format = 1;

    public static BatchPlan Read(string path)
    {
        var lenient = new JsonDocumentOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            AllowDuplicateProperties = false,
        };
        try
        {
            using var document = JsonDocument.Parse(InputFile.ReadText(path, text => text.ReadToEnd()), lenient);
            return ReadPlan(new PlanField(document.RootElement, path, ""));
        }
        // Text with half a surrogate pair is found only when it is read, as an invalid operation.
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            string line = error is JsonException { LineNumber: { } number } ? $", line {number + 1}" : "";
            throw new InputException($"{path}{line}: not valid JSON. {error.Message.Split(" LineNumber:")[0]}", error);
        }
    }

    public static byte[] Encode(BatchPlan plan)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            SolveOptions search = plan.Search;
            json.WriteStartObject();
            json.WriteNumber("format", Format);
            json.WriteObjects("instances", plan.Instances, instance => WriteInstance(json, instance));
            json.WriteObjects("algorithms", plan.Configurations, configuration =>
            {
                json.WriteString("name", configuration.Algorithm);
                json.WriteMap("set", configuration.Parameters);
            });
            if (plan.Seeds.Count == 1)
                json.WriteList("seeds", plan.Seeds, json.WriteNumberValue);
            else
                json.WriteString("seeds", NumberRanges.Format(plan.Seeds));
            json.WriteOptional("time", search.Time is { } time ? Duration.Exact(time) : null);
            json.WriteOptional("iterations", search.Iterations);
            json.WriteOptional("stall", search.Stall is { } stall ? Duration.Exact(stall) : null);
            json.WriteOptional("chains", search.Chains);
            json.WriteOptional("frontLimit", search.FrontLimit);
            json.WriteBoolean("stopAtBestKnown", plan.StopAtBestKnown);
            json.WriteString("device", search.Device);
            json.WriteOptional("threads", search.Threads);
            json.WriteEndObject();
        }
        return [.. bytes.ToArray(), (byte)'\n'];
    }

    private static BatchPlan ReadPlan(PlanField root)
    {
        if (root.Names().Contains("format") && root["format"]?.Whole() > Format)
            throw root.Error("is of a later format, which needs a newer GpuQap");
        root.Object("format", "instances", "algorithms", "seeds", "time", "iterations", "stall", "chains", "frontLimit", "target",
            "stopAtBestKnown", "device", "threads");
        decimal? target = root["target"]?.Number();
        var defaults = new BatchPlan();
        return new BatchPlan
        {
            Instances = [.. (root["instances"]?.Items() ?? []).Select(instance => ReadInstance(instance, target))],
            Configurations = root["algorithms"]?.Items().SelectMany(ReadGrid).ToList() ?? defaults.Configurations,
            Seeds = root["seeds"] is { } seeds ? ReadSeeds(seeds) : defaults.Seeds,
            StopAtBestKnown = root["stopAtBestKnown"]?.Truth() ?? false,
            Search = new SolveOptions
            {
                Time = root["time"]?.Time(),
                Iterations = root["iterations"]?.Whole(),
                Stall = root["stall"]?.Time(),
                Chains = root["chains"]?.Count(),
                FrontLimit = root["frontLimit"]?.Count(),
                Device = root["device"]?.Text() ?? defaults.Search.Device,
                Threads = root["threads"]?.Count(),
            },
        };
    }

    private static long[] ReadSeeds(PlanField seeds) => seeds.Kind == JsonValueKind.Array
        ? [.. seeds.Items().Select(seed => seed.Whole(least: 0))]
        : NumberRanges.ParseSeeds(seeds.Scalar()) ?? throw seeds.Error("must be " + NumberRanges.ExpectedSeeds);

    private static IReadOnlyList<Configuration> ReadGrid(PlanField algorithm)
    {
        if (algorithm.Kind != JsonValueKind.Object)
            return [new Configuration(algorithm.Text())];
        var axes = new Dictionary<string, string[]>();
        if (algorithm.Object("name", "set")["set"] is { } set)
            axes = set.Names().ToDictionary(key => key, key =>
                set.Required(key).Items().Select(value => value.Scalar()).ToArray());
        return Configuration.Grid(algorithm.Required("name").Text(), axes);
    }

    private static BatchInstance ReadInstance(PlanField instance, decimal? target)
    {
        string PathOf(PlanField path) => InstancePattern.Anchor(path.Text(), Path.GetDirectoryName(Path.GetFullPath(path.File))!);
        if (instance.Kind != JsonValueKind.Object)
            return new BatchInstance(PathOf(instance)) { Target = target };
        instance.Object("path", "name", "format", "index", "maximize", "target", "facts");
        return new BatchInstance(PathOf(instance.Required("path")))
        {
            Name = instance["name"]?.Text() ?? "",
            Format = instance["format"]?.Text(),
            Index = instance["index"]?.Count(),
            Maximize = instance["maximize"]?.Truth() ?? false,
            Target = instance["target"]?.Number() ?? target,
            Facts = instance["facts"]?.Object("sha256", "kind", "size", "objectives", "maximize", "bestKnown") is not { } facts
                ? null
                : new InstanceFacts(facts.Required("sha256").Text(), facts.Required("kind").Text(),
                    facts.Required("size").Count(),
                    facts.Required("objectives").Count(), facts.Required("maximize").Truth(), facts["bestKnown"]?.Number()),
        };
    }

    private static void WriteInstance(Utf8JsonWriter json, BatchInstance instance)
    {
        json.WriteString("name", instance.Name);
        json.WriteString("path", instance.Path);
        json.WriteOptional("format", instance.Format);
        json.WriteOptional("index", instance.Index);
        if (instance.Maximize)
            json.WriteBoolean("maximize", true);
        json.WriteOptional("target", instance.Target);
        if (instance.Facts is not { } facts)
            return;
        json.WriteStartObject("facts");
        json.WriteString("sha256", facts.Sha256);
        json.WriteString("kind", facts.Kind);
        json.WriteNumber("size", facts.Size);
        json.WriteNumber("objectives", facts.Objectives);
        json.WriteBoolean("maximize", facts.Maximize);
        json.WriteOptional("bestKnown", facts.BestKnown);
        json.WriteEndObject();
    }
}
