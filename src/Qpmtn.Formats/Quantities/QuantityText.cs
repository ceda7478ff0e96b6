using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Formats.Quantities;

/// <summary>Reads a number or a fraction with any unit, or a duration such as 01:30:00 or 1h 30min.</summary>
internal static class QuantityText
{
    private const int MaxCompoundLength = 100;

    /// <summary>
    /// A rounded value and its exact one differ by less than this, even where one counts in thousands.
    /// </summary>
    private const double MaxRoundingRatio = 1.6;

    private static readonly char[] Digits = [.. "0123456789"];

    public static Quantity? Read(string text, char mark, bool forSpeed = false)
    {
        text = text.Trim();
        if (text is [.., ')'])
        {
            return ReadTwice(text, forSpeed);
        }

        if (DurationText.MayBe(text))
        {
            return DurationText.Read(text);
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

        var first = WithUnit(amount, text.Substring(end, next - end).Replace(" and ", "").TrimEnd(',', ' '), forSpeed);
        if (first is not { Dimension: Dimension.Seconds, Value: >= 0 } time || text.Length > MaxCompoundLength)
        {
            return null;
        }

        if (Read(text.Substring(next), mark) is not { Dimension: Dimension.Seconds } more)
        {
            return null;
        }

        return new Quantity(time.Exact + more.Exact, Dimension.Seconds).WithStep(more.Step);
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

    /// <summary>The value of text that has a unit, by its likelier reading; null for any other text.</summary>
    public static Quantity? WithItsUnit(string text, bool forSpeed = false)
    {
        if (text.Length > MaxCompoundLength)
        {
            return null;
        }

        try
        {
            var value = Read(text, '.', forSpeed) ?? Read(text, ',', forSpeed);
            return value is { Dimension: not Dimension.Plain, FitsDouble: true } ? value : null;
        }
        catch (LimitException)
        {
            return null;
        }
    }

    /// <summary>Whether text has a prefix and no more, as 10G has.</summary>
    public static bool EndsInBarePrefix(string text)
    {
        text = text.Trim();
        return Units.IsBarePrefix(text.Substring(EndOfNumber(text)));
    }

    /// <summary>
    /// Reads a value that is given twice, as in "1.2 GB (1,288,490,188 bytes)". The two must agree, which also settles
    /// their separators, and the finer one counts.
    /// </summary>
    private static Quantity? ReadTwice(string text, bool forSpeed)
    {
        if (text.Length > MaxCompoundLength || text.Split('(', ')') is not [var first, var second, ""])
        {
            return null;
        }

        IEnumerable<Quantity> Readings(string part) =>
            ".,".Select(mark => Read(part, mark, forSpeed)).OfType<Quantity>().Where(value => value.FitsDouble);

        var agreed =
            from outer in Readings(first)
            from inner in Readings(second)
            orderby inner.Value descending
            select Finer(InDimensionOf(inner, outer), InDimensionOf(outer, inner));
        return agreed.FirstOrDefault(value => value is not null);
    }

    private static Quantity InDimensionOf(Quantity other, Quantity value) =>
        value.Dimension == Dimension.Plain ? value.In(new Unit(other.Dimension)) : value;

    private static Quantity? Finer(Quantity first, Quantity second)
    {
        bool near = Math.Max(first.Value, second.Value) <= MaxRoundingRatio * Math.Min(first.Value, second.Value);
        bool roundedToZero = first.Value == 0 && second.Value < first.Step;
        if (first.Dimension != second.Dimension || first.Dimension == Dimension.Plain || !(near || roundedToZero))
        {
            return null;
        }

        return first.Step < second.Step ? first : second;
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
}
