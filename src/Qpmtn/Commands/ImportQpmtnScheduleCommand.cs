using Qpmtn.Core.Model;
using Qpmtn.Formats.Journals;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;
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
            Add(RowsOf(table), segments);
        }

        WriteAll(segments, segments.Count, segment => segment);
    }

    private protected override Table Open(Source source, byte[] bytes) =>
        JournalTable.TryRead(source, bytes) ?? base.Open(source, bytes);

    /// <summary>Dates are read in pairs, so a lone one stands in for its partner.</summary>
    private static ResultCells WithBothDates(ResultCells cells)
    {
        if (QuantityColumn.IsBlank(cells.Started))
        {
            return cells with { Started = cells.Ended };
        }

        return QuantityColumn.IsBlank(cells.Ended) ? cells with { Ended = cells.Started } : cells;
    }

    /// <summary>The rows with the folder that their jobs share, which a table shows once.</summary>
    private static List<SegmentRow> WithNotes(IEnumerable<SegmentRow> rows, long segmentsBefore)
    {
        List<SegmentRow> all = [];
        foreach (var row in rows)
        {
            Limits.Segments.Check(segmentsBefore + all.Count + 1);
            all.Add(row);
        }

        var notes = Notes.For(Scale.None, all.Select(row => row.Read.Name("Job")));
        all.ForEach(row => row.Notes = notes);
        return all;
    }

    private static void SetDate(PSObject result, string column, DateTime? utc)
    {
        if (result.Properties[column] is { } property)
        {
            property.Value = QuantityColumn.IsBlank(property.Value) ? null : utc?.ToLocalTime();
        }
    }

    /// <summary>Adds the rows of one file. The dates of its results are read together, once all are in.</summary>
    private void Add(IEnumerable<SegmentRow> rows, List<object> segments)
    {
        List<PSObject> results = [];
        List<ResultCells> cells = [];
        foreach (var row in WithNotes(rows, segments.Count))
        {
            segments.Add(row.ToObject());
            if (row.IsResult)
            {
                results.Add((PSObject)segments[^1]);
                cells.Add(row.ToResultCells());
            }
        }

        if (DatesOf(cells) is not { } dates)
        {
            return;
        }

        for (int index = 0; index < results.Count; index++)
        {
            SetDate(results[index], "Started", dates.Calls[index]?.Started);
            SetDate(results[index], "Ended", dates.Calls[index]?.Ended);
        }
    }

    /// <summary>Results open even if their dates make no sense, so that they can be corrected or run again.</summary>
    private RunDates? DatesOf(List<ResultCells> cells)
    {
        try
        {
            var dates = Await("Reading dates", () => RunDates.Read(cells.ConvertAll(WithBothDates), Culture));
            if (dates.DateWarning is { } warning)
            {
                WriteWarning(warning);
            }

            return dates;
        }
        catch (InputException failure)
        {
            WriteWarning($"Started and Ended are left as they were saved. {failure.Message}");
            return null;
        }
    }

    private IEnumerable<SegmentRow> RowsOf(Table table)
    {
        string[] names = Records.PropertyNames(SegmentLayout.WithOwnSpelling(table.Headers));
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
