using System.Globalization;
using Spectre.Console;

namespace GpuQap.Cli.Shell;

/// <summary>
/// A table of plain text: ruled and fitted to a screen, or aligned and never wrapped when piped. No cell is read as markup or
/// control codes. Columns of numbers are aligned to the right.
/// </summary>
internal sealed class TextTable(params string[] headings)
{
    private readonly List<string[]> rows = [];

    public bool IsEmpty => rows.Count == 0;

    public void Add(params string[] cells) => rows.Add(Array.ConvertAll(cells, Terminal.Printable));

    public void Write(Terminal terminal)
    {
        if (terminal.OutputIsScreen)
            WriteRuled(terminal);
        else
            WritePlain(terminal);
    }

    /// <summary>
    /// Writes the piped form wherever the output goes, which spares a quick command the loading of the renderer.
    /// </summary>
    public void WritePlain(Terminal terminal)
    {
        List<string[]> lines = [Array.ConvertAll(headings, Terminal.Printable), .. rows.ConvertAll(row => (string[])row.Clone())];
        for (int column = 0; column < headings.Length; column++)
        {
            int width = 0;
            foreach (string[] line in lines)
                width = Math.Max(width, line[column].Length);
            bool numeric = IsNumeric(column);
            foreach (string[] line in lines)
                line[column] = numeric ? line[column].PadLeft(width) : line[column].PadRight(width);
        }
        foreach (string[] line in lines)
            terminal.Out.WriteLine(string.Join("  ", line).TrimEnd());
    }

    private void WriteRuled(Terminal terminal)
    {
        var table = new Table().Border(TableBorder.Rounded).BorderColor(Color.Grey);
        for (int column = 0; column < headings.Length; column++)
        {
            var heading = new Text(Terminal.Printable(headings[column]), new Style(decoration: Decoration.Bold));
            table.AddColumn(new TableColumn(heading) { Alignment = IsNumeric(column) ? Justify.Right : Justify.Left });
        }
        foreach (string[] row in rows)
            table.AddRow(row.Select(cell => new Text(cell)));
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(terminal.Out),
            Ansi = terminal.AllowsColor && !OperatingSystem.IsWindows() ? AnsiSupport.Yes : AnsiSupport.No,
            ColorSystem = terminal.AllowsColor ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = terminal.Width();
        console.Write(table);
    }

    // A number may carry a unit, as in "1.5%", "3/10" or "20 ms".
    private bool IsNumeric(int column) => rows.TrueForAll(row => row[column] is "" or "-"
        || double.TryParse(row[column].Split(' ', '%', '/')[0], NumberStyles.Float, CultureInfo.InvariantCulture, out _));
}
