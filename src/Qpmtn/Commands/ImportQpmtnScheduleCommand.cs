using Qpmtn.Core.Model;
using Qpmtn.Formats.Plans;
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
            string[] names = Records.PropertyNames(table.Headers);
            var columns = Enumerable
                .Range(0, names.Length)
                .ToDictionary(column => names[column], column => (int?)column, StringComparer.OrdinalIgnoreCase);
            int? ColumnOf(string? name) =>
                name is not null && columns.TryGetValue(name, out int? column) ? column : null;
            var numbers = new SavedNumbers(Culture);
            foreach (var (cells, line) in table.Rows)
            {
                Limits.Segments.Check(segments.Count + 1L);
                var row = new SegmentRow(
                    names,
                    name => ColumnOf(name) is { } column ? cells[column] : null,
                    name => $"The segment in {table.Place(line, ColumnOf(name))},",
                    numbers,
                    Culture
                );
                segments.Add(row.ToObject());
            }
        }

        WriteAll(segments, segments.Count, segment => segment);
    }
}
