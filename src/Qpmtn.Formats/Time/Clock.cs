using System.Globalization;

namespace Qpmtn.Formats.Time;

/// <summary>What a plan's times mean: the length of its time unit, and its clock if it has a start time.</summary>
internal sealed record TimeFrame(int UnitSeconds, Clock? Clock);

/// <summary>
/// Turns a plan's times into instants. It counts in UTC, so elapsed time stays true when the clocks change.
/// </summary>
internal sealed record Clock(DateTime StartUtc, int UnitSeconds, TimeZoneInfo Zone)
{
    // The margin leaves room for an offset, and for a week of recurring windows.
    private static readonly DateTime Earliest = DateTime.MinValue.AddDays(9);
    private static readonly DateTime Latest = DateTime.MaxValue.AddDays(-9);

    /// <summary>
    /// The instant that a date stands for; null if the clocks skip it. Of a repeated hour, a date without an offset is
    /// the second.
    /// </summary>
    public static DateTime? ToUtc(DateTime date, TimeZoneInfo zone) =>
        date.Kind switch
        {
            DateTimeKind.Utc => date,
            DateTimeKind.Local when TimeZoneInfo.Local.IsInvalidTime(date) => null,
            DateTimeKind.Local => date.ToUniversalTime(),
            _ when zone.IsInvalidTime(date) => null,
            _ => TimeZoneInfo.ConvertTimeToUtc(date, zone),
        };

    public static string Stamp(DateTimeOffset instant) => instant.ToString("o", CultureInfo.InvariantCulture);

    public DateTimeOffset At(double time)
    {
        double ticks = Math.Round(time * UnitSeconds * TimeSpan.TicksPerSecond);
        if (!(ticks >= Earliest.Ticks - StartUtc.Ticks && ticks <= Latest.Ticks - StartUtc.Ticks))
        {
            throw TimeErrors.PastTheCalendar(time);
        }

        var instant = new DateTimeOffset(StartUtc.Ticks + (long)ticks, TimeSpan.Zero);
        return instant.ToOffset(Zone.GetUtcOffset(instant));
    }

    public double TimeOf(DateTime utc) => (double)(utc.Ticks - StartUtc.Ticks) / TimeSpan.TicksPerSecond / UnitSeconds;

    /// <summary>
    /// When the clock on the wall first, or last, reads this. For a skipped time, that is when it jumps.
    /// </summary>
    public DateTime WhenWallReads(DateTime wall, bool last)
    {
        while (Zone.IsInvalidTime(wall))
        {
            wall = wall.AddTicks(TimeSpan.TicksPerMinute - (wall.Ticks % TimeSpan.TicksPerMinute));
        }

        var offsets = Zone.IsAmbiguousTime(wall) ? Zone.GetAmbiguousTimeOffsets(wall) : [Zone.GetUtcOffset(wall)];

        // The first reading of the repeated hour's first moment is already the end of what came before it.
        bool repeated = last && Zone.IsAmbiguousTime(wall.AddSeconds(-1));
        return DateTime.SpecifyKind(wall - (repeated ? offsets.Min() : offsets.Max()), DateTimeKind.Utc);
    }
}
