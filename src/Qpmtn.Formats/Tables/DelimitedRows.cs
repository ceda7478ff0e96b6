using Qpmtn.Core.Model;
using Sylvan.Data.Csv;

namespace Qpmtn.Formats.Tables;

/// <summary>
/// Splits text whose lines end in LF into rows, and keeps count of the lines, which the CSV library does not.
/// </summary>
internal static class DelimitedRows
{
    /// <summary>A delimiter for text with one cell a line.</summary>
    public const char None = '\u001F';

    private const int MaxRowLength = 1 << 22;

    public static IEnumerable<Row> Read(Source source, string text, int position, int line, char delimiter)
    {
        var options = new CsvDataReaderOptions
        {
            HasHeaders = false,
            Delimiter = delimiter,
            Comment = '\0',
            BufferSize = 1 << 12,
            MaxBufferSize = MaxRowLength,
        };
        using var rest = new StringReader(text.Substring(position));
        using var reader = Guard(source, line, () => CsvDataReader.Create(rest, options));
        Func<bool> readRow = reader.Read;
        while (Guard(source, line, readRow))
        {
            object?[] cells = new object?[reader.RowFieldCount];
            int start = position;
            int firstLine = line;
            SkipLine(text, ref position, ref line);
            for (int index = 0; index < cells.Length; index++)
            {
                string cell = reader.GetString(index);
                source.Check(Limits.CellLength, cell.Length, firstLine);
                for (int at = cell.IndexOf('\n'); at >= 0; at = cell.IndexOf('\n', at + 1))
                {
                    SkipLine(text, ref position, ref line);
                }

                if (IsPadded(cell))
                {
                    cell = Unpadded(cell, text.Substring(start, position - start));
                }

                cells[index] = cell;
            }

            yield return new Row(cells, firstLine);
        }
    }

    public static void SkipLine(string text, ref int position, ref int line)
    {
        int end = text.IndexOf('\n', position);
        position = end < 0 ? text.Length : end + 1;
        line++;
    }

    private static bool IsPadded(string cell) =>
        cell.Length > 0 && (char.IsWhiteSpace(cell[0]) || char.IsWhiteSpace(cell[^1]));

    /// <summary>Spaces around a cell are padding, unless they were inside its quotes.</summary>
    private static string Unpadded(string cell, string row)
    {
        if (row.Contains('"' + cell.Replace("\"", "\"\"") + '"'))
        {
            return cell;
        }

        return cell.Trim() switch
        {
            ['"', .. var inner, '"'] => inner.Replace("\"\"", "\""),
            var trimmed => trimmed,
        };
    }

    private static TResult Guard<TResult>(Source source, int line, Func<TResult> read)
    {
        try
        {
            return read();
        }
        catch (CsvRecordTooLargeException)
        {
            throw new LimitException(Limits.CellLength, Limits.CellLength.Max + 1, source.At(line));
        }
        catch (CsvFormatException failure)
        {
            throw TableErrors.BadQuote(source.At(line), failure);
        }
    }
}
