using GpuQap.Problems;

namespace GpuQap.Formats;

/// <summary>The table within a sheet: what is left without titles, comments, footnotes, totals and empty columns.</summary>
internal sealed class Region
{
    private readonly ICollection<string> notes;

    /// <param name="sheet">The sheet.</param>
    /// <param name="isKnown">Whether another table has a name, which makes a row with that name part of this one.</param>
    /// <param name="notes">Receives what is passed over, where it might have been data.</param>
    public Region(Sheet sheet, Func<string, bool> isKnown, ICollection<string> notes)
    {
        (Sheet, this.notes, Body) = (sheet, notes, sheet.Rows);
        int header = FindHeader(isKnown);
        Header = header < 0 ? null : Body[header];
        Body.RemoveRange(0, header < 0 ? CountTitles() : header + 1);
        RemoveRemarks(isKnown);
        if (Body.Count == 0)
            throw InputFile.Error(sheet.Source, "has no rows of numbers.");
        Columns = UsedColumns();
    }

    public Sheet Sheet { get; }

    /// <summary>A row of text above the body. A header with numbers for labels is still the body's first row.</summary>
    public Row? Header { get; }

    public List<Row> Body { get; }

    /// <summary>The columns in which the header or the body has content.</summary>
    public List<int> Columns { get; }

    public string Heading(int column) => Header is { } header ? Sheet.Text(header, column) : "";

    public IEnumerable<string> Texts(Row row) =>
        Enumerable.Range(row.First, row.End - row.First).Select(column => Sheet.Text(row, column)).Where(text => text.Length > 0);

    public bool IsMostlyText(int column) => 2 * Body.Take(100).Count(row => Sheet.At(row, column).IsText) >= Math.Min(Body.Count, 100);

    public void Note(string message) => notes.Add($"{SafeText.Printable(Sheet.Source)}: {message}");

    /// <summary>Says which columns are passed over.</summary>
    public void NoteUnused(params int[] used)
    {
        string[] unused = [.. Columns.Except(used).Select(c => Heading(c) is "" ? $"{c + 1}" : SafeText.Quote(Heading(c)))];
        if (unused.Length > 0)
            Note($"the column(s) {SafeText.Some(unused)} are not used.");
    }

    /// <summary>Of the rows of text at the top, the one with the most familiar names; then the widest; then the last.</summary>
    private int FindHeader(Func<string, bool> isKnown)
    {
        Row[] numeric = [.. Body.Where(row => row.Numbers > 0).TakeLast(100)];
        if (numeric.Length == 0)
            return -1;
        int left = numeric[^1].First, widest = numeric.Max(row => row.Used), best = -1, widestAbove = 0;
        (int Familiar, int Width) bestRank = (0, 0);
        for (int r = 0; r < Math.Min(Sheet.HeaderZone, Body.Count - 1); r++)
        {
            Row row = Body[r];
            if (row.Numbers > 0)
            {
                // A line such as "Year, 2024" may precede the header, but nothing that is as wide as the header.
                if (!StartsWithText(row) || bestRank.Familiar > 1 || best >= 0 && bestRank.Width >= widest - 1)
                    break;
                widestAbove = Math.Max(widestAbove, row.Used);
                continue;
            }
            HashSet<string> below = [.. Body.Skip(r + 1).Take(Limits.Size).Select(FirstText).Select(LabelKey.Of)];
            int familiar = Texts(row).Count(text => below.Contains(LabelKey.Of(text)) || isKnown(text) || Headings.IsAny(text));
            // Without familiar names, a header must span the table; a title that a comma or a space has split seldom does.
            bool spans = FirstText(row) is not ("#" or ['#', ' ', ..]) && row.End >= numeric[^1].End - 1
                && (Sheet.Separator == ' ' ? row.Used == widest : row.Used >= numeric.Max(data => data.Numbers) && row.Used > 2 || row.Used >= widest || row.First > left && 2 * row.Used > widest);
            bool heads = row.Used > 1 ? spans || 2 * familiar > row.Used : widest <= 2 && row.First > left;
            if (heads && row.Used > widestAbove && (familiar, row.Used).CompareTo(bestRank) >= 0)
                (best, bestRank) = (r, (familiar, row.Used));
        }
        return best;
    }

    private int CountTitles()
    {
        Row last = Body.FindLast(row => row.Numbers > 0);
        bool bare = last.Numbers == last.Used && last.Numbers > 2;
        return Body.TakeWhile(row => row.Numbers == 0 || 2 * row.Numbers <= row.Used
            && (FirstText(row) is "#" or ['#', ' ', ..] && (row.Used <= 2 || Sheet.Separator == ' ')
                || bare && StartsWithText(row) && (row.Used <= 2 || Sheet.Separator == ' ' && row.Used != last.Used))).Count();
    }

    private void RemoveRemarks(Func<string, bool> isKnown)
    {
        HashSet<string> headings = [.. Header is { } header ? Texts(header).Select(LabelKey.Of) : []];
        if (Header is null && Body.Count > 0)
            headings.UnionWith(Texts(Body[0]).Select(LabelKey.Of));
        bool IsLabel(string text) => headings.Contains(LabelKey.Of(text)) || isKnown(text);
        Body.RemoveAll(row => row.Numbers == 0 && FirstText(row) is ['#', ' ', ..] or "#" or "```" && !IsLabel(FirstText(row)));
        while (Body is [_, .., Row last] && StartsWithText(last) && !isKnown(FirstText(last)))
        {
            bool total = Headings.IsTotal(FirstText(last)) && !(last.Used > 2 && Sheet.At(last, last.First + 1).IsText);
            if (!total && (last.Used > 1 || IsLabel(FirstText(last))))
                break;
            Note($"row {last.Line}, {SafeText.Quote(FirstText(last))}, is not read as part of the table.");
            Body.RemoveAt(Body.Count - 1);
        }
    }

    private List<int> UsedColumns()
    {
        bool[] used = new bool[Math.Max(Header?.End ?? 0, Body.Max(row => row.End))];
        foreach (Row row in Header is { } header ? Body.Prepend(header) : Body)
        {
            for (int column = row.First; column < row.End; column++)
                used[column] = used[column] || !Sheet.At(row, column).IsBlank;
        }
        return [.. Enumerable.Range(0, used.Length).Where(column => used[column])];
    }

    private bool StartsWithText(Row row) => Sheet.At(row, row.First).IsText;

    private string FirstText(Row row) => Sheet.Text(row, row.First);
}
