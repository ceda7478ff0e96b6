using Qpmtn.Core.Model;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Time;

namespace Qpmtn;

// Export-Csv lists a class's own properties before those it inherits. So each kind of segment
// declares the common columns again, which keeps them first.

/// <summary>One job on one machine in [Start, End).</summary>
public class Segment
{
    internal Segment(string job, string machine, in Core.Model.Segment values)
    {
        Job = job;
        Machine = machine;
        Start = values.Start;
        End = values.End;
        Duration = values.Duration;
        Work = values.Work;
        Offset = values.Offset;
        Part = values.Part;
        PartCount = values.PartCount;
    }

    public string Job { get; }
    public string Machine { get; }
    public double Start { get; }
    public double End { get; }
    public double Duration { get; }
    public double Work { get; }
    public double Offset { get; }
    public int Part { get; }
    public int PartCount { get; }

    internal Notes Notes { get; private set; } = Notes.None;

    public override string ToString() => $"{Job} on {Machine}, {Notes.Scale.Time(Start)} to {Notes.Scale.Time(End)}";

    internal static Segment Of(
        string job,
        string machine,
        in Core.Model.Segment values,
        (DateTimeOffset Start, DateTimeOffset End)? instants,
        ExactText? exact,
        Notes? notes = null
    )
    {
        var segment = (instants, exact) switch
        {
            (null, null) => new Segment(job, machine, values),
            (null, not null) => new ExactSegment(job, machine, values, exact),
            ({ } at, null) => new ClockSegment(job, machine, values, at.Start, at.End),
            ({ } at, not null) => new ExactClockSegment(job, machine, values, at.Start, at.End, exact),
        };
        segment.Notes = notes ?? Notes.None;
        return segment;
    }

    /// <summary>
    /// The same columns, type names and notes as a record, to which further columns can be added. Those added to the
    /// segment itself would come before its own.
    /// </summary>
    internal PSObject ToRecord(int? slot = null)
    {
        var columns = Columns().ToList();
        if (slot is not null)
        {
            int machine = columns.FindIndex(column => column.Name == nameof(Machine));
            columns.Insert(machine + 1, (SlotColumn.Name, slot));
        }

        var record = Records.Of(GetType().FullName, Notes, [.. columns]);
        int position = 1;
        for (var type = GetType().BaseType; type != typeof(object); type = type.BaseType)
        {
            record.TypeNames.Insert(position++, type.FullName);
        }

        return slot is null ? record : record.ShownAs(SlotColumn.Name);
    }

    private protected virtual IEnumerable<(string Name, object? Value)> Columns() =>
        [
            (nameof(Job), Job),
            (nameof(Machine), Machine),
            (nameof(Start), Start),
            (nameof(End), End),
            (nameof(Duration), Duration),
            (nameof(Work), Work),
            (nameof(Offset), Offset),
            (nameof(Part), Part),
            (nameof(PartCount), PartCount),
        ];
}

/// <summary>A segment of a plan that has a start time.</summary>
public class ClockSegment : Segment
{
    internal ClockSegment(
        string job,
        string machine,
        in Core.Model.Segment values,
        DateTimeOffset start,
        DateTimeOffset end
    )
        : base(job, machine, values) => Instants = (start, end);

    public new string Job => base.Job;
    public new string Machine => base.Machine;
    public new double Start => base.Start;
    public new double End => base.End;
    public new double Duration => base.Duration;
    public new double Work => base.Work;
    public new double Offset => base.Offset;
    public new int Part => base.Part;
    public new int PartCount => base.PartCount;
    public DateTime StartTime => Instants.Start.LocalDateTime;
    public DateTime EndTime => Instants.End.LocalDateTime;
    public string StartTimestamp => Clock.Stamp(Instants.Start);
    public string EndTimestamp => Clock.Stamp(Instants.End);

    internal (DateTimeOffset Start, DateTimeOffset End) Instants { get; }

    private protected override IEnumerable<(string Name, object? Value)> Columns() =>
        [
            .. base.Columns(),
            (nameof(StartTime), StartTime),
            (nameof(EndTime), EndTime),
            (nameof(StartTimestamp), StartTimestamp),
            (nameof(EndTimestamp), EndTimestamp),
        ];
}

/// <summary>A segment of an exact plan.</summary>
public sealed class ExactSegment : Segment
{
    private readonly ExactText _exact;

    internal ExactSegment(string job, string machine, in Core.Model.Segment values, ExactText exact)
        : base(job, machine, values) => _exact = exact;

    public new string Job => base.Job;
    public new string Machine => base.Machine;
    public new double Start => base.Start;
    public new double End => base.End;
    public new double Duration => base.Duration;
    public new double Work => base.Work;
    public new double Offset => base.Offset;
    public new int Part => base.Part;
    public new int PartCount => base.PartCount;
    public string ExactStart => _exact.Start.ToString();
    public string ExactEnd => _exact.End.ToString();
    public string ExactWork => _exact.Work.ToString();

    private protected override IEnumerable<(string Name, object? Value)> Columns() =>
        [.. base.Columns(), .. _exact.Columns];
}

/// <summary>A segment of an exact plan that has a start time.</summary>
public sealed class ExactClockSegment : ClockSegment
{
    private readonly ExactText _exact;

    internal ExactClockSegment(
        string job,
        string machine,
        in Core.Model.Segment values,
        DateTimeOffset start,
        DateTimeOffset end,
        ExactText exact
    )
        : base(job, machine, values, start, end) => _exact = exact;

    public new string Job => base.Job;
    public new string Machine => base.Machine;
    public new double Start => base.Start;
    public new double End => base.End;
    public new double Duration => base.Duration;
    public new double Work => base.Work;
    public new double Offset => base.Offset;
    public new int Part => base.Part;
    public new int PartCount => base.PartCount;
    public new DateTime StartTime => base.StartTime;
    public new DateTime EndTime => base.EndTime;
    public new string StartTimestamp => base.StartTimestamp;
    public new string EndTimestamp => base.EndTimestamp;
    public string ExactStart => _exact.Start.ToString();
    public string ExactEnd => _exact.End.ToString();
    public string ExactWork => _exact.Work.ToString();

    private protected override IEnumerable<(string Name, object? Value)> Columns() =>
        [.. base.Columns(), .. _exact.Columns];
}

/// <summary>Fractions, or their text as it was saved. Fractions become text only when they are read.</summary>
internal sealed record ExactText(object Start, object End, object Work)
{
    public (string Name, object? Value)[] Columns =>
        [("ExactStart", Start.ToString()), ("ExactEnd", End.ToString()), ("ExactWork", Work.ToString())];

    public static ExactText Of(ExactValues values) => new(values.Start, values.End, values.Work);
}
