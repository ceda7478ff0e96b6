using ExcelDataReader;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Tables;

/// <summary>Reads one sheet of an Excel workbook: the one named, or the only one with a header that we know.</summary>
internal static class Workbook
{
    public static Table Read(Source source, byte[] bytes)
    {
        var reader = Guard(source, () => Open(source, bytes));
        List<Sheet> sheets = [];
        do
        {
            sheets.Add(Survey(source, reader, sheets.Count));
        } while (Guard(source, reader.NextResult));

        if (reader.ResultsCount == 0)
        {
            throw TableErrors.BadFile(
                $"The file {source.Name}",
                "has no sheet that can be read",
                "Open it in Excel, and save it as .xlsx."
            );
        }

        var sheet = Choose(source, sheets);
        reader.Reset();
        for (int index = 0; index < sheet.Index; index++)
        {
            reader.NextResult();
        }

        var notes = Guard(source, () => NotesOn(sheet, source, bytes));
        var rows = Rows(source, reader, new SheetCells(reader, notes, sheet.Header?.Line ?? 0));
        var table = new SheetTable(source, sheet, notes).Cut(rows);
        string name = $"sheet {Printable.Quote(sheet.Name)}";
        return (table with { Format = $"a workbook, {name}", LineName = $"{name}, row" }).Normalized();
    }

    private static bool IsArchive(byte[] bytes) => bytes[0] == 'P';

    private static SheetNotes NotesOn(Sheet sheet, Source source, byte[] bytes) =>
        IsArchive(bytes) ? XlsxNotes.Read(bytes, sheet.Name, source.Stop) : XlsNotes.Read(bytes, sheet.Index);

    private static IExcelDataReader Open(Source source, byte[] bytes)
    {
        var stream = IsArchive(bytes) ? WorkbookArchive.Checked(source, bytes) : new MemoryStream(bytes);
        return ExcelReaderFactory.CreateReader(stream);
    }

    /// <summary>Reads as much of the reader's present sheet as it takes to find a header.</summary>
    private static Sheet Survey(Source source, IExcelDataReader reader, int index)
    {
        List<Row> top = [];
        IEnumerable<Row[]> Lines()
        {
            foreach (var row in Rows(source, reader, new SheetCells(reader, new SheetNotes())))
            {
                top.Add(row);
                yield return [row];
            }
        }

        var header = HeaderFinder.Find(source, Lines());
        return new Sheet(index, reader.Name, reader.VisibleState is null or "visible", header, top);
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
        var known = filled.FindAll(sheet => sheet.Header is { } header && HasKnownHeadings(source, header));
        var candidates = known.Count > 0 ? known : filled;
        if (candidates.Count > 1)
        {
            throw TableErrors.AmbiguousWorksheet(where, source.Layout.Plural, candidates.Select(sheet => sheet.Name));
        }

        return candidates.FirstOrDefault() ?? sheets[0];
    }

    private static bool HasKnownHeadings(Source source, Row header) =>
        source.Layout.Recognized(header.Texts) > 0 || (source.Named.ValueIsComputed && source.HeaderScore(header) > 0);

    private static IEnumerable<Row> Rows(Source source, IExcelDataReader reader, SheetCells cells)
    {
        for (int line = 1; Guard(source, reader.Read); line++)
        {
            source.Stop.ThrowIfCancellationRequested();
            var row = cells.Read(line);
            if (!row.IsEmpty)
            {
                yield return row;
            }
        }
    }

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
            when (failure
                    is not (InputException or LimitException or OperationCanceledException or OutOfMemoryException)
            )
        {
            throw TableErrors.BadFile(
                $"The file {source.Name}",
                "is damaged, has a password, or is not an Excel workbook",
                "Open it in Excel, and save it as .xlsx without a password.",
                failure
            );
        }
    }
}
