using System.Globalization;

namespace Qpmtn.Formats.Messages;

/// <summary>Numbers for people to read, the same in every culture.</summary>
internal static class Figures
{
    private const int Minute = 60;
    private const int Hour = 3600;
    private const int Day = 86_400;
    private const double MostSecondsInDays = 1e12;

    /// <summary>At most nine characters for a number that is not negative, however tiny or huge.</summary>
    public static string Short(double value) =>
        Math.Abs(value) switch
        {
            0 => "0",
            < 1e-99 or >= 9.9995e99 => Format(value, "0.##e0"),
            < 0.001 or >= 999_999_999.5 => Format(value, "0.###e0"),
            >= 10_000 => Format(value, "0"),
            _ => Format(value, "G5"),
        };

    public static string Long(double value) => Format(value, "G12");

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Percent(double share) => Format(100 * share, "0.#") + "%";

    /// <summary>A length of time in its two largest units, such as "2 d 4 h".</summary>
    public static string Duration(double seconds) =>
        seconds switch
        {
            < Minute - 0.5 or > MostSecondsInDays => Short(seconds) + " s",
            < Hour - 0.5 => InTwoUnits(seconds, (Minute, "min"), (1, "s")),
            < Day - (Minute / 2) => InTwoUnits(seconds, (Hour, "h"), (Minute, "min")),
            _ => InTwoUnits(seconds, (Day, "d"), (Hour, "h")),
        };

    public static string Format(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);

    private static string InTwoUnits(double seconds, (int Seconds, string Name) large, (int Seconds, string Name) small)
    {
        long smallUnits = (long)Math.Round(seconds / small.Seconds);
        long largeUnits = Math.DivRem(smallUnits, large.Seconds / small.Seconds, out long rest);
        string text = $"{Count(largeUnits)} {large.Name}";
        return rest == 0 ? text : $"{text} {rest} {small.Name}";
    }
}
