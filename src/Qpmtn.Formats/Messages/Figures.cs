using System.Globalization;

namespace Qpmtn.Formats.Messages;

/// <summary>Numbers for people to read, the same in every culture.</summary>
internal static class Figures
{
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
    public static string Duration(double seconds)
    {
        if (seconds is < 59.5 or > 1e12)
        {
            return Short(seconds) + " s";
        }

        var (size, name, smaller, smallerName) =
            seconds < 3599.5 ? (60, "min", 1, "s")
            : seconds < 86_370 ? (60, "h", 60, "min")
            : (24, "d", 3600, "h");
        long count = (long)Math.Round(seconds / smaller);
        return $"{Count(count / size)} {name}" + (count % size == 0 ? "" : $" {count % size} {smallerName}");
    }

    public static string Format(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);
}
