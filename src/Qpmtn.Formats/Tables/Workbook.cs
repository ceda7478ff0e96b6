using ExcelDataReader;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Tables;

/// <summary>Reads one sheet of an Excel workbook: the one named, or the only one with a header that we know.</summary>
internal static class Workbook
{
    // Excel holds a bare time as a date on the day before its calendar begins.
    private static readonly DateTime DayZero = new(1899, 12, 31),
        FirstRealDate = new(1900, 3, 1);

    public static Table Read(Source source, byte[] bytes)
    {
        var reader = Guard(source, () =>
            ExcelReaderFactory.CreateReader(
                bytes[0] == 'P' ? WorkbookArchive.Checked(source, bytes) : new MemoryStream(bytes)
            )
        );
        List<Sheet> sheets = [];
        do
        {
            List<Row> top = [];
            var header = HeaderFinder
                .Find(
                    source.Layout,
                    Rows(source, reader)
                        .Select(row =>
                        {
                            top.Add(row);
                            return new[] { Tuple.Create(row) };
                        }),
                    split => split.Item1
                )
                ?.Item1;
            sheets.Add(new Sheet(sheets.Count, reader.Name, reader.VisibleState is null or "visible", header, top));
        } while (Guard(source, reader.NextResult));

        var sheet = Choose(source, sheets);
        reader.Reset();
        for (int index = 0; index < sheet.Index; index++)
        {
            reader.NextResult();
        }

        // A table need not begin in column A.
        int margin = (sheet.Header is { } known ? sheet.Top.Where(row => row.Line >= known.Line) : sheet.Top)
            .Select(row => Array.FindIndex(row.Cells, cell => !QuantityColumn.IsBlank(cell)))
            .DefaultIfEmpty()
            .Min();
        Row Shifted(Row row) =>
            margin == 0 ? row : row with { Cells = [.. row.Cells.Skip(margin), .. row.Cells.Take(margin)] };
        var rows = Rows(source, reader).Select(Shifted);
        var table =
            sheet.Header is { } heading
                ? new Table(
                    source,
                    "",
                    HeaderFinder.Headings(Shifted(heading)),
                    rows.Where(row => row.Line > heading.Line)
                )
            : sheet.Top.Count == 0 ? new Table(source, "", [], [])
            : HeaderFinder.Bare(source, Shifted(sheet.Top[0]), rows, alone: sheet.Top.Count == 1);
        return (
            table with
            {
                Format = $"a workbook, sheet {Printable.Quote(sheet.Name)}",
                LineName = $"sheet {Printable.Quote(sheet.Name)}, row",
            }
        ).Squared();
    }

    private static Sheet Choose(Source source, List<Sheet> sheets)
    {
        string where = $"The workbook {source.Name}";
        if (source.Worksheet is { } name)
        {
            return sheets.Find(sheet => sheet.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw TableErrors.WorksheetNotFound(where, name, sheets.Select(sheet => sheet.Name));
        }

        var filled = sheets.FindAll(sheet => sheet.Visible && sheet.Top.Count > 0);
        var known = filled.FindAll(sheet => sheet.Header is { } header && source.Layout.Recognized(header.Texts) > 0);
        var candidates = known.Count > 0 ? known : filled;
        return candidates.Count > 1
            ? throw TableErrors.AmbiguousWorksheet(where, source.Layout.Plural, candidates.Select(sheet => sheet.Name))
            : candidates.FirstOrDefault() ?? sheets[0];
    }

    private static IEnumerable<Row> Rows(Source source, IExcelDataReader reader)
    {
        for (int line = 1; Guard(source, reader.Read); line++)
        {
            source.Stop.ThrowIfCancellationRequested();
            var row = new Row([.. Enumerable.Range(0, reader.FieldCount).Select(column => Cell(reader, column))], line);
            if (!row.IsEmpty)
            {
                yield return row;
            }
        }
    }

    private static object? Cell(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            DateTime date when date < FirstRealDate => date - DayZero,
            TimeSpan time => TimeSpan.FromMilliseconds(Math.Round(time.TotalMilliseconds)),
            int number => (double)number,
            var value => value,
        };

    /// <summary>The library throws many kinds of exception at a damaged file, and they all mean the same to the user.</summary>
    private static TResult Guard<TResult>(Source source, Func<TResult> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure)
            when (failure is not (LimitException or OperationCanceledException or OutOfMemoryException))
        {
            throw TableErrors.BadFile(
                $"The file {source.Name}",
                "is damaged, has a password, or is no Excel workbook",
                "Open it in Excel, and save it as .xlsx without a password.",
                failure
            );
        }
    }

    private sealed record Sheet(int Index, string Name, bool Visible, Row? Header, List<Row> Top);
}
