using Qpmtn.Core.Model;
using Sylvan.Data.Csv;

namespace Qpmtn.Formats.Tables;

/// <summary>Splits text whose lines end in LF into rows, and keeps count of the lines, which the CSV library does not.</summary>
internal static class DelimitedRows
{
    /// <summary>A delimiter for text with one cell a line.</summary>
    public const char None = '\u001F';

    private const int LongestRow = 1 << 22;

    public static IEnumerable<Row> Read(Source source, string text, int position, int line, char delimiter)
    {
        var options = new CsvDataReaderOptions
        {
            HasHeaders = false,
            Delimiter = delimiter,
            Comment = '\0',
            BufferSize = 1 << 12,
            MaxBufferSize = LongestRow,
        };
        using var reader = Guard(source, line, () =>
            CsvDataReader.Create(new StringReader(text.Substring(position)), options)
        );
        for (Func<bool> next = reader.Read; Guard(source, line, next); )
        {
            object?[] cells = new object?[reader.RowFieldCount];
            int start = position,
                first = line;
            SkipLine(text, ref position, ref line);
            for (int index = 0; index < cells.Length; index++)
            {
                string cell = reader.GetString(index);
                Limits.CellLength.Check(cell.Length, cell.Length > Limits.CellLength.Most ? source.At(first) : null);
                for (int at = cell.IndexOf('\n'); at >= 0; at = cell.IndexOf('\n', at + 1))
                {
                    SkipLine(text, ref position, ref line);
                }

                cells[index] =
                    cell.Length > 0 && (char.IsWhiteSpace(cell[0]) || char.IsWhiteSpace(cell[^1]))
                        ? Unpadded(cell, text.Substring(start, position - start))
                        : cell;
            }

            yield return new Row(cells, first);
        }
    }

    public static void SkipLine(string text, ref int position, ref int line) =>
        (position, line) = (text.IndexOf('\n', position) is >= 0 and var end ? end + 1 : text.Length, line + 1);

    /// <summary>Spaces around a cell are padding, unless they were inside its quotes.</summary>
    private static string Unpadded(string cell, string row) =>
        row.Contains('"' + cell.Replace("\"", "\"\"") + '"') ? cell
        : cell.Trim() is ['"', .. var inner, '"'] ? inner.Replace("\"\"", "\"")
        : cell.Trim();

    private static TResult Guard<TResult>(Source source, int line, Func<TResult> read)
    {
        try
        {
            return read();
        }
        catch (CsvRecordTooLargeException)
        {
            throw new LimitException(Limits.CellLength, Limits.CellLength.Most + 1, source.At(line));
        }
        catch (CsvFormatException failure)
        {
            throw TableErrors.BadQuote(source.At(line), failure);
        }
    }
}
