using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Plans;

/// <summary>The dates of a run as one form reads them, or the error at which it gave up.</summary>
internal sealed class DateReading
{
    // The offsets of all time zones are whole quarters of an hour, up to 14 hours.
    private const int OffsetStepMinutes = 15;
    private const int MaxOffsetMinutes = 14 * 60;

    private readonly DateForm _form;
    private readonly TimeZoneInfo _zone = TimeZoneInfo.Local;

    // Rows come as their calls end. So where the clocks go back, a date is the first that its machine has not passed.
    private readonly Dictionary<(string Name, int? Slot), DateTime> _reached = [];
    private DateTime _earliest = DateTime.MaxValue;
    private DateTime _latest = DateTime.MinValue;

    private DateReading(DateForm form, int count)
    {
        _form = form;
        Calls = new (DateTime, DateTime)?[count];
    }

    public (DateTime Started, DateTime Ended)?[] Calls { get; }

    public InputException? Error { get; private set; }

    public int RowsRead { get; private set; }

    /// <summary>The start of the first row that has one.</summary>
    public DateTime? First { get; private set; }

    /// <summary>From the earliest to the latest date, planned starts included.</summary>
    public TimeSpan Span => _latest - _earliest;

    /// <summary>From the first start to the last end.</summary>
    public TimeSpan? Duration => Calls.Max(call => call?.Ended) - Calls.Min(call => call?.Started);

    public static DateReading Of(IReadOnlyList<ResultCells> rows, DateForm form)
    {
        var reading = new DateReading(form, rows.Count);
        while (reading.Error is null && reading.RowsRead < rows.Count)
        {
            reading.Add(rows[reading.RowsRead]);
            reading.RowsRead++;
        }

        return reading;
    }

    private void Add(ResultCells row)
    {
        if (QuantityColumn.IsBlank(row.Started) || QuantityColumn.IsBlank(row.Ended))
        {
            return;
        }

        _reached.TryGetValue((row.Machine, row.Slot), out var reached);
        var planned = row.PlannedStart?.Stamp.UtcDateTime.AddSeconds(-1) ?? default;
        if (ToUtc(row.Started, row.PlannedStart, Later(reached, planned)) is not { } started)
        {
            Error = PlanErrors.BadRunDate(row, "Started", row.Started, "is not a date");
            return;
        }

        if (ToUtc(row.Ended, row.PlannedEnd, started) is not { } ended || ended < started)
        {
            Error = PlanErrors.BadRunDate(row, "Ended", row.Ended, "is not a time after Started");
            return;
        }

        Calls[RowsRead] = (started, ended);
        First ??= started;
        _reached[(row.Machine, row.Slot)] = ended;
        Include(started);
        Include(ended);
        Include(row.PlannedStart?.Stamp.UtcDateTime ?? started);
    }

    private static DateTime Later(DateTime left, DateTime right) => left > right ? left : right;

    private void Include(DateTime utc)
    {
        _latest = Later(_latest, utc);
        if (utc < _earliest)
        {
            _earliest = utc;
        }
    }

    private DateTime? DateOf(object? cell) =>
        cell switch
        {
            DateTime given => given,
            DateTimeOffset given => given.UtcDateTime,
            string text => _form.Read(text),
            _ => null,
        };

    private DateTime? ToUtc(object? cell, PlannedTime? planned, DateTime notBefore)
    {
        var date = DateOf(cell);
        if (date is not { Kind: DateTimeKind.Unspecified } wall)
        {
            return date?.ToUniversalTime();
        }

        var offset = OffsetOf(wall, planned, notBefore);
        return DateTime.SpecifyKind(wall - offset, DateTimeKind.Utc);
    }

    /// <summary>
    /// A timestamp keeps the offset of where it was planned, while its local time moves with the row.
    /// </summary>
    private TimeSpan OffsetWhereSaved(PlannedTime planned)
    {
        if (DateOf(planned.Local) is not { Kind: DateTimeKind.Unspecified } wall)
        {
            return planned.Stamp.Offset;
        }

        double minutes =
            Math.Round((wall - planned.Stamp.UtcDateTime).TotalMinutes / OffsetStepMinutes) * OffsetStepMinutes;
        return Math.Abs(minutes) <= MaxOffsetMinutes ? TimeSpan.FromMinutes(minutes) : planned.Stamp.Offset;
    }

    /// <summary>A date without an offset is in our time zone, unless the row's planned times show another.</summary>
    private TimeSpan OffsetOf(DateTime wall, PlannedTime? planned, DateTime notBefore)
    {
        if (planned is { } time)
        {
            var saved = OffsetWhereSaved(time);
            if (saved != _zone.GetUtcOffset(time.Stamp))
            {
                return saved;
            }
        }

        if (!_zone.IsAmbiguousTime(wall))
        {
            return _zone.GetUtcOffset(wall);
        }

        var offsets = _zone.GetAmbiguousTimeOffsets(wall);
        return wall - offsets.Max() >= notBefore ? offsets.Max() : offsets.Min();
    }
}
