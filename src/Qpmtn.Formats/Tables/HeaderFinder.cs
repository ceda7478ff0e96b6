using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Tables;

/// <summary>Finds the header among the first rows of a file or a sheet, below any title rows.</summary>
internal static class HeaderFinder
{
    private const int MostTitleRows = 60;

    /// <summary>
    /// The row with most known headings, looking no further than the data below it. Failing that, the
    /// widest row of text above the first number, so that an error can list the columns. Null if the first row is data.
    /// Each line comes in all the ways that it can be split.
    /// </summary>
    public static TSplit? Find<TSplit>(ILayout layout, IEnumerable<TSplit[]> lines, Func<TSplit, Row> rowOf)
        where TSplit : class
    {
        TSplit? best = null;
        TSplit? widest = null;
        (int Known, int Width) bestScore = default;
        int widestWidth = 0;
        bool sawNumber = false;
        foreach (var splits in lines.Take(MostTitleRows))
        {
            Row[] withNumbers = [.. splits.Select(rowOf).Where(row => row.HasNumber)];
            bool hasNumber = withNumbers.Length > 0;
            sawNumber |= hasNumber;
            if (best is not null && hasNumber)
            {
                bool isData = withNumbers.Any(row => row.Width <= bestScore.Width);
                if (isData)
                {
                    break;
                }

                continue;
            }

            foreach (var split in splits)
            {
                var row = rowOf(split);
                var score = (Known: layout.Recognized(row.Texts) - (hasNumber ? 1 : 0), row.Width);
                if (score.Known > 0 && score.CompareTo(bestScore) >= 0)
                {
                    best = split;
                    bestScore = score;
                }

                // Of equal widths, a later line wins, but on one line the first way to split it.
                bool wider = row.Width > widestWidth || (row.Width == widestWidth && !splits.Contains(widest));
                if (wider && !sawNumber && !row.IsComment)
                {
                    widest = split;
                    widestWidth = row.Width;
                }
            }
        }

        return best ?? widest;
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
