using Qpmtn.Formats.Plans;

namespace Qpmtn.Input;

/// <summary>
/// Gathers a plan from segments of any kind. Clock times are read where they are wanted, and for results, whose
/// real times they place.
/// </summary>
internal sealed class SegmentReader(bool withClock, CancellationToken stop)
{
    private readonly Plan _plan = new();

    /// <summary>The plan, once every segment is in.</summary>
    public Plan Plan => field ??= Finish();

    public SavedNumbers Numbers { get; } = new();

    /// <summary>Adds one segment, and gives its row unless it is one of our own objects.</summary>
    public (SegmentRow? Row, DateTimeOffset? StartsAt) Add(object? item)
    {
        stop.ThrowIfCancellationRequested();
        if (Wrapping.Unwrap(item) is Segment segment)
        {
            _plan.Add(segment.Job, segment.Machine, segment.Start, segment.End, segment.Work, segment.Offset);
            _plan.NoteLive(segment.Notes.Scale, segment.Notes.Deadline);
            return (null, Date((segment as ClockSegment)?.Instants));
        }

        var row = RowOf(item, _plan.Entries.Count);
        row.AddTo(_plan);
        if (withClock)
        {
            return (row, Date(row.Instants));
        }

        return (row, row.IsResult ? Date(row.Timestamps()) : null);
    }

    public void AddAll(object? input) => Fields.Flatten(input, item => Add(item));

    private Plan Finish()
    {
        _plan.SeparateSlots();
        return _plan;
    }

    /// <summary>Notes the clock times of the segment that was added last, and gives its start.</summary>
    private DateTimeOffset? Date((DateTimeOffset Start, DateTimeOffset End)? instants)
    {
        if (instants is not var (start, end))
        {
            return null;
        }

        _plan.Date(_plan.Entries.Count - 1, start.UtcDateTime, end.UtcDateTime);
        return start;
    }

    private SegmentRow RowOf(object? item, int index)
    {
        string Owner(string? column) => $"Segment {index + 1}";

        object? value = Wrapping.Unwrap(item);
        if (value is null or string or ValueType)
        {
            throw PlanErrors.NotASegment(Owner(null), value);
        }

        var fields = new Fields(item!);
        var row = SegmentRow.Of(fields.Names, name => fields[name], Owner, Numbers);
        row.Notes = Notes.Of(item);
        return row;
    }
}
