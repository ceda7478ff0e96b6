using System.Globalization;
using System.Text;
using Qpmtn.Core.Model;

namespace Qpmtn.Formats.Quantities;

/// <summary>
/// Reads a decimal number, given which of point and comma marks the decimals. The other may group thousands.
/// </summary>
internal static class Numeral
{
    private const int DigitsInDouble = 15;

    public static bool IsDigit(char letter) => letter is >= '0' and <= '9';

    public static bool IsSpacer(char letter) => letter is ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '\u2019';

    public static bool IsSign(char letter) => letter is '+' || IsMinus(letter);

    public static Quantity? Read(string text, char mark)
    {
        var plain = new StringBuilder(text.Length);
        int index = CopySign(text, plain);
        int wholeStart = index;
        char grouping = mark == '.' ? ',' : '.';
        if (!ReadWholePart(text, ref index, grouping, plain))
        {
            return null;
        }

        int digits = plain.ToString().Count(IsDigit);
        bool grouped = index - wholeStart > digits;
        int decimals = 0;
        if (index < text.Length && text[index] == mark)
        {
            index++;
            decimals = CopyDigits(text, ref index, plain.Append('.'));
            digits += decimals;
        }

        Limits.Digits.Check(digits);
        if (digits == 0)
        {
            return null;
        }

        if (index == text.Length)
        {
            return Parse(plain.ToString(), keepDigits: digits > DigitsInDouble).WithStep(Math.Pow(10, -decimals));
        }

        if (grouped || text[index] is not ('e' or 'E') || !ReadExponent(text.Substring(index + 1), plain))
        {
            return null;
        }

        string number = plain.ToString();
        int exponent = int.Parse(number.Substring(number.IndexOf('E') + 1), CultureInfo.InvariantCulture);
        return Parse(number, keepDigits: true).WithStep(Math.Pow(10, exponent - decimals));
    }

    /// <summary>
    /// The common case at full speed: a few digits, and decimals that cannot be mistaken for thousands.
    /// </summary>
    public static bool TryReadSimple(string text, out double value, out char mark) =>
        TryReadSimple(text, out value, out mark, out _);

    /// <summary>The same, and also what the last digit is worth.</summary>
    public static bool TryReadSimple(string text, out double value, out char mark, out double step)
    {
        value = 0;
        mark = default;
        step = 0;
        if (text.Length is 0 or > DigitsInDouble)
        {
            return false;
        }

        long digits = 0;
        long scale = 1;
        foreach (char letter in text)
        {
            if (IsDigit(letter))
            {
                digits = (digits * 10) + (letter - '0');
                scale *= mark == default ? 1 : 10;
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
        step = 1.0 / scale;
        return mark == default || scale is not (1 or 1000);
    }

    private static bool IsMinus(char letter) => letter is '-' or '\u2212';

    private static Quantity Parse(string number, bool keepDigits)
    {
        if (!double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
        {
            value = double.PositiveInfinity;
        }

        return new Quantity(value, digits: keepDigits ? number : null);
    }

    private static bool ReadWholePart(string text, ref int index, char grouping, StringBuilder plain)
    {
        int start = index;
        int first = CopyDigits(text, ref index, plain);
        if (!GroupFollows(text, index) || !(text[index] == grouping || IsSpacer(text[index])))
        {
            return true;
        }

        char separator = text[index];
        List<int> lengths = [];
        while (GroupFollows(text, index) && text[index] == separator)
        {
            index++;
            lengths.Add(CopyDigits(text, ref index, plain));
        }

        return text[start] != '0' && AreGroups(first, lengths);
    }

    private static bool GroupFollows(string text, int index) => index + 1 < text.Length && IsDigit(text[index + 1]);

    /// <summary>After the first, groups are threes, or the twos and a last three of India.</summary>
    private static bool AreGroups(int first, List<int> further)
    {
        int size = further[0];
        return size is 2 or 3
            && first > 0
            && first <= size
            && further[^1] == 3
            && further.Take(further.Count - 1).All(length => length == size);
    }

    private static bool ReadExponent(string text, StringBuilder plain)
    {
        string digits = text.Substring(CopySign(text, plain.Append('E')));
        if (digits.Length == 0 || !digits.All(IsDigit))
        {
            return false;
        }

        if (!int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int size))
        {
            size = int.MaxValue;
        }

        Limits.Exponent.Check(size);
        plain.Append(digits);
        return true;
    }

    /// <summary>Copies a leading minus, and gives the position after any sign.</summary>
    private static int CopySign(string text, StringBuilder plain)
    {
        if (text.Length == 0 || !IsSign(text[0]))
        {
            return 0;
        }

        if (IsMinus(text[0]))
        {
            plain.Append('-');
        }

        return 1;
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
