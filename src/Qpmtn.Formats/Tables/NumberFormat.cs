using System.Text.RegularExpressions;

namespace Qpmtn.Formats.Tables;

/// <summary>What a cell's number format says about the meaning of its number.</summary>
internal static class NumberFormat
{
    private const string Prefixes = "KMGTP";

    private static readonly Regex Literal = new(@"""(?<text>[^""]*)""|\\(?<text>.)|[_*].");
    private static readonly Regex TextAfterNumber = new(
        @"[0#?l](?<commas>,*)(?<after>(?:""[^""]*""|\\.|_.|[ /\p{L}-[eE]])+)(?:;|$)"
    );

    /// <summary>
    /// The built-in dates and times of East Asia and Thailand, which the workbook library does not know.
    /// </summary>
    public static bool IsAsianDateOrTime(int index) =>
        index is (>= 27 and <= 36) or (>= 50 and <= 58) or (>= 71 and <= 81);

    /// <summary>Whether it shows hours as a clock does, where [h] counts them.</summary>
    public static bool ShowsTimeOfDay(string format) =>
        Regex.IsMatch(Regex.Replace(Literal.Replace(format, ""), @"\[[^\]]*\]", ""), "[hH]");

    /// <summary>
    /// The unit of the stored number, as in 0.0 "GB". Each closing comma shows it in thousands, so 0,, "MB" holds
    /// bytes.
    /// </summary>
    public static string? UnitOf(string format)
    {
        var match = TextAfterNumber.Match(format);
        string unit = Literal.Replace(match.Groups["after"].Value, "${text}").Trim();
        int thousands = match.Groups["commas"].Length;
        if (unit.Length == 0 || thousands == 0)
        {
            return unit.Length == 0 ? null : unit;
        }

        int power = Prefixes.IndexOf(char.ToUpperInvariant(unit[0])) + 1 - thousands;
        return power switch
        {
            < 0 => null,
            0 => unit.Substring(1).TrimStart('i'),
            _ => Prefixes[power - 1] + unit.Substring(1),
        };
    }
}
