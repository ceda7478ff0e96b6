using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Tables;

/// <summary>Finds the header among the first rows of a file or a sheet, below any title rows.</summary>
internal static class HeaderFinder
{
    private const int MaxRowsSearched = 60;

    /// <summary>
    /// The first row with the best headings. If no row has any that are known, it is the first row of text that is not
    /// a title. Null if data comes first. Each line is given in all the ways that it can be split.
    /// </summary>
    public static Row? Find(Source source, IEnumerable<Row[]> lines)
    {
        List<Row[]> seen = [];
        Row? best = null;
        (int Known, int Width) bestScore = default;
        foreach (var splits in lines.Take(MaxRowsSearched))
        {
            seen.Add(splits);
            bool hasNumber = splits.Any(row => row.HasNumber);
            if (best is not null && hasNumber)
            {
                bool isData = splits.Any(row => row.HasNumber && row.Width <= bestScore.Width);
                if (isData)
                {
                    break;
                }

                continue;
            }

            foreach (var row in splits)
            {
                var score = (Known: source.HeaderScore(row) - (hasNumber ? 1 : 0), row.Width);
                if (score.Known > 0 && score.CompareTo(bestScore) > 0)
                {
                    best = row;
                    bestScore = score;
                }
            }
        }

        return best ?? FirstRowOfText(seen) ?? FirstWithUsualHeading(source, seen);
    }

    /// <summary>A row with a number is data, unless it has more than one known heading.</summary>
    public static bool CanBeHeader(Source source, Row row) => !row.HasNumber || source.HeaderScore(row) > 1;

    /// <summary>Warns if a row above the first row of a table looks like data, and not like a title.</summary>
    public static void WarnOfSkippedData(Source source, IEnumerable<Row> skipped, Row first, string lineName = "line")
    {
        bool LooksLikeData(Row row) =>
            row.FilledCount > 1
                ? row.HasNumber || !IsTitle(row, first.FilledCount)
                : row.HasNumber && first.FilledCount == 1;

        Row[] rows = [.. skipped.Where(row => !Decoration.Is(row.Cells, isFirst: true) && LooksLikeData(row))];
        if (rows.Length == 0)
        {
            return;
        }

        source.Warnings.Add(
            $"The table in the file {source.Name} starts at {lineName} {first.Line}. Above it, "
                + $"{Figures.Count(rows.Length, "row")} that may hold {source.Layout.Plural} will be skipped, "
                + $"starting with {Printable.Some(Headings(rows[0]))} at {lineName} {rows[0].Line}. "
                + "Put the header first, or remove what is not part of the table."
        );
    }

    public static string[] Headings(Row header) => [.. header.Texts.Take(header.Width).Select(text => text.Trim())];

    /// <summary>A table with no header: values in one column or one row, or names beside values.</summary>
    public static Table Bare(Source source, Row first, IEnumerable<Row> rows, bool alone, bool atTabs = false)
    {
        object?[] cells = [.. first.Cells.Take(first.Width)];
        bool[] numeric = Array.ConvertAll(cells, QuantityText.Fits);
        if (numeric is [true, true] && (atTabs || !alone))
        {
            numeric = ValueAmongTwoNumbers(source, cells, alone);
        }

        if (source.Layout.ValueName is { } value)
        {
            Table With(string[] headers, IEnumerable<Row> body) =>
                new(source, "", headers, body) { ImpliedHeaders = headers };

            if (alone && numeric.Length > 1 && numeric.All(fits => fits))
            {
                return With([value], rows.SelectMany(OneRowForEachCell));
            }

            if (numeric is [true] or [false, true] or [true, false])
            {
                return With([.. numeric.Select(fits => fits ? value : "Name")], rows);
            }
        }

        throw Errors.ColumnNotFound(
            $"The file {source.Name}",
            $"its {source.Layout.Plural}",
            Headings(first),
            "Add a header row that names the columns."
        );
    }

    private static Row? FirstRowOfText(List<Row[]> lines)
    {
        // A wrong delimiter may split a line into many cells, so the narrowest real split counts.
        static int CellCount(Row[] splits) =>
            splits.Select(row => row.FilledCount).Where(count => count > 1).DefaultIfEmpty(1).Min();

        int[] widths = [.. lines.Select(CellCount)];
        for (int index = 0; index < lines.Count && !lines[index].Any(row => row.HasNumber); index++)
        {
            var widest = lines[index].OrderByDescending(row => row.Width).First();
            if (!widest.IsComment && !IsTitle(widest, Median(widths.Skip(index + 1))))
            {
                return widest;
            }
        }

        return null;
    }

    /// <summary>Where a script computes the value, the usual headings count only if a title holds a number.</summary>
    private static Row? FirstWithUsualHeading(Source source, List<Row[]> lines) =>
        lines
            .SelectMany(splits => splits)
            .Where(row => source.Layout.Recognized(row.Texts) > (row.HasNumber ? 1 : 0))
            .Cast<Row?>()
            .FirstOrDefault();

    /// <summary>A title fills at most half of a table's columns.</summary>
    private static bool IsTitle(Row row, int columns) => 2 * row.FilledCount <= columns;

    private static int Median(IEnumerable<int> values)
    {
        int[] sorted = [.. values.OrderBy(value => value)];
        return sorted.Length == 0 ? 0 : sorted[sorted.Length / 2];
    }

    /// <summary>
    /// A name may be a number, as when du lists the folder 2023. Then the value is the one with a unit.
    /// </summary>
    private static bool[] ValueAmongTwoNumbers(Source source, object?[] cells, bool alone)
    {
        bool[] hasUnit = Array.ConvertAll(cells, cell => QuantityText.WithItsUnit(Printable.Plain(cell)) is not null);
        if (hasUnit[0] != hasUnit[1])
        {
            return hasUnit;
        }

        if (alone && !hasUnit[0])
        {
            source.Warnings.Add(
                $"The file {source.Name} holds only {Printable.Some(cells.Select(Printable.Plain))}, which "
                    + $"are read as two {source.Layout.Plural}. If one is a name, add a header row."
            );
        }

        return [true, true];
    }

    private static IEnumerable<Row> OneRowForEachCell(Row row) =>
        Enumerable
            .Range(0, row.Width)
            .Select(column => row with { Cells = [row.Cells[column]], Marks = [row.MarkAt(column)] });
}
