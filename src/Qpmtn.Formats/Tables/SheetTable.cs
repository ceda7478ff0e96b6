using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Tables;

/// <summary>A sheet, with its header if it has one, and the rows that were read to find that.</summary>
internal sealed record Sheet(int Index, string Name, bool Visible, Row? Header, List<Row> Top);

/// <summary>Cuts a table out of a sheet, where it may stand anywhere, with notes beside it.</summary>
internal sealed class SheetTable(Source source, Sheet sheet, SheetNotes notes)
{
    private readonly List<int> _hidden = [];
    private string? _firstNote;

    private string Where => $"The file {source.Name}, sheet {Printable.Quote(sheet.Name)},";

    public Table Cut(IEnumerable<Row> rows)
    {
        if (sheet.Top.Count == 0)
        {
            return new Table(source, "", [], []);
        }

        int margin = sheet.Top.Where(row => row.Line >= (sheet.Header?.Line ?? 0)).Min(FirstFilled);
        var first = sheet.Header ?? sheet.Top[0];
        int width = first.Width - margin;
        if (sheet.Header is not { } header)
        {
            var all = Inside(rows, margin, width, [.. Enumerable.Range(margin, width)]);
            return HeaderFinder.Bare(source, first.Slice(margin, width), all, alone: sheet.Top.Count == 1);
        }

        var above = sheet.Top.Where(row => row.Line < header.Line);
        HeaderFinder.WarnOfSkippedData(source, above, header, "row");
        var below = Inside(rows.Where(row => row.Line > header.Line), margin, width, MainColumns(header));
        return new Table(source, "", HeaderFinder.Headings(header.Slice(margin, width)), below);
    }

    private static int FirstFilled(Row row) => Array.FindIndex(row.Cells, cell => !QuantityColumn.IsBlank(cell));

    /// <summary>The columns with headings, without any that an empty column separates from those we know.</summary>
    private int[] MainColumns(Row header)
    {
        string[] texts = header.Texts;
        List<List<int>> blocks =
        [
            [],
        ];
        for (int column = 0; column < texts.Length; column++)
        {
            if (QuantityColumn.IsBlank(texts[column]))
            {
                blocks.Add([]);
            }
            else
            {
                blocks[^1].Add(column);
            }
        }

        // A block matters if the header is known less well without it.
        int known = source.Layout.Recognized(texts);
        bool Matters(List<int> block) =>
            known == 0 || source.Layout.Recognized(texts.Where((_, column) => !block.Contains(column))) < known;

        return [.. blocks.Where(block => block.Count > 0 && Matters(block)).SelectMany(block => block)];
    }

    private IEnumerable<Row> Inside(IEnumerable<Row> rows, int margin, int width, int[] main)
    {
        foreach (var row in rows)
        {
            bool isNote =
                main.Length > 0 && Array.TrueForAll(main, column => QuantityColumn.IsBlank(row.Cells[column]));
            if (isNote || FirstFilled(row) < margin)
            {
                Note(row, FirstFilled(row));
            }
            else if (row.Width > margin + width)
            {
                Note(row, row.Width - 1);
            }

            if (isNote)
            {
                continue;
            }

            if (notes.HiddenRows.Contains(row.Line))
            {
                _hidden.Add(row.Line);
            }

            yield return row.Slice(margin, width);
        }

        Warn();
    }

    private void Note(Row row, int column) =>
        _firstNote ??= $"{Printable.Quote(row.Cells[column])} in {SheetCells.Address(row.Line, column)}";

    private void Warn()
    {
        if (_firstNote is not null)
        {
            source.Warnings.Add(
                $"{Where} has cells beside the table, such as {_firstNote}, which are left out. "
                    + "If they belong to it, give their column a heading."
            );
        }

        if (_hidden.Count > 0)
        {
            source.Warnings.Add(
                $"{Where} has {Figures.Count(_hidden.Count, "hidden row")}, from row {_hidden[0]}. "
                    + "Hidden and filtered rows are read like the others: delete those that are not "
                    + $"{source.Layout.Plural}."
            );
        }
    }
}
