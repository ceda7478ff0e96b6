using System.Globalization;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Input;

/// <summary>
/// A segment that is not one of our own objects: a row of a file, a saved object, or something typed by hand.
/// </summary>
internal sealed class SegmentRow
{
    private static readonly string[] Common =
    [
        "Job",
        "Machine",
        "Start",
        "End",
        "Duration",
        "Work",
        "Offset",
        "Part",
        "PartCount",
    ];
    private static readonly string[] Timed = ["StartTime", "EndTime", "StartTimestamp", "EndTimestamp"];
    private static readonly string[] Exact = ["ExactStart", "ExactEnd", "ExactWork"];

    private readonly IReadOnlyList<string> _columns;
    private readonly Func<string, object?> _cell;
    private readonly Func<string?, string> _owner;
    private readonly CultureInfo? _culture;

    private SegmentRow(
        IReadOnlyList<string> columns,
        Func<string, object?> cell,
        Func<string?, string> owner,
        SavedNumbers numbers,
        CultureInfo? culture
    )
    {
        _columns = columns;
        _cell = cell;
        _culture = culture;
        _owner = owner;
        Read = new SegmentFields(cell, owner, numbers);
    }

    public SegmentFields Read { get; }

    /// <summary>What the row knows beyond its columns, if it was never saved.</summary>
    public Notes Notes { get; set; } = Notes.None;

    /// <summary>When the segment starts and ends, if it says so.</summary>
    public (DateTimeOffset Start, DateTimeOffset End)? Instants
    {
        get
        {
            if (Instant("Start") is not { } start)
            {
                return null;
            }

            return (start, Instant("End") ?? start);
        }
    }

    public static SegmentRow Of(
        IReadOnlyList<string> columns,
        Func<string, object?> cell,
        Func<string?, string> owner,
        SavedNumbers numbers,
        CultureInfo? culture = null
    )
    {
        var row = new SegmentRow(columns, cell, owner, numbers, culture);
        if (Array.Find(SegmentFields.Required, name => !row.Has(name)) is { } missing)
        {
            throw Errors.ColumnNotFound(owner(null), missing, columns, "A segment needs Job, Machine, Start and End.");
        }

        return row;
    }

    public bool IsResult => ResultCells.StatusOf(_cell("Status")) is not null;

    /// <summary>The calls of Invoke-QpmtnJob are not counted beforehand, and say what remains.</summary>
    private bool HasRealTimes => Has("Remaining") && QuantityColumn.IsBlank(_cell("PartCount"));

    /// <summary>The slot, if the row has one where we write it.</summary>
    private int? OwnSlot => SlotColumn.FollowsMachine(_columns) ? CountIn(SlotColumn.Name) : null;

    private bool IsUnordered =>
        HasRealTimes && bool.TryParse(Printable.Plain(_cell(ResultCells.UnorderedColumn)), out bool isSet) && isSet;

    public void AddTo(Plan plan)
    {
        plan.Add(
            Read.Name("Job"),
            Read.Name("Machine"),
            Read.Number("Start"),
            Read.Number("End"),
            Read.OptionalNumber("Work"),
            Read.OptionalNumber("Offset")
        );
        plan.NoteLive(Notes.Scale, Notes.Deadline);
        plan.NoteJobCount(Notes.JobCount);
        plan.NoteDeadlineCell(_cell("Deadline"));
        if (Has(SlotColumn.Name))
        {
            plan.NoteSlot(_cell(SlotColumn.Name), SlotColumn.FollowsMachine(_columns));
        }

        if (Has("Status"))
        {
            plan.NoteResult(ToResultCells());
        }
    }

    /// <summary>The instants as far as the timestamp columns give them, for those who can do without.</summary>
    public (DateTimeOffset Start, DateTimeOffset End)? Timestamps()
    {
        if (Read.InstantIfAny("StartTimestamp") is not { } start)
        {
            return null;
        }

        return (start, Read.InstantIfAny("EndTimestamp") ?? start);
    }

    public ResultCells ToResultCells() =>
        new(
            Read.Name("Machine"),
            _cell("Status"),
            _cell("Started"),
            _cell("Ended"),
            Planned("Start"),
            Planned("End"),
            HasRealTimes,
            _owner
        )
        {
            Slot = OwnSlot,
            IsUnordered = IsUnordered,
            Position = new CallPosition(CountIn("Part") == 1, HoldsEndOfJob(), CountIn(ResultCells.RunNumberColumn)),
        };

    /// <summary>The segment with its values in their proper types: our own object if it has just our columns.</summary>
    public object ToObject(params string[] leaveOut)
    {
        string[] names = [.. _columns.Except(leaveOut, StringComparer.OrdinalIgnoreCase)];
        var instants = Instants;
        bool exact = Exact.All(Has);
        bool timed = instants is not null && Timed.All(Has);
        if (names.Length == OwnColumnCount(timed, exact) && Common.All(name => !QuantityColumn.IsBlank(_cell(name))))
        {
            return ToSegment(timed ? instants : null, exact);
        }

        bool isResult = !leaveOut.Contains("Status") && IsResult;
        string typeName = TypeName(isResult, instants is not null);
        var record = Records.Of(typeName, Notes, [.. names.Select(name => (name, Typed(name)))]);
        return OwnSlot is null ? record : record.ShownAs(SlotColumn.Name);
    }

    private static int OwnColumnCount(bool timed, bool exact)
    {
        int count = Common.Length;
        if (timed)
        {
            count += Timed.Length;
        }

        if (exact)
        {
            count += Exact.Length;
        }

        return count;
    }

    private static string TypeName(bool isResult, bool hasClock) =>
        (isResult, hasClock) switch
        {
            (true, _) => Records.SegmentResult,
            (false, true) => "Qpmtn.ClockSegment",
            (false, false) => "Qpmtn.Segment",
        };

    private Segment ToSegment((DateTimeOffset Start, DateTimeOffset End)? instants, bool exact)
    {
        var values = new Core.Model.Segment(
            Job: 0,
            Machine: 0,
            Read.Number("Start"),
            Read.Number("End"),
            Read.Number("Duration"),
            Read.Number("Work"),
            Read.Number("Offset"),
            Read.OptionalCount("Part")!.Value,
            Read.OptionalCount("PartCount")!.Value,
            Exact: null
        );
        ExactText? text = null;
        if (exact)
        {
            text = new ExactText(Read.Name("ExactStart"), Read.Name("ExactEnd"), Read.Name("ExactWork"));
        }

        return Segment.Of(Read.Name("Job"), Read.Name("Machine"), values, instants, text, Notes);
    }

    private int? CountIn(string column) => SegmentFields.CountIn(_cell(column));

    /// <summary>True also for a row that does not say how much of its job follows.</summary>
    private bool HoldsEndOfJob()
    {
        if (HasRealTimes)
        {
            return Fields.Text(_cell("Remaining")).Trim() is "0" or "";
        }

        return !(CountIn("Part") < CountIn("PartCount"));
    }

    private bool Has(string column) => _columns.Contains(column, StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// The timestamp is trusted, as a saved DateTime has lost its offset, its fraction and perhaps its date order.
    /// </summary>
    private DateTimeOffset? Instant(string side) =>
        Read.OptionalInstant(side + "Timestamp") ?? Read.OptionalDate(side + "Time", _culture);

    private PlannedTime? Planned(string side)
    {
        if (Read.InstantIfAny(side + "Timestamp") is not { } stamp)
        {
            return null;
        }

        return new PlannedTime(stamp, _cell(side + "Time"));
    }

    private string? Stamp(string column) => Read.OptionalInstant(column) is { } instant ? Clock.Stamp(instant) : null;

    private object? Typed(string column) =>
        column.ToLowerInvariant() switch
        {
            "job" or "machine" => Read.Name(column),
            "start" or "end" => Read.Number(column),
            "duration" or "work" or "offset" => Read.OptionalNumber(column),
            "remaining" when IsResult && HasRealTimes => Read.OptionalNumber(column),
            "part" or "partcount" => Read.OptionalCount(column),
            "slot" when OwnSlot is { } slot => slot,
            "runnumber" when IsResult && CountIn(column) is { } run => run,
            "unordered" when IsUnordered => true,
            "starttime" => Instant("Start")?.LocalDateTime,
            "endtime" => Instant("End")?.LocalDateTime,
            "starttimestamp" or "endtimestamp" => Stamp(column),
            _ => Records.FromCell(_cell(column)),
        };
}
