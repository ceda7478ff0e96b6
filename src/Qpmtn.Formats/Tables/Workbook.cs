using ExcelDataReader;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Tables;

/// <summary>Reads one sheet of an Excel workbook: the one named, or the only one with a header that we know.</summary>
internal static class Workbook
{
    // Excel holds a bare time as a date on the day before its calendar begins.
    private static readonly DateTime DayZero = new(1899, 12, 31);
    private static readonly DateTime FirstRealDate = new(1900, 3, 1);

    public static Table Read(Source source, byte[] bytes)
    {
        var reader = Guard(source, () => Open(source, bytes));
        List<Sheet> sheets = [];
        do
        {
            sheets.Add(Survey(source, reader, sheets.Count));
        } while (Guard(source, reader.NextResult));

        var sheet = Choose(source, sheets);
        reader.Reset();
        for (int index = 0; index < sheet.Index; index++)
        {
            reader.NextResult();
        }

        string name = $"sheet {Printable.Quote(sheet.Name)}";
        var table = Tabulate(source, sheet, Rows(source, reader)) with
        {
            Format = $"a workbook, {name}",
            LineName = $"{name}, row",
        };
        return table.Squared();
    }

    private static IExcelDataReader Open(Source source, byte[] bytes)
    {
        bool isArchive = bytes[0] == 'P';
        return ExcelReaderFactory.CreateReader(
            isArchive ? WorkbookArchive.Checked(source, bytes) : new MemoryStream(bytes)
        );
    }

    /// <summary>Reads as much of the reader's present sheet as it takes to find a header.</summary>
    private static Sheet Survey(Source source, IExcelDataReader reader, int index)
    {
        List<Row> top = [];
        IEnumerable<Tuple<Row>[]> Lines()
        {
            foreach (var row in Rows(source, reader))
            {
                top.Add(row);
                yield return [Tuple.Create(row)];
            }
        }

        var header = HeaderFinder.Find(source.Layout, Lines(), split => split.Item1)?.Item1;
        return new Sheet(index, reader.Name, reader.VisibleState is null or "visible", header, top);
    }

    private static Table Tabulate(Source source, Sheet sheet, IEnumerable<Row> rows)
    {
        if (sheet.Top.Count == 0)
        {
            return new Table(source, "", [], []);
        }

        // A table need not begin in column A.
        int margin = sheet
            .Top.Where(row => row.Line >= (sheet.Header?.Line ?? 0))
            .Min(row => Array.FindIndex(row.Cells, cell => !QuantityColumn.IsBlank(cell)));
        Row Shifted(Row row) =>
            margin == 0 ? row : row with { Cells = [.. row.Cells.Skip(margin), .. row.Cells.Take(margin)] };

        if (sheet.Header is not { } header)
        {
            return HeaderFinder.Bare(source, Shifted(sheet.Top[0]), rows.Select(Shifted), alone: sheet.Top.Count == 1);
        }

        var below = rows.Where(row => row.Line > header.Line);
        return new Table(source, "", HeaderFinder.Headings(Shifted(header)), below.Select(Shifted));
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
        if (candidates.Count > 1)
        {
            throw TableErrors.AmbiguousWorksheet(where, source.Layout.Plural, candidates.Select(sheet => sheet.Name));
        }

        return candidates.FirstOrDefault() ?? sheets[0];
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

    /// <summary>
    /// The library throws many kinds of exception at a damaged file, and they all mean the same to the user.
    /// </summary>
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
