using System.Text.RegularExpressions;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Formats.Quantities;

/// <summary>Reads a number or a fraction with any unit, or a duration such as 01:30:00 or 1h 30min.</summary>
internal static class QuantityText
{
    private const int LongestDuration = 64;

    private static readonly char[] Digits = [.. "0123456789"];
    private static readonly Regex ClockForm = new(
        @"^(?<minus>-)?(?:(?<days>[0-9]{1,7})\.(?=(?:[01][0-9]|2[0-3]):))?"
            + "(?<hours>[0-9]{1,9}):(?<minutes>[0-5][0-9])(?::(?<seconds>[0-5][0-9](?:[.,][0-9]{1,20})?))?$"
    );

    public static Quantity? Read(string text, char mark, bool forSpeed = false)
    {
        text = text.Trim();
        if (text.IndexOf(':') >= 0)
        {
            return ReadClock(text);
        }

        int end = EndOfNumber(text);
        var number = ReadFraction(text.Substring(0, end).TrimEnd(), mark);
        if (end == text.Length)
        {
            return number;
        }

        if (number is not { FitsDouble: true } amount)
        {
            return null;
        }

        int next = text.IndexOfAny(Digits, end);
        if (next < 0)
        {
            return WithUnit(amount, text.Substring(end), forSpeed);
        }

        var first = WithUnit(amount, text.Substring(end, next - end), forSpeed);
        if (first is not { Dimension: Dimension.Seconds, Value: >= 0 } time || text.Length > LongestDuration)
        {
            return null;
        }

        if (Read(text.Substring(next), mark) is not { Dimension: Dimension.Seconds } more)
        {
            return null;
        }

        return new Quantity(time.Exact + more.Exact, Dimension.Seconds);
    }

    /// <summary>Whether a cell is a quantity by any reading.</summary>
    public static bool Fits(object? cell)
    {
        if (cell is not string text)
        {
            return cell is double or TimeSpan or JsonNumber;
        }

        try
        {
            return (Read(text, '.') ?? Read(text, ',')) is not null;
        }
        catch (LimitException)
        {
            return true;
        }
    }

    private static Quantity? WithUnit(Quantity amount, string name, bool forSpeed) =>
        Units.Find(name, forSpeed) is { } unit ? amount.In(unit) : null;

    private static int EndOfNumber(string text)
    {
        int end = 0;
        while (end < text.Length && BelongsToNumber(text, end))
        {
            end++;
        }

        return end;
    }

    private static bool BelongsToNumber(string text, int index)
    {
        bool DigitAt(int at) => at < text.Length && Numeral.IsDigit(text[at]);

        char letter = text[index];
        return letter switch
        {
            '.' or ',' => true,
            '/' => DigitAt(index + 1) || (DigitAt(index + 2) && text[index + 1] == ' '),
            'e' or 'E' => DigitAt(index + 1) || (DigitAt(index + 2) && Numeral.IsSign(text[index + 1])),
            _ => Numeral.IsDigit(letter) || Numeral.IsSign(letter) || Numeral.IsSpacer(letter),
        };
    }

    private static Quantity? ReadFraction(string text, char mark)
    {
        int slash = text.IndexOf('/');
        if (slash < 0)
        {
            return Numeral.Read(text, mark);
        }

        if (Numeral.Read(text.Substring(0, slash).Trim(), mark) is not { FitsDouble: true } top)
        {
            return null;
        }

        if (Numeral.Read(text.Substring(slash + 1).Trim(), mark) is not { FitsDouble: true, Value: > 0 } bottom)
        {
            return null;
        }

        return new Quantity(top.Exact / bottom.Exact);
    }

    /// <summary>
    /// As a TimeSpan is written, except that the hours may pass 23. Two fields are hours and minutes.
    /// </summary>
    private static Quantity? ReadClock(string text)
    {
        var match = ClockForm.Match(text);
        if (!match.Success)
        {
            return null;
        }

        Rational Field(string name) => Rational.Parse("0" + match.Groups[name].Value.Replace(',', '.'));

        var hours = (Field("days") * 24) + Field("hours");
        var minutes = (hours * 60) + Field("minutes");
        var seconds = (minutes * 60) + Field("seconds");
        return new Quantity(match.Groups["minus"].Success ? -seconds : seconds, Dimension.Seconds);
    }
}
