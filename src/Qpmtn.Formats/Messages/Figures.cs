using System.Globalization;

namespace Qpmtn.Formats.Messages;

/// <summary>Numbers for people to read, the same in every culture.</summary>
internal static class Figures
{
    public const int Minute = 60;
    public const int Hour = 3600;
    public const int Day = 86_400;

    private const double Kilobyte = 1024;
    private const int MaxAmountWidth = 11;
    private const int MaxItemsInFull = 99_999;

    /// <summary>A difference of this share is the rounding of doubles, and not a fraction.</summary>
    private const double Noise = 1e-14;
    private const double MaxSecondsInDays = 1e12;

    private static readonly string[] ByteUnits = ["B", "KB", "MB", "GB", "TB", "PB"];
    private static readonly string[] CountPrefixes = ["", "k", "M", "G", "T"];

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

    /// <summary>
    /// An amount of work in at most eleven characters. A whole one has all its digits if they fit, and one that is not
    /// whole never reads as if it were.
    /// </summary>
    public static string Amount(double value)
    {
        if (IsWhole(value))
        {
            string digits = Format(value + 0.0, "0");
            return digits.Length <= MaxAmountWidth ? digits : Short(value);
        }

        return MarkedIfWhole(Short(value));
    }

    /// <summary>Such as "43.1 GB". As in PowerShell, a KB is 1024 bytes.</summary>
    public static string Bytes(double bytes)
    {
        if (Math.Abs(bytes) < Kilobyte)
        {
            return Amount(bytes) + " B";
        }

        var (size, power) = Reduced(bytes, Kilobyte);
        return power < ByteUnits.Length ? $"{ThreeDigits(size)} {ByteUnits[power]}" : Short(bytes) + " B";
    }

    /// <summary>Such as "1200 items" or "1.25M items".</summary>
    public static string Items(double count)
    {
        if (Math.Abs(count) <= MaxItemsInFull)
        {
            return count == 1 ? "1 item" : Amount(count) + " items";
        }

        var (size, power) = Reduced(count, 1000);
        if (power >= CountPrefixes.Length)
        {
            return Short(count) + " items";
        }

        return $"{ThreeDigits(size)}{CountPrefixes[power]} items";
    }

    /// <summary>A number to three significant digits.</summary>
    public static double Rounded(double value) => double.Parse(Format(value, "G3"), CultureInfo.InvariantCulture);

    public static string Long(double value) => Format(value, "G12");

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Percent(double share) => Format(100 * share, "0.#") + "%";

    /// <summary>A length of time in its two largest units, such as "2 d 4 h".</summary>
    public static string Duration(double seconds) =>
        seconds switch
        {
            < 0 => "-" + Duration(-seconds),
            < Minute - 0.5 => Short(Rounded(seconds)) + " s",
            > MaxSecondsInDays or double.NaN => Short(seconds) + " s",
            < Hour - 0.5 => InTwoUnits(seconds, (Minute, "min"), (1, "s")),
            < Day - (Minute / 2) => InTwoUnits(seconds, (Hour, "h"), (Minute, "min")),
            _ => InTwoUnits(seconds, (Day, "d"), (Hour, "h")),
        };

    /// <summary>A round length of time in as many units as it needs, such as "1 d 2 h 30 min".</summary>
    public static string WholeDuration(double seconds)
    {
        if (seconds is < Minute or > MaxSecondsInDays)
        {
            return Short(seconds) + " s";
        }

        long whole = (long)Math.Round(seconds);
        (long Count, string Name)[] parts =
        [
            (whole / Day, "d"),
            (whole % Day / Hour, "h"),
            (whole % Hour / Minute, "min"),
            (whole % Minute, "s"),
        ];
        return string.Join(" ", parts.Where(part => part.Count > 0).Select(part => $"{Count(part.Count)} {part.Name}"));
    }

    /// <summary>The largest unit of which there is at least one in so many bytes.</summary>
    public static (double Size, string Name) ByteUnit(double bytes)
    {
        int power = Math.Min(Reduced(bytes, Kilobyte).Power, ByteUnits.Length - 1);
        return (Math.Pow(Kilobyte, power), ByteUnits[power]);
    }

    public static string Format(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);

    private static bool IsWhole(double value) => Math.Abs(value - Math.Round(value)) <= Noise * Math.Abs(value);

    private static string MarkedIfWhole(string rounded) => rounded.IndexOfAny(['.', 'e']) < 0 ? "~" + rounded : rounded;

    /// <summary>A value as a number under the step, and the power of the step that it is counted in.</summary>
    private static (double Size, int Power) Reduced(double value, double step)
    {
        int power = 0;
        while (Math.Abs(value) >= step - 0.5 && !double.IsInfinity(value))
        {
            value /= step;
            power++;
        }

        return (value, power);
    }

    /// <summary>Zeros at the end are kept where they are rounded, so "1.00" is not the same as "1".</summary>
    private static string ThreeDigits(double size)
    {
        int decimals = Math.Abs(size) switch
        {
            < 9.995 => 2,
            < 99.95 => 1,
            _ => 0,
        };
        bool isExact = Math.Round(size, decimals) == size;
        return Format(size, isExact ? "0.##" : $"F{decimals}");
    }

    private static string InTwoUnits(double seconds, (int Seconds, string Name) large, (int Seconds, string Name) small)
    {
        long smallUnits = (long)Math.Round(seconds / small.Seconds);
        long largeUnits = Math.DivRem(smallUnits, large.Seconds / small.Seconds, out long rest);
        string text = $"{Count(largeUnits)} {large.Name}";
        return rest == 0 ? text : $"{text} {rest} {small.Name}";
    }
}
