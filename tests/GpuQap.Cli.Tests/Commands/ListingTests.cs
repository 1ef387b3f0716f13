using System.Text.Json;

namespace GpuQap.Cli.Tests.Commands;

public class ListingTests
{
    [Fact]
    public void A_device_is_listed_as_usable_exactly_when_it_solves()
    {
        using var scratch = new ScratchFolder();
        string file = new SmallProblem(4, seed: 1).WriteTo(scratch, "four.dat");
        JsonElement[] devices = [.. Gpuqap.Run("devices", "--json").Succeeds().Json.GetProperty("devices").EnumerateArray()];
        Assert.Equal("cpu", devices[0].GetProperty("name").GetString());
        string text = Gpuqap.Run("devices").Succeeds().Output;
        Assert.All(devices, device =>
        {
            Outcome outcome = Gpuqap.Run("solve", file, "--algorithm", "tabu", "--iterations", "1", "--chains", "1", "--device",
                device.GetProperty("name").GetString());
            if (device.GetProperty("usable").GetBoolean())
                outcome.Succeeds();
            else
                Assert.Contains(device.GetProperty("reason").GetString(), outcome.Exits(3).Error);
            Assert.Contains(device.GetProperty("name").GetString(), text);
        });
    }

    [Fact]
    public void Every_listed_default_is_one_that_set_takes()
    {
        using var scratch = new ScratchFolder();
        var files = new Dictionary<string, string>
        {
            ["single-objective"] = new SmallProblem(4, seed: 1).WriteTo(scratch, "one.dat"),
            ["multi-objective"] = new SmallProblem(4, seed: 1, objectives: 2).WriteTo(scratch, "two.dat"),
            ["generalized"] = scratch.Write("gap.txt", "2 3\n1 2 3\n3 2 1\n1 1 1\n1 1 1\n2 2\n"),
        };
        string text = Gpuqap.Run("algorithms").Succeeds().Output;
        Assert.All(Gpuqap.Run("algorithms", "--json").Succeeds().Json.GetProperty("algorithms").EnumerateArray(), algorithm =>
        {
            foreach (JsonElement parameter in algorithm.GetProperty("parameters").EnumerateArray())
            {
                string setting = $"{parameter.GetProperty("name")}={parameter.GetProperty("default")}";
                Assert.Contains(setting, text);
                Gpuqap.Run("batch", files[algorithm.GetProperty("solves").GetString()], "--dry-run", "--device", "cpu",
                    "--algorithm", algorithm.GetProperty("name").GetString(), "--set", setting).Succeeds();
            }
        });
        Assert.DoesNotContain("descent, for", Gpuqap.Run("algorithms", "ils").Succeeds().Output);
        Gpuqap.Run("algorithms", "nope").Exits(2, "tabu");
    }
}
