using System.Globalization;
using System.Text;
using Qpmtn.Core.Model;

namespace Qpmtn.Formats.Quantities;

/// <summary>Reads a decimal number, given which of point and comma marks the decimals. The other may group thousands.</summary>
internal static class Numeral
{
    private const int DigitsInDouble = 15;

    public static bool IsDigit(char letter) => letter is >= '0' and <= '9';

    public static bool IsSpacer(char letter) => letter is ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '\u2019';

    public static Quantity? Read(string text, char mark)
    {
        int index = text.Length > 0 && text[0] is '-' or '+' or '\u2212' ? 1 : 0;
        var plain = new StringBuilder(index > 0 && text[0] != '+' ? "-" : "", text.Length);
        if (!ReadWholePart(text, ref index, mark == '.' ? ',' : '.', plain))
        {
            return null;
        }

        bool grouped = index > plain.Length + (text.StartsWith("+", StringComparison.Ordinal) ? 1 : 0);
        if (index < text.Length && text[index] == mark)
        {
            index++;
            CopyDigits(text, ref index, plain.Append('.'));
        }

        int digits = plain.ToString().Count(IsDigit);
        Limits.Digits.Check(digits);
        bool scaled = index < text.Length && text[index] is 'e' or 'E';
        if (digits == 0 || (scaled ? grouped || !ReadExponent(text.Substring(index + 1), plain) : index < text.Length))
        {
            return null;
        }

        string number = plain.ToString();
        double value = double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double parsed)
            ? parsed
            : double.PositiveInfinity;
        return new Quantity(value, digits: scaled || digits > DigitsInDouble ? number : null);
    }

    /// <summary>The common case at full speed: a few digits, and decimals that cannot be mistaken for thousands.</summary>
    public static bool TryReadSimple(string text, out double value, out char mark)
    {
        (value, mark) = (0, default);
        long digits = 0,
            scale = 1;
        foreach (char letter in text)
        {
            if (IsDigit(letter))
            {
                (digits, scale) = (
                    unchecked((digits * 10) + (letter - '0')),
                    mark == default ? 1 : unchecked(scale * 10)
                );
            }
            else if (letter is '.' or ',' && mark == default)
            {
                mark = letter;
            }
            else
            {
                return false;
            }
        }

        // Both are whole numbers that a double holds exactly, so the quotient is rounded once.
        value = (double)digits / scale;
        return text.Length is > 0 and <= DigitsInDouble && (mark == default || scale is not (1 or 1000));
    }

    /// <summary>Groups are threes, or the twos and a last three of India, after a first that does not begin with zero.</summary>
    private static bool ReadWholePart(string text, ref int index, char grouping, StringBuilder plain)
    {
        int first = index,
            length = CopyDigits(text, ref index, plain),
            middle = 0;
        for (
            char? used = null;
            index + 1 < text.Length && (text[index] == grouping || IsSpacer(text[index])) && IsDigit(text[index + 1]);

        )
        {
            if (
                used is null
                    ? length is 0 or > 3 || text[first] == '0'
                    : used != text[index] || length is not (2 or 3) || (middle > 0 && middle != length)
            )
            {
                return false;
            }

            (middle, used) = (used is null ? 0 : length, text[index++]);
            length = CopyDigits(text, ref index, plain);
        }

        return index - first == length
            || (
                length == 3
                && (middle != 2 || (text[first + 2] is var third && (!IsDigit(third) || !IsDigit(text[first + 1]))))
            );
    }

    private static bool ReadExponent(string text, StringBuilder plain)
    {
        string digits = text.Length > 0 && text[0] is '-' or '+' or '\u2212' ? text.Substring(1) : text;
        if (digits.Length == 0 || !digits.All(IsDigit))
        {
            return false;
        }

        Limits.Exponent.Check(
            int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int size) ? size : int.MaxValue
        );
        plain.Append(text[0] is '-' or '\u2212' ? "E-" : "E").Append(digits);
        return true;
    }

    private static int CopyDigits(string text, ref int index, StringBuilder plain)
    {
        int start = index;
        while (index < text.Length && IsDigit(text[index]))
        {
            index++;
        }

        plain.Append(text, start, index - start);
        return index - start;
    }
}
