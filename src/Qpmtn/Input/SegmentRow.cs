using System.Globalization;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Input;

/// <summary>A segment that is not one of our own objects: a row of a file, a saved object, or something typed by hand.</summary>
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
    private readonly CultureInfo? _culture;

    public SegmentRow(
        IReadOnlyList<string> columns,
        Func<string, object?> cell,
        Func<string?, string> owner,
        SavedNumbers numbers,
        CultureInfo? culture = null
    )
    {
        (_columns, _cell, _culture, Read) = (columns, cell, culture, new SegmentFields(cell, owner, numbers));
        if (Array.Find(SegmentFields.Required, name => !Has(name)) is { } missing)
        {
            throw Errors.ColumnNotFound(owner(null), missing, columns, "A segment needs Job, Machine, Start and End.");
        }
    }

    public SegmentFields Read { get; }

    /// <summary>When the segment starts and ends, if it says so.</summary>
    public (DateTimeOffset Start, DateTimeOffset End)? Instants =>
        Instant("Start") is { } start ? (start, Instant("End") ?? start) : null;

    public void AddTo(Plan plan) =>
        plan.Add(
            Read.Name("Job"),
            Read.Name("Machine"),
            Read.Number("Start"),
            Read.Number("End"),
            Read.OptionalNumber("Work"),
            Read.OptionalNumber("Offset")
        );

    /// <summary>The segment with its values in their proper types: one of our objects if it has just our columns.</summary>
    public object ToObject(params string[] leaveOut)
    {
        string[] names = [.. _columns.Except(leaveOut, StringComparer.OrdinalIgnoreCase)];
        var instants = Instants;
        bool exact = Exact.All(Has),
            timed = instants is not null && Timed.All(Has);
        if (
            names.Length == Common.Length + (timed ? Timed.Length : 0) + (exact ? Exact.Length : 0)
            && Common.All(name => !QuantityColumn.IsBlank(_cell(name)))
        )
        {
            var values = new Core.Model.Segment(
                0,
                0,
                Read.Number("Start"),
                Read.Number("End"),
                Read.Number("Duration"),
                Read.Number("Work"),
                Read.Number("Offset"),
                Read.OptionalCount("Part")!.Value,
                Read.OptionalCount("PartCount")!.Value,
                null
            );
            var text = exact
                ? new ExactText(Read.Name("ExactStart"), Read.Name("ExactEnd"), Read.Name("ExactWork"))
                : null;
            return Segment.Of(Read.Name("Job"), Read.Name("Machine"), values, timed ? instants : null, text);
        }

        string typeName =
            !leaveOut.Contains("Status") && Has("Status") ? Records.SegmentResult
            : instants is null ? "Qpmtn.Segment"
            : "Qpmtn.ClockSegment";
        return Records.Of(typeName, [.. names.Select(name => (name, Typed(name)))]);
    }

    private bool Has(string column) => _columns.Contains(column, StringComparer.OrdinalIgnoreCase);

    /// <summary>The timestamp is trusted, as a saved DateTime has lost its offset, its fraction and perhaps its date order.</summary>
    private DateTimeOffset? Instant(string side) =>
        Read.OptionalInstant(side + "Timestamp") ?? Read.OptionalDate(side + "Time", _culture);

    private object? Typed(string column) =>
        column.ToLowerInvariant() switch
        {
            "job" or "machine" => Read.Name(column),
            "start" or "end" => Read.Number(column),
            "duration" or "work" or "offset" => Read.OptionalNumber(column),
            "part" or "partcount" => Read.OptionalCount(column),
            "starttime" => Instant("Start")?.LocalDateTime,
            "endtime" => Instant("End")?.LocalDateTime,
            "starttimestamp" or "endtimestamp" => Read.OptionalInstant(column) is { } instant
                ? Clock.Stamp(instant)
                : null,
            _ => Records.FromCell(_cell(column)),
        };
}
