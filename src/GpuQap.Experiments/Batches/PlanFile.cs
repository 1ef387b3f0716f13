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
            string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
            return InputFile.Blaming(path, () => ReadPlan(new JsonPlace(document.RootElement), folder));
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

    private static BatchPlan ReadPlan(JsonPlace root, string folder)
    {
        if (root.FieldNames().Contains("format") && root.Optional("format")?.Count() > Format)
            throw root.Error("is of a later format, which needs a newer GpuQap");
        root.WithFields("format", "instances", "algorithms", "seeds", "time", "iterations", "stall", "chains", "frontLimit",
            "target",
            "stopAtBestKnown", "device", "threads");
        var defaults = new BatchPlan();
        return new BatchPlan
        {
            Instances = [.. (root.Optional("instances")?.OneOrMore() ?? []).Select(item => ReadInstance(item, folder))],
            Configurations = root.Optional("algorithms")?.OneOrMore().SelectMany(ReadGrid).ToList() ?? defaults.Configurations,
            Seeds = root.Optional("seeds") is { } seeds ? ReadSeeds(seeds) : defaults.Seeds,
            StopAtBestKnown = root.Optional("stopAtBestKnown")?.Truth() ?? false,
            Search = new SolveOptions
            {
                Time = root.Optional("time")?.Time(),
                Iterations = root.Optional("iterations")?.Long(least: 1),
                Stall = root.Optional("stall")?.Time(),
                Target = root.Optional("target")?.Cost(),
                Chains = root.Optional("chains")?.Count(),
                FrontLimit = root.Optional("frontLimit")?.Count(),
                Device = root.Optional("device")?.Word() ?? defaults.Search.Device,
                Threads = root.Optional("threads")?.Count(),
            },
        };
    }

    private static long[] ReadSeeds(JsonPlace seeds) => seeds.IsList
        ? [.. seeds.OneOrMore().Select(seed => seed.Long(least: 0))]
        : NumberRanges.ParseSeeds(seeds.Scalar()) ?? throw seeds.Error("must be " + NumberRanges.ExpectedSeeds);

    private static IReadOnlyList<Configuration> ReadGrid(JsonPlace algorithm)
    {
        if (!algorithm.IsObject())
            return [new Configuration(algorithm.Word())];
        var axes = new Dictionary<string, string[]>();
        if (algorithm.WithFields("name", "set").Optional("set") is { } set)
            axes = set.FieldNames().ToDictionary(key => key, key =>
                set.Required(key).OneOrMore().Select(value => value.Scalar()).ToArray());
        return Configuration.Grid(algorithm.Required("name").Word(), axes);
    }

    private static BatchInstance ReadInstance(JsonPlace instance, string folder)
    {
        string PathOf(JsonPlace path) => InstancePattern.Anchor(path.Word(), folder);
        if (!instance.IsObject())
            return new BatchInstance(PathOf(instance));
        instance.WithFields("path", "name", "format", "index", "maximize", "target", "facts");
        return new BatchInstance(PathOf(instance.Required("path")))
        {
            Name = instance.Optional("name")?.Word() ?? "",
            Format = instance.Optional("format")?.Word(),
            Index = instance.Optional("index")?.Count(),
            Maximize = instance.Optional("maximize")?.Truth() ?? false,
            Target = instance.Optional("target")?.Cost(),
            Facts = instance.Optional("facts") is { } facts ? ReadFacts(facts) : null,
        };
    }

    private static InstanceFacts ReadFacts(JsonPlace facts)
    {
        facts.WithFields("sha256", "kind", "size", "objectives", "maximize", "bestKnown");
        return new InstanceFacts(facts.Required("sha256").Word(), facts.Required("kind").Word(), facts.Required("size").Count(),
            facts.Required("objectives").Count(), facts.Required("maximize").Truth(), facts.Optional("bestKnown")?.Cost());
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
