using System.Text.Json;

namespace GpuQap.Cli.Tests.Commands;

public sealed class GeneralizedCommandTests : IDisposable
{
    private static readonly string[] Short = ["--iterations", "200", "--seed", "1", "--device", "cpu", "--threads", "1"];

    private static readonly string[] Servers =
        ["--flows", Example("traffic"), "--distances", Example("latency"), "--demands", Example("services"), "--capacities",
            Example("servers")];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Tables_are_solved_with_names_and_loads_and_every_output_evaluates_alike()
    {
        foreach (string output in new[] { "best.csv", "best.json", "best.sln" }.Select(folder.PathOf))
        {
            Outcome solved = Gpuqap.Run(["solve", .. Servers, .. Short, "--output", output]).Succeeds();
            Assert.Contains("8 jobs on 3 agents", solved.Output);
            Assert.Matches(@"Cedar +\d +1 to 3 +[\d.]+ of 8 +\d+ of 48", solved.Output);
            JsonElement evaluated = Gpuqap.Run(["evaluate", .. Servers, output, "--json"]).Succeeds().Json;
            Assert.Equal(620, Best(evaluated).GetProperty("costs")[0].GetInt32());
            Assert.Equal(35.5m,
                Best(evaluated).GetProperty("loads").EnumerateArray().Sum(load => load.GetProperty("used")[0].GetDecimal()));
        }
        Gpuqap.Run("report", folder.PathOf("best.json"), "--output", folder.PathOf("best.html")).Succeeds();
        Assert.Contains("Use of memory", File.ReadAllText(folder.PathOf("best.html")));
    }

    [Fact]
    public void Pins_and_bans_apply_to_a_file()
    {
        string gap = folder.Write("gap.txt", "2 3\n1 1 1\n5 6 7\n1 1 1\n1 1 1\n3 3\n");
        JsonElement result = Gpuqap.Run(["solve", gap, "--pin", "1=2", "--forbid", "3=1", "--json", .. Short]).Succeeds().Json;
        Assert.Equal([2, 1, 2], Best(result).GetProperty("assignment").EnumerateArray().Select(agent => agent.GetInt32()));
        Gpuqap.Run("solve", gap, "--pin", "1=2", "--start", folder.Write("start.sln", "3 3\n1 1 1\n"))
            .Exits(2, "pinned to agent 2");
    }

    [Fact]
    public void Without_a_feasible_assignment_the_least_violation_is_marked()
    {
        string path = folder.Write("tight.txt", "2 3\n1 1 1\n2 2 2\n6 6 7\n6 6 7\n10 10\n");
        Assert.Matches("INFEASIBLE(?s:.*)12 of 10 +OVER resource 1 by 2", Gpuqap.Run(["solve", path, .. Short]).Exits(4).Output);
        JsonElement best = Best(Gpuqap.Run(["solve", path, "--json", .. Short]).Exits(4).Json);
        Assert.Equal((false, 2), (best.GetProperty("feasible").GetBoolean(), best.GetProperty("violation").GetInt32()));
    }

    [Fact]
    public void Plain_infeasibility_exits_2_and_info_tells_it()
    {
        string path = folder.Write("short.txt", "2 3\n1 1 1\n2 2 2\n6 6 7\n6 6 7\n9 9\n");
        Gpuqap.Run("solve", path).Exits(2, "need at least 19 of resource 1, and the capacities add up to 18");
        Assert.Contains(
            "at least 19", Gpuqap.Run("info", path, "--json").Succeeds().Json.GetProperty("infeasibleBecause").GetString());
    }

    [Fact]
    public void A_generated_instance_is_read_back()
    {
        string path = folder.PathOf("jobs.json");
        Gpuqap.Run("generate", "gap-c", "--size", "30", "--agents", "3", "--resources", "2", "--quadratic", "3", "--output", path)
            .Succeeds();
        JsonElement info = Gpuqap.Run("info", path, "--json").Succeeds().Json;
        Assert.Equal(("gqap", 2),
            (info.GetProperty("instance").GetProperty("kind").GetString(), info.GetProperty("resources").GetArrayLength()));
        Assert.True(info.GetProperty("distances").GetProperty("zeroDiagonal").GetBoolean());
    }

    [Fact]
    public void Options_of_the_other_kind_of_problem_are_refused()
    {
        Gpuqap.Run("generate", "grid", "--size", "9", "--agents", "3").Exits(2, "--agents applies only");
        Gpuqap.Run("generate", "gap-c", "--size", "9", "--agents", "3", "--objectives", "2")
            .Exits(2, "--objectives does not apply");
        Gpuqap.Run(["solve", .. Servers[..6]]).Exits(2, "--demands needs --capacities");
        Gpuqap.Run(["solve", .. Servers, "--algorithm", "tabu"]).Exits(2, "pr-cs");
        Gpuqap.Run(["solve", .. Servers, "--flows", Example("traffic")]).Exits(2, "one objective");
    }

    private static JsonElement Best(JsonElement result) => result.GetProperty("solutions")[0];

    private static string Example(string table) => Path.Combine(Needs.RepositoryRoot, "instances", "servers", table + ".csv");
}
