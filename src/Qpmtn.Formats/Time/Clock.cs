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
    public static DateTime? ToUtc(DateTime date, TimeZoneInfo zone)
    {
        if (date.Kind == DateTimeKind.Utc)
        {
            return date;
        }

        bool isLocal = date.Kind == DateTimeKind.Local;
        return Instants(date, isLocal ? TimeZoneInfo.Local : zone) switch
        {
            [] => null,

            // A local date remembers which of the two it is.
            [_, _] when isLocal => date.ToUniversalTime(),
            [.., var last] => last,
        };
    }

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

    /// <summary>The first instant after another at which the clock on the wall reads a time of day.</summary>
    public DateTime Next(TimeSpan timeOfDay, DateTime afterUtc)
    {
        var wall = At(TimeOf(afterUtc)).Date + timeOfDay;
        while (WhenWallReads(wall, last: false) <= afterUtc)
        {
            wall = wall.AddDays(1);
        }

        return WhenWallReads(wall, last: false);
    }

    /// <summary>
    /// When the clock on the wall first, or last, reads this. For a skipped time, that is when it jumps.
    /// </summary>
    public DateTime WhenWallReads(DateTime wall, bool last)
    {
        while (Instants(wall, Zone).Length == 0)
        {
            wall = wall.AddTicks(TimeSpan.TicksPerMinute - (wall.Ticks % TimeSpan.TicksPerMinute));
        }

        // The first reading of the repeated hour's first moment is already the end of what came before it.
        var instants = Instants(wall, Zone);
        bool repeated = last && instants.Length > 1 && Instants(wall.AddSeconds(-1), Zone).Length > 1;
        return repeated ? instants[^1] : instants[0];
    }

    /// <summary>
    /// The instants at which a zone's clocks read this, in order: none, one or two. It asks only for the offsets of
    /// instants, since .NET misses the skipped and repeated hours of zones such as Dublin, where winter is the
    /// exception.
    /// </summary>
    private static DateTime[] Instants(DateTime wall, TimeZoneInfo zone)
    {
        static DateTime Utc(long ticks) => new(Math.Min(Math.Max(ticks, 0), DateTime.MaxValue.Ticks), DateTimeKind.Utc);
        long OffsetAt(long ticks) => zone.GetUtcOffset(Utc(ticks)).Ticks;

        long[] offsets = [OffsetAt(wall.Ticks - TimeSpan.TicksPerDay), OffsetAt(wall.Ticks + TimeSpan.TicksPerDay)];
        var inForce = offsets.Distinct().Where(offset => OffsetAt(wall.Ticks - offset) == offset);
        return [.. inForce.Select(offset => Utc(wall.Ticks - offset))];
    }
}
