using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using GpuQap.Cli.Shell;
using GpuQap.Experiments.Benchmarks;

namespace GpuQap.Cli.Views;

internal sealed class BenchView(List<DeviceResults> results)
{
    private static string Platform => $"{RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}";

    public void Write(Terminal terminal, bool json)
    {
        if (json)
        {
            terminal.Json(WriteJson);
            return;
        }
        terminal.Line($"GpuQap {ProductVersion.Text} on {Platform}");
        foreach (DeviceResults device in results.Where(device => device.Kernels.Count > 0))
        {
            terminal.Line();
            terminal.Line($"{device.Name}: {device.Hardware}"
                + (device.Name == "cpu" ? "" : $" (opened and tested in {Seconds(device.Opening)})"));
            var kernels =
                new TextTable("Kernel", "n", "Chains", "M swap evaluations/s", "Operations/s", "Operation", "Compilation");
            foreach (Measurement row in device.Kernels)
            {
                kernels.Add(row.Workload.Name, Text(row.Size), Text(row.Chains), Millions(row), Text(row.OperationsPerSecond),
                    row.Workload.Operation, Seconds(row.Compilation));
            }
            kernels.Write(terminal);
            if (device.Scaling is not [Measurement single, _, ..])
                continue;
            terminal.Line();
            var scaling = new TextTable($"Tabu chains, n = {single.Size}", "M swap evaluations/s", "Speed-up");
            foreach (Measurement row in device.Scaling)
                scaling.Add(Text(row.Chains), Millions(row), Text(row.OperationsPerSecond / single.OperationsPerSecond, "0.00"));
            scaling.Write(terminal);
        }
    }

    private static string Text(double number, string format = "0") => number.ToString(format, CultureInfo.InvariantCulture);

    private static string Seconds(TimeSpan time) => Text(time.TotalSeconds, "0.00") + " s";

    private static string Millions(Measurement row) =>
        row.SwapsPerSecond is { } swaps ? Text(swaps / 1e6, swaps < 1e7 ? "0.00" : "0") : "-";

    private static void WriteMeasurements(Utf8JsonWriter writer, string name, List<Measurement> rows)
    {
        writer.WriteStartArray(name);
        foreach (Measurement row in rows)
        {
            writer.WriteStartObject();
            writer.WriteString("kernel", row.Workload.Name);
            writer.WriteNumber("size", row.Size);
            writer.WriteNumber("chains", row.Chains);
            writer.WriteString("operation", row.Workload.Operation);
            writer.WriteNumber("operations", row.Operations);
            writer.WriteNumber("seconds", row.Elapsed.TotalSeconds);
            writer.WriteNumber("operationsPerSecond", row.OperationsPerSecond);
            if (row.SwapsPerSecond is { } swaps)
                writer.WriteNumber("swapEvaluationsPerSecond", swaps);
            writer.WriteNumber("compileSeconds", row.Compilation.TotalSeconds);
            writer.WriteEndObject();
        }
        writer.WriteEndArray();
    }

    private void WriteJson(Utf8JsonWriter writer)
    {
        writer.WriteStartObject();
        writer.WriteNumber("format", 1);
        writer.WriteString("version", ProductVersion.Text);
        writer.WriteString("platform", Platform);
        writer.WriteStartArray("devices");
        foreach (DeviceResults device in results)
        {
            writer.WriteStartObject();
            writer.WriteString("name", device.Name);
            writer.WriteString("hardware", device.Hardware);
            writer.WriteString("failure", device.Failure);
            writer.WriteNumber("openSeconds", device.Opening.TotalSeconds);
            WriteMeasurements(writer, "kernels", device.Kernels);
            WriteMeasurements(writer, "scaling", device.Scaling);
            writer.WriteEndObject();
        }
        writer.WriteEndArray();
        writer.WriteEndObject();
    }
}
