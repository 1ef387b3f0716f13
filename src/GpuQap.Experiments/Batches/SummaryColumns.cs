using System.Globalization;
using System.Text.Json;
using GpuQap.Formats;
using GpuQap.Problems;

namespace GpuQap.Experiments.Batches;

/// <summary>
/// Named values of a row, written alike as CSV and as JSON. A value is text, a number, or null where it does not apply.
/// </summary>
internal sealed class Columns<TRow>(params (string Name, Func<TRow, object?> Value)[] columns)
{
    public void WriteCsv(TextWriter writer, IEnumerable<TRow> rows)
    {
        writer.WriteLine(string.Join(',', columns.Select(column => column.Name)));
        foreach (TRow row in rows)
        {
            writer.WriteLine(string.Join(',', columns.Select(column => column.Value(row) switch
            {
                null => "",
                string text => CsvText.Cell(text),
                var number => Number.Format(AsDecimal(number)),
            })));
        }
    }

    public void WriteFields(Utf8JsonWriter json, TRow row)
    {
        foreach (var (name, valueOf) in columns)
        {
            object? value = valueOf(row);
            if (value is null or string)
                json.WriteString(name, (string?)value);
            else
                json.WriteNumber(name, Number.Trim(AsDecimal(value)));
        }
    }

    private static decimal AsDecimal(object number) =>
        number is double real
            ? Math.Round((decimal)real, 7)
            : Convert.ToDecimal(number, CultureInfo.InvariantCulture);
}

/// <summary>The columns of summary.csv and runs.csv. New ones go at the end.</summary>
internal static class SummaryColumns
{
    public static Columns<ConfigurationSummary> OfConfigurations { get; } = new(
        ("instance", row => row.Instance.Name),
        ("configuration", row => row.Configuration.Label),
        ("runs", row => row.Runs.Count),
        ("feasible", row => row.Feasible),
        ("bestKnown", row => row.Instance.Facts!.BestKnown),
        ("target", row => row.Instance.Goal),
        ("successes", row => row.Successes),
        ("successRate", row => (double?)row.Successes / row.Runs.Count),
        ("bestCost", row => row.Best),
        ("meanCost", row => row.RoundedMean(extraDigits: 7)),
        ("worstCost", row => row.Worst),
        ("bestGapPercent", row => row.GapOf(row.Best)),
        ("meanGapPercent", row => row.GapOf(row.Mean)),
        ("worstGapPercent", row => row.GapOf(row.Worst)),
        ("medianSecondsToTarget", row => row.MedianSecondsToGoal),
        ("expectedSecondsToTarget", row => row.ExpectedSecondsToGoal),
        ("meanSeconds", row => row.MeanSeconds),
        ("meanFrontSize", row => row.MeanFrontSize));

    public static Columns<(ConfigurationSummary Row, RunFigures Run)> OfRuns { get; } = new(
        ("instance", at => at.Run.Key.Instance),
        ("configuration", at => at.Run.Key.Configuration),
        ("seed", at => at.Run.Key.Seed),
        ("cost", at => at.Run.Cost),
        ("gapPercent", at => at.Row.GapOf(at.Run.Cost)),
        ("solutions", at => at.Run.Points.Length),
        ("moves", at => at.Run.Result.Moves),
        ("chains", at => at.Run.Result.Chains),
        ("stopReason", at => ResultJson.Spell(at.Run.Result.StopReason)),
        ("devices", at => string.Join(' ', at.Run.Result.Devices)),
        ("seconds", at => at.Run.Result.Elapsed.TotalSeconds),
        ("secondsToBest", at => at.Run.Result.TimeToBest.TotalSeconds),
        ("secondsToTarget", at => at.Run.TimeToGoal?.TotalSeconds));
}
