using Qpmtn.Formats.Plans;

namespace Qpmtn.Input;

/// <summary>Gathers a plan from segments of any kind. Clock times are read only where they are wanted.</summary>
internal sealed class SegmentReader(bool withClock, CancellationToken stop)
{
    public Plan Plan { get; } = new();

    public SavedNumbers Numbers { get; } = new();

    /// <summary>Adds one segment, and gives its row unless it is one of our own objects.</summary>
    public (SegmentRow? Row, DateTimeOffset? StartsAt) Add(object? item)
    {
        stop.ThrowIfCancellationRequested();
        int index = Plan.Entries.Count;
        SegmentRow? row = null;
        var segment = Wrapping.Unwrap(item) as Segment;
        if (segment is not null)
        {
            Plan.Add(segment.Job, segment.Machine, segment.Start, segment.End, segment.Work, segment.Offset);
        }
        else
        {
            (row = RowOf(item, index)).AddTo(Plan);
        }

        var instants = withClock ? row?.Instants ?? (segment as ClockSegment)?.Instants : null;
        if (instants is var (start, end))
        {
            Plan.Date(index, start.UtcDateTime, end.UtcDateTime);
        }

        return (row, instants?.Start);
    }

    public void AddAll(object? input) => Fields.Flatten(input, item => Add(item));

    private SegmentRow RowOf(object? item, int index)
    {
        string Owner(string? column) => $"Segment {index + 1}";
        var fields = Wrapping.Unwrap(item) is null or string or ValueType
            ? throw PlanErrors.NotASegment(Owner(null), Wrapping.Unwrap(item))
            : new Fields(item!);
        return new SegmentRow(fields.Names, name => fields[name], Owner, Numbers);
    }
}
