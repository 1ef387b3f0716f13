namespace GpuQap.Formats;

/// <summary>Reads tables, telling matrices from lists. The options settle only what a table itself leaves open.</summary>
internal sealed class TableReader(TableOptions options, ICollection<string> notes)
{
    // A headerless list this short could as well be a matrix of size 3 with a row too few or too many.
    private const int ShortList = 4;
    private bool layoutUsed;

    /// <param name="source">The file, or workbook and sheet.</param>
    /// <param name="role">What the table is for.</param>
    /// <param name="facilities">The facilities, where they are known.</param>
    /// <param name="locations">The locations, where they are known.</param>
    public Table Read(string source, TableRole role, Labels? facilities = null, Labels? locations = null)
    {
        Region region = Open(source, role.ToString(), name => facilities?.IndexOf(name) >= 0 || role == TableRole.Costs && locations?.IndexOf(name) >= 0);
        return Read(region, role, facilities, locations);
    }

    /// <summary>Where no other table names the agents, a last row without numbers is an agent's, not a footnote.</summary>
    public ColumnTable ReadCapacities(string source, Labels? agents) => new(
        Open(source, "Capacities", name => agents is null ? !Headings.IsTotal(name) && !name.StartsWith('#') : agents.IndexOf(name) >= 0),
        options.Decimal, agents?.Count);

    /// <summary>Reads demands as columns where their headings pass a test, and otherwise like costs, by job and agent.</summary>
    public (ColumnTable? Columns, Table? Grid) ReadDemands(string source, Labels? jobs, Labels agents, Func<IReadOnlyList<string>, bool> areColumns)
    {
        Region region = Open(source, "Demands", name => jobs?.IndexOf(name) >= 0 || agents.IndexOf(name) >= 0);
        bool listsAgents = region.Columns.Count > 2 && region.Columns.Skip(1).Any(column => Headings.IsTo(region.Heading(column))
            || region.IsMostlyText(column) && agents.IndexOf(region.Sheet.Text(region.Body[0], column)) >= 0);
        bool repeatsJobs = region.Columns.Count == 3 && region.Header is null && region.Body.Count > jobs?.Count + 1;
        return !listsAgents && !repeatsJobs && new ColumnTable(region, options.Decimal, jobs?.Count) is var table && areColumns(table.Headings)
            ? (table, null)
            : (null, Read(region, TableRole.Costs, jobs, agents));
    }

    public (Labels Names, QapMatrix Points) ReadCoordinates(string source) =>
        CoordinateTable.Read(Open(source, "Coordinates", _ => false), options.Decimal);

    /// <summary>Refuses a layout that no table turned out to have.</summary>
    public void CheckLayoutUsed()
    {
        if (options.Layout is { } layout && !layoutUsed)
        {
            throw new InputException(layout == TableLayout.List
                ? "--layout list fits none of the tables: a list has the three columns from, to and value."
                : "--layout matrix fits none of the tables: they are all lists of from, to and value.");
        }
    }

    private Table Read(Region region, TableRole role, Labels? facilities, Labels? locations)
    {
        int[]? list = ListColumns(region, role, locations);
        layoutUsed |= options.Layout == (list is null ? TableLayout.Matrix : TableLayout.List);
        return list is null
            ? new MatrixTable(region, role, facilities, locations, options.Decimal)
            : new ListTable(region, role, list, options.Decimal);
    }

    private Region Open(string source, string usualSheet, Func<string, bool> isKnown) => new(SheetFile.Read(source, usualSheet), isKnown, notes);

    /// <summary>The columns of from, to and value; null for a matrix.</summary>
    private int[]? ListColumns(Region region, TableRole role, Labels? locations)
    {
        List<int> columns = region.Columns;
        if (columns.Count < 3 || HeadsWithNames(region, role == TableRole.Costs ? locations : null))
            return null;
        int from = columns.FindIndex(c => Headings.IsFrom(region.Heading(c))), to = columns.FindIndex(c => Headings.IsTo(region.Heading(c)));
        if (from >= 0 && to >= 0 && columns.Count(c => Headings.IsFrom(region.Heading(c)) || Headings.IsTo(region.Heading(c))) == 2)
            return [columns[from], columns[to], ValueColumn(region, [.. columns.Except([columns[from], columns[to]])])];
        bool named = region.IsMostlyText(columns[0]) && region.IsMostlyText(columns[1]);
        if (named && (columns.Count == 3 || region.Header is null && 2 * region.Body.Count(row => row.Used == 3) > region.Body.Count))
            return [.. columns[..3]];
        if (named && region.Header is not null && region.Body.Count > columns.Count)
            return [columns[0], columns[1], ValueColumn(region, columns[2..])];
        return columns.Count == 3 && IsNumberedList(region, role, locations) ? [.. columns] : null;
    }

    /// <summary>Whether most headings are the names of the rows, or of known locations, as they are in a matrix.</summary>
    private static bool HeadsWithNames(Region region, Labels? locations)
    {
        if (region.Header is not { } header || header.Used == 3 && region.Body.TrueForAll(row => row.Used - row.Numbers == 2))
            return false;
        HashSet<string> rows = [.. region.Body.Take(Problems.Limits.Size).Select(row => LabelKey.Of(region.Sheet.Text(row, row.First)))];
        return 2 * region.Texts(header).Count(text => rows.Contains(LabelKey.Of(text)) || locations?.IndexOf(text) >= 0) > header.Used;
    }

    private static int ValueColumn(Region region, List<int> others)
    {
        if (others.Count > 1)
            others = others.FindAll(column => region.Heading(column).Length > 0) is [_, ..] headed ? headed : others;
        if (others.Count > 1)
            others = others.FindAll(column => Headings.IsValue(region.Heading(column))) is [_] one ? one : others.FindAll(c => !region.IsMostlyText(c));
        return others is [int value] ? value : throw InputFile.Error($"{region.Sheet.Source}, row {region.Header?.Line ?? 1}",
            "it is unclear which column holds the values. Head that one, and no other, 'value'.");
    }

    private bool IsNumberedList(Region region, TableRole role, Labels? locations)
    {
        (Sheet sheet, List<Row> body, List<int> columns) = (region.Sheet, region.Body, region.Columns);
        bool costs = role == TableRole.Costs;
        if (!body.TrueForAll(row => !sheet.At(row, columns[0]).IsBlank && !sheet.At(row, columns[1]).IsBlank) || region.Header?.Used < 3)
            return false;
        bool couldBeMatrix = costs ? locations?.Count is 2 or 3 && body.Count <= ShortList : body.Count <= (region.Header is null ? ShortList : 3);
        if (!couldBeMatrix)
            return true;
        bool IsEnd(Row row, int column) => sheet.At(row, column) is { IsIndex: true } or { IsText: true };
        if (!body.TrueForAll(row => IsEnd(row, columns[0]) && IsEnd(row, columns[1]))
            || !costs && region.IsMostlyText(columns[0]) && region.Header is not null && body.Count == 2)
        {
            return false;
        }
        int skipped = body.Count - 3;
        bool zeroDiagonal = !costs && skipped >= 0 && Enumerable.Range(0, 3).All(i => sheet.At(body[skipped + i], columns[i]).IsZero);
        if (options.Layout is { } layout)
            return layout == TableLayout.List && !(zeroDiagonal && role == TableRole.Distances);
        long highest = body.Max(row => Math.Max(sheet.At(row, columns[0]).Number.Digits, sheet.At(row, columns[1]).Number.Digits));
        bool pairsDiffer = body.DistinctBy(row => (sheet.At(row, columns[0]), sheet.At(row, columns[1]))).Count() == body.Count;
        if (zeroDiagonal || (costs || body.Count == 3) && (highest > (locations?.Count ?? 3) || !pairsDiffer || region.IsMostlyText(columns[0])))
            return false;
        throw sheet.Error(body[0], columns[0], "the table can be a matrix or a list of from, to and value. Give --layout matrix or --layout list.");
    }
}
