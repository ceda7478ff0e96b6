using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Time;

/// <summary>
/// A point in a plan: a date, a time after the start, a time of day, or none. ClockText is kept for a time of day, and
/// for text such as 06:00, which could be that or a time after the start.
/// </summary>
internal readonly record struct Moment(DateTime? Date, Quantity? Elapsed, string? ClockText = null)
{
    /// <summary>What an imported job holds, from which the same moment is read again.</summary>
    public object? Value =>
        Date switch
        {
            { Kind: DateTimeKind.Utc } date when KeepsItsInstant(date) => date.ToLocalTime(),
            { } date => date,
            null => ClockText ?? (object?)Elapsed,
        };

    /// <summary>The time of day that was clearly meant, if one was.</summary>
    public TimeSpan? TimeOfDay => ClockText is null ? null : DateText.ReadMarkedTimeOfDay(ClockText);

    /// <summary>In some zones a local date cannot tell the two readings of a repeated hour apart.</summary>
    private static bool KeepsItsInstant(DateTime utc) => Clock.ToUtc(utc.ToLocalTime(), TimeZoneInfo.Local) == utc;
}
