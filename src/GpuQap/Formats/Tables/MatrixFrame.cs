using GpuQap.Problems;

namespace GpuQap.Formats;

/// <summary>Tells a matrix's labels from its values. Labels may stand above, to the left or both, and may be numbers.</summary>
internal sealed class MatrixFrame
{
    private readonly Region region;
    private readonly Sheet sheet;
    private readonly Labels? knownColumns;

    /// <param name="region">The table.</param>
    /// <param name="knownColumns">The columns that a rectangular table must have; null for a square one.</param>
    public MatrixFrame(Region region, Labels? knownColumns)
    {
        (this.region, sheet, this.knownColumns) = (region, region.Sheet, knownColumns);
        Columns = [.. region.Columns];
        if (region.Header is not null)
            SetAsideTextColumns();
        Row? header = region.Header ?? (FirstRowIsLabels() ? region.Body[0] : null);
        Rows = region.Body[(header is not null && region.Header is null ? 1 : 0)..];
        int labelColumn = FirstColumnIsLabels(header) ? Columns[0] : -1;
        if (labelColumn >= 0)
        {
            Columns.RemoveAt(0);
            RowLabels = new Labels($"the rows of {sheet.Source}");
            foreach (Row row in Rows)
                AddLabel(RowLabels, row, labelColumn);
        }
        if (header is { } top)
            ColumnLabels = ReadHeader(top, labelColumn);
        if (Columns.Count == 0)
            throw InputFile.Error(sheet.Source, "has no columns of numbers.");
    }

    /// <summary>The rows of values.</summary>
    public List<Row> Rows { get; }

    /// <summary>The columns of values.</summary>
    public List<int> Columns { get; }

    public Labels? RowLabels { get; }

    public Labels? ColumnLabels { get; }

    private int ExpectedColumns(int rows) => knownColumns?.Count ?? rows;

    /// <summary>A last column without any number holds the rows' labels if the first does not, and otherwise remarks.</summary>
    private void SetAsideTextColumns()
    {
        int last = Columns[^1];
        if (Columns.Count < 4 || region.Body.Exists(row => sheet.At(row, last).IsNumber) || !region.Body.Exists(row => sheet.At(row, last).IsText))
            return;
        string heading = region.Heading(last);
        if (knownColumns?.IndexOf(heading) >= 0 || region.Body.Exists(row => LabelKey.Of(sheet.Text(row, Columns[0])) == LabelKey.Of(heading) && heading != ""))
            return;
        if (!region.IsMostlyText(Columns[0]) && region.Body.TrueForAll(row => sheet.At(row, last).IsText))
            Columns.Insert(0, last);
        else if (heading.Length > 0 && region.IsMostlyText(Columns[0]))
            region.NoteUnused([.. Columns[..^1]]);
        else
            return;
        Columns.RemoveAt(Columns.Count - 1);
    }

    /// <summary>Decides about a first row that has numbers in it.</summary>
    private bool FirstRowIsLabels()
    {
        if (region.Body is not [Row top, _, ..])
            return false;
        List<string> headings = [.. Columns.Skip(1).Select(column => sheet.Text(top, column))];
        List<string> firsts = [.. region.Body.Skip(1).Take(Limits.Size).Select(row => sheet.Text(row, Columns[0]))];
        Cell corner = sheet.At(top, Columns[0]);
        HashSet<string> known = [.. (knownColumns?.Names ?? firsts).Select(LabelKey.Of)];
        int matches = region.Texts(top).Select(LabelKey.Of).Distinct().Count(known.Contains), rows = region.Body.Count;
        if (corner.IsBlank && region.IsMostlyText(Columns[0]))
            return true;
        if (corner.IsNumber)
        {
            return rows - 1 > 1 && Columns.Count == ExpectedColumns(rows - 1) && (knownColumns is null
                ? IsCounting(region.Texts(top)) || top.Numbers < top.Used && 2 * top.Numbers <= top.Used
                : matches == Columns.Count && top.Numbers < top.Used)
                || region.IsMostlyText(Columns[0]) && top.Used == ExpectedColumns(rows - 1) && matches == top.Used;
        }
        if (corner.IsText)
            return 2 * matches > headings.Count && (knownColumns is null ? Columns.Count <= rows + 1 && matches > 1 : matches >= headings.Count)
                || knownColumns is null && Columns.Count == rows - 1 && !region.IsMostlyText(Columns[0]);
        if (knownColumns is not null)
            return headings.Count == knownColumns.Count && !headings.Contains("");
        if (headings.Contains("") || firsts.Contains(""))
            return false;
        if (Enumerable.Range(1, Math.Min(rows, Columns.Count) - 1).Any(i => !sheet.At(region.Body[i], Columns[i]).IsBlank))
            return 2 * matches > headings.Count;
        return matches == headings.Count && HasLabelsDespiteBlankDiagonal(headings);
    }

    /// <summary>A symmetric matrix with a blank diagonal also starts its first row and its first column alike.</summary>
    private bool HasLabelsDespiteBlankDiagonal(List<string> headings)
    {
        if (headings.Count < 2 || !Columns.Skip(1).All(column => sheet.At(region.Body[0], column).IsIndex))
            return false;
        Number At(int i, int j) => sheet.At(region.Body[i], Columns[j]).Number;
        decimal lowestLabel = Enumerable.Range(1, headings.Count).Min(j => At(0, j).ToDecimal());
        IEnumerable<(int I, int J)> inner = Enumerable.Range(1, headings.Count).SelectMany(i => Enumerable.Range(1, i - 1).Select(j => (i, j)));
        bool labelled = region.Body.Count != Columns.Count || !region.Body.TrueForAll(row => row.Used == Columns.Count - 1)
            || IsCounting(headings, anyStart: true) || inner.Any(at => At(at.I, at.J) != At(at.J, at.I))
            || lowestLabel >= 100 && inner.All(at => At(at.I, at.J).ToDecimal() < lowestLabel);
        region.Note($"the first row and column are read as {(labelled ? "labels" : "values")}. " +
            (labelled ? "If they are values, put 0 in the corner." : "If they are labels, put a word in the corner."));
        return labelled;
    }

    private bool FirstColumnIsLabels(Row? header)
    {
        int first = Columns[0], expected = ExpectedColumns(Rows.Count);
        if (Columns.Count == 1 && !region.IsMostlyText(first))
            return false;
        if (header is { } top)
            return sheet.At(top, first).IsBlank || Columns.Count == expected + 1 && !IsShortOfARow(top) || region.IsMostlyText(first);
        return region.IsMostlyText(first) || Columns.Count == expected + 1 && Rows.Count > 1 && IsCounting(Rows.Select(row => sheet.Text(row, first)));

        bool IsShortOfARow(Row top) => knownColumns is null && !Rows.Exists(row => region.Texts(top).Skip(1).Contains(sheet.Text(row, first)));
    }

    private Labels ReadHeader(Row header, int labelColumn)
    {
        // R, and columns lined up by spaces, leave out the corner: every heading then stands one cell too far to the left.
        string corner = labelColumn < 0 ? "" : sheet.Text(header, labelColumn);
        int shift = corner.Length > 0 && header.Used == Columns.Count && (knownColumns ?? RowLabels)!.IndexOf(corner) >= 0 ? 1 : 0;
        if (corner.Length > 0 && sheet.Separator == ' ' && knownColumns is null && header.Used == Rows.Count && RowLabels!.IndexOf(corner) >= 0)
        {
            shift = 1;
            Columns.Clear();
            Columns.AddRange(Enumerable.Range(labelColumn + 1, header.Used));
        }
        if (Columns.Count > 1 && sheet.Text(header, Columns[^1] - shift) is var last && Headings.IsTotal(last) && !((knownColumns ?? RowLabels)?.IndexOf(last) >= 0))
        {
            region.Note($"column {Columns[^1] + 1}, {SafeText.Quote(last)}, is not read as part of the table.");
            Columns.RemoveAt(Columns.Count - 1);
        }
        var labels = new Labels($"the header of {sheet.Source}");
        foreach (int column in Columns)
        {
            if (sheet.At(header, column - shift).IsBlank)
            {
                throw sheet.Error(Rows.Find(row => !sheet.At(row, column).IsBlank), column,
                    $"the row is ragged, or a label is missing: this cell has no label above it in row {header.Line}.");
            }
            AddLabel(labels, header, column - shift);
        }
        return labels;
    }

    private void AddLabel(Labels labels, Row row, int column) => labels.Add(
        sheet.Text(row, column) is { Length: > 0 } name ? name : throw sheet.Error(row, column, "the row has no label."),
        sheet.Place(row.Line, column));

    private static bool IsCounting(IEnumerable<string> texts, bool anyStart = false) =>
        long.TryParse(texts.FirstOrDefault(), null, out long start) && (anyStart || start is 0 or 1)
        && texts.Select((text, i) => text == Number.Format((decimal)start + i)).All(same => same);
}
