using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Plans;

/// <summary>Finds a saved plan's time unit and clock again, from times whose dates are known.</summary>
internal static class TimeUnits
{
    private static readonly int[] Lengths = [1, 60, 3600, 86_400];

    /// <summary>The seconds in the unit under which a span of a plan comes nearest to the time that passed.</summary>
    public static int Nearest(double span, TimeSpan elapsed) =>
        Lengths.OrderBy(length => Math.Abs((span * length) - elapsed.TotalSeconds)).First();

    /// <summary>The clock on which a time of a plan is this instant.</summary>
    public static Clock ClockThrough(double time, DateTime utc, int unitSeconds)
    {
        var origin = new Clock(utc, unitSeconds, TimeZoneInfo.Utc).At(-time);
        return new Clock(origin.UtcDateTime, unitSeconds, TimeZoneInfo.Local);
    }
}
