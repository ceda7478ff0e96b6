using System.Globalization;
using System.Text.RegularExpressions;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Formats.Quantities;

/// <summary>Reads a number or a fraction with any unit, or a duration such as 01:30:00 or 1h 30min.</summary>
internal static class QuantityText
{
    private const int LongestDuration = 64;

    public static Quantity? Read(string text, char mark, bool forSpeed = false)
    {
        text = text.Trim();
        if (text.IndexOf(':') >= 0)
        {
            return ReadClock(text);
        }

        int end = EndOfNumber(text);
        var number = ReadFraction(text.Substring(0, end).TrimEnd(), mark);
        if (number is not { FitsDouble: true } amount || end == text.Length)
        {
            return end == text.Length ? number : null;
        }

        int next = text.IndexOfAny("0123456789".ToCharArray(), end);
        var unit = Units.Find(next < 0 ? text.Substring(end) : text.Substring(end, next - end), forSpeed);
        return unit is null ? null
            : next < 0 ? amount.In(unit)
            : unit.Dimension == Dimension.Seconds
            && amount.Value >= 0
            && text.Length <= LongestDuration
            && Read(text.Substring(next), mark) is { Dimension: Dimension.Seconds } more
                ? new Quantity(amount.In(unit).Exact + more.Exact, Dimension.Seconds)
            : null;
    }

    /// <summary>Whether a cell is a quantity by any reading.</summary>
    public static bool Fits(object? cell)
    {
        try
        {
            return cell is string text
                ? (Read(text, '.') ?? Read(text, ',')) is not null
                : cell is double or TimeSpan or JsonNumber;
        }
        catch (LimitException)
        {
            return true;
        }
    }

    private static int EndOfNumber(string text)
    {
        bool DigitAt(int index) => index < text.Length && Numeral.IsDigit(text[index]);
        bool SignAt(int index) => index < text.Length && text[index] is '-' or '+' or '\u2212';

        int end = 0;
        while (
            end < text.Length
            && (
                DigitAt(end)
                || SignAt(end)
                || text[end] is '.' or ','
                || Numeral.IsSpacer(text[end])
                || (text[end] == '/' && (DigitAt(end + 1) || (DigitAt(end + 2) && text[end + 1] == ' ')))
                || (text[end] is 'e' or 'E' && (DigitAt(end + 1) || (SignAt(end + 1) && DigitAt(end + 2))))
            )
        )
        {
            end++;
        }

        return end;
    }

    private static Quantity? ReadFraction(string text, char mark)
    {
        int slash = text.IndexOf('/');
        return slash < 0 ? Numeral.Read(text, mark)
            : Numeral.Read(text.Substring(0, slash).Trim(), mark) is { FitsDouble: true } top
            && Numeral.Read(text.Substring(slash + 1).Trim(), mark) is { FitsDouble: true, Value: > 0 } bottom
                ? new Quantity(top.Exact / bottom.Exact)
            : null;
    }

    /// <summary>As a TimeSpan is written, except that the hours may pass 23. Two fields are hours and minutes.</summary>
    private static Quantity? ReadClock(string text)
    {
        var match = Regex.Match(
            text,
            @"^(-)?(?:([0-9]{1,7})\.(?=(?:[01][0-9]|2[0-3]):))?([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]{1,20})?))?$"
        );
        if (!match.Success)
        {
            return null;
        }

        long Field(int group) =>
            match.Groups[group].Success ? long.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture) : 0;
        var seconds =
            Scalar<Rational>.Of(((((Field(2) * 24) + Field(3)) * 60) + Field(4)) * 60)
            + Rational.Parse("0" + match.Groups[5].Value.Replace(',', '.'));
        return new Quantity(match.Groups[1].Success ? -seconds : seconds, Dimension.Seconds);
    }
}
