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
        (TSplit? Split, (int Known, int Width) Score) best = default,
            widest = default;
        bool sawNumber = false;
        foreach (var splits in lines.Take(MostTitleRows))
        {
            bool hasNumber = splits.Any(split => rowOf(split).HasNumber);
            var before = best;
            foreach (var split in splits)
            {
                var row = rowOf(split);
                var score = (Known: layout.Recognized(row.Texts) - (hasNumber ? 1 : 0), row.Width);
                best =
                    score.Known > 0 && score.CompareTo(best.Score) >= 0 && (!hasNumber || before.Split is null)
                        ? (split, score)
                        : best;
                bool comment = row.Texts[0].StartsWith("#", StringComparison.Ordinal);
                widest =
                    !sawNumber
                    && !hasNumber
                    && !comment
                    && row.Width >= widest.Score.Width
                    && (row.Width > widest.Score.Width || !splits.Contains(widest.Split))
                        ? (split, score)
                        : widest;
            }

            sawNumber |= hasNumber;
            if (
                before.Split is not null
                && splits.Any(split => rowOf(split) is { HasNumber: true } row && row.Width <= before.Score.Width)
            )
            {
                break;
            }
        }

        return best.Split ?? widest.Split;
    }

    public static string[] Headings(Row header) => [.. header.Texts.Take(header.Width).Select(text => text.Trim())];

    /// <summary>A table with no header: values in one column or one row, or names beside values.</summary>
    public static Table Bare(Source source, Row first, IEnumerable<Row> rows, bool alone)
    {
        bool[] numeric = [.. first.Cells.Take(first.Width).Select(QuantityText.Fits)];
        if (source.Layout.ValueName is { } value)
        {
            if (alone && numeric.Length > 1 && numeric.All(fits => fits))
            {
                return new Table(
                    source,
                    "",
                    [value],
                    rows.SelectMany(row => row.Cells.Take(row.Width).Select(cell => row with { Cells = [cell] }))
                );
            }

            if (numeric is [true] or [false, true] or [true, false])
            {
                return new Table(source, "", [.. numeric.Select(fits => fits ? value : "Name")], rows);
            }
        }

        throw Errors.ColumnNotFound(
            $"The file {source.Name}",
            $"its {source.Layout.Plural}",
            Headings(first),
            "Add a header row that names the columns."
        );
    }
}
