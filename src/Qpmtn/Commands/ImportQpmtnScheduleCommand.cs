using Qpmtn.Core.Model;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Tables;
using Qpmtn.Input;

namespace Qpmtn.Commands;

[Cmdlet(VerbsData.Import, "QpmtnSchedule", DefaultParameterSetName = "Path")]
[OutputType(typeof(Segment), typeof(ClockSegment), typeof(ExactSegment), typeof(ExactClockSegment))]
public sealed class ImportQpmtnScheduleCommand : ImportCmdlet
{
    private protected override void End()
    {
        List<object> segments = [];
        foreach (var table in Tables(new SegmentLayout()))
        {
            foreach (var row in RowsOf(table))
            {
                Limits.Segments.Check(segments.Count + 1L);
                segments.Add(row.ToObject());
            }
        }

        WriteAll(segments, segments.Count, segment => segment);
    }

    private IEnumerable<SegmentRow> RowsOf(Table table)
    {
        string[] names = Records.PropertyNames(table.Headers);
        var columns = Enumerable
            .Range(0, names.Length)
            .ToDictionary(column => names[column], column => (int?)column, StringComparer.OrdinalIgnoreCase);
        var numbers = new SavedNumbers(Culture);
        foreach (var (cells, line) in table.Rows)
        {
            object? Cell(string name) => ColumnOf(name) is { } column ? cells[column] : null;
            string Owner(string? name) => $"The segment in {table.Place(line, ColumnOf(name))},";

            yield return SegmentRow.Of(names, Cell, Owner, numbers, Culture);
        }

        int? ColumnOf(string? name)
        {
            if (name is null)
            {
                return null;
            }

            columns.TryGetValue(name, out int? column);
            return column;
        }
    }
}
