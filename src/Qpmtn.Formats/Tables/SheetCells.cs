using ExcelDataReader;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Tables;

/// <summary>
/// Reads the cells of a sheet as Excel shows them: with their formats, their errors and their merges.
/// </summary>
internal sealed class SheetCells(IExcelDataReader reader, SheetNotes notes, int headerLine = int.MaxValue)
{
    // Excel holds a bare time as a date on the first day of its calendar, of which it has two.
    private static readonly DateTime DayZero = new(1899, 12, 31);
    private static readonly DateTime DayZeroOf1904 = new(1904, 1, 1);
    private static readonly TimeSpan LongestBareTime = TimeSpan.FromDays(60);
    private const double LastSerial = 2_950_000;

    private static readonly CellMark Merged = new() { IsMerged = true };

    private readonly Dictionary<int, CellMark?> _marksOfFormats = [];

    // For each column, the merged range that was last begun in it, with the value and the mark of its first cell.
    private readonly Dictionary<int, (CellRange Range, object? Value, CellMark? Mark)> _merges = [];
    private readonly ILookup<int, CellRange> _mergesByLine = (reader.MergeCells ?? []).ToLookup(range =>
        range.FromRow + 1
    );

    /// <summary>The row at which the reader stands.</summary>
    public Row Read(int line)
    {
        var row = new Row(new object?[reader.FieldCount], line) { Marks = new CellMark?[reader.FieldCount] };
        for (int column = 0; column < row.Cells.Length; column++)
        {
            (row.Cells[column], row.Marks[column]) = Cell(line, column);
        }

        // A row that is empty but for merged cells is the lower half of a tall one.
        BeginMerges(row);
        if (!row.IsEmpty)
        {
            FillMerges(row);
        }

        return row;
    }

    public static string Address(int line, int column)
    {
        string letters = "";
        for (int rest = column + 1; rest > 0; rest = (rest - 1) / 26)
        {
            letters = (char)('A' + ((rest - 1) % 26)) + letters;
        }

        return letters + Printable.Plain(line);
    }

    private static FaultyValue FaultOf(string text)
    {
        if (text[0] == '=')
        {
            return new(
                $"has the formula {Printable.Quote(text)}, whose value was never saved",
                "Open the workbook in Excel, and save it again."
            );
        }

        return new($"has the error {Printable.Quote(text)} in its cell", "Correct the cell or its formula.");
    }

    private static TimeSpan? BareTime(DateTime date)
    {
        var time = date - (date < DayZeroOf1904 ? DayZero : DayZeroOf1904);
        return time < LongestBareTime ? time : null;
    }

    private (object? Value, CellMark? Mark) Cell(int line, int column)
    {
        if (notes.Unread.TryGetValue((line, column), out string? text))
        {
            return (text, new CellMark { Fault = FaultOf(text) });
        }

        object? value = reader.GetValue(column) switch
        {
            DateTime date when BareTime(date) is { } time => time,
            TimeSpan time => TimeSpan.FromMilliseconds(Math.Round(time.TotalMilliseconds)),
            int number => Number(number, column),
            double number => Number(number, column),
            var other => other,
        };
        return (value, value is double or TimeSpan ? MarkOfFormat(column) : null);
    }

    private object Number(double number, int column)
    {
        if (!HasAsianDateFormat(column) || number is < 0 or > LastSerial)
        {
            return number;
        }

        var time = TimeSpan.FromMilliseconds(Math.Round(number * TimeSpan.FromDays(1).TotalMilliseconds));
        if (time < LongestBareTime)
        {
            return time;
        }

        // The usual calendar has a 29 February 1900 that never was.
        return (notes.CountsFrom1904 ? DayZeroOf1904 : DayZero.AddDays(-1)) + time;
    }

    private bool HasAsianDateFormat(int column) =>
        NumberFormat.IsAsianDateOrTime(reader.GetNumberFormatIndex(column))
        && reader.GetNumberFormatString(column) is null;

    private CellMark? MarkOfFormat(int column)
    {
        int index = reader.GetNumberFormatIndex(column);
        if (!_marksOfFormats.TryGetValue(index, out var mark))
        {
            string format = reader.GetNumberFormatString(column) ?? "";
            mark = new CellMark
            {
                Unit = NumberFormat.UnitOf(format),
                IsClockTime = HasAsianDateFormat(column) || NumberFormat.ShowsTimeOfDay(format),
            };
            _marksOfFormats.Add(index, mark);
        }

        return mark;
    }

    private void BeginMerges(Row row)
    {
        foreach (
            var range in _mergesByLine[row.Line]
                .Where(range => row.Line > headerLine && range.FromColumn < row.Cells.Length)
        )
        {
            for (int column = range.FromColumn; column <= Math.Min(range.ToColumn, row.Cells.Length - 1); column++)
            {
                _merges[column] = (range, row.Cells[range.FromColumn], row.MarkAt(range.FromColumn));
            }
        }
    }

    private void FillMerges(Row row)
    {
        foreach (var pair in _merges)
        {
            int column = pair.Key;
            var (range, value, mark) = pair.Value;
            if (row.Line > range.ToRow + 1 || QuantityColumn.IsBlank(value))
            {
                continue;
            }

            if (column > range.FromColumn)
            {
                string first = Address(range.FromRow + 1, range.FromColumn);
                var fault = new FaultyValue(
                    $"has a cell that is merged with {first}, in another column",
                    "Unmerge the cells."
                );
                row.Marks![column] = new CellMark { Fault = fault };
            }
            else if (row.Line > range.FromRow + 1)
            {
                row.Cells[column] = value;
                row.Marks![column] = (mark ?? Merged) with { IsMerged = true };
            }
        }
    }
}
