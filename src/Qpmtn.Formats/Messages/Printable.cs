using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Qpmtn.Formats.Messages;

/// <summary>Makes users' text safe to show: it cannot move the cursor, set a colour or turn the line around.</summary>
internal static class Printable
{
    private const int MaxQuoteWidth = 120;
    private const int MaxListed = 12;

    /// <summary>Allows for pairs of surrogates and for marks that take no room.</summary>
    private const int MaxCharsPerColumn = 4;

    public static string Clean(string text)
    {
        StringBuilder? clean = null;
        for (int index = 0; index < text.Length; index++)
        {
            if (IsUnsafe(text, index))
            {
                clean ??= new StringBuilder(text);
                clean[index] = char.IsWhiteSpace(text[index]) ? ' ' : '?';
            }
        }

        return clean?.ToString() ?? text;
    }

    /// <summary>
    /// A name that is safe to show and looks like no other: unsafe characters become their codes, and a name with
    /// spaces at either end is quoted.
    /// </summary>
    public static string Escape(string name)
    {
        string Shown(char letter, int index) => IsUnsafe(name, index) ? $"<U+{(int)letter:X4}>" : $"{letter}";

        string escaped = Clean(name) == name ? name : string.Concat(name.Select(Shown));
        return escaped.Trim().Length == escaped.Length ? escaped : $"'{escaped}'";
    }

    /// <summary>A value as text, the same in every culture.</summary>
    public static string Plain(object? value) =>
        value switch
        {
            double number => number.ToString("R", CultureInfo.InvariantCulture),
            DateTime { TimeOfDay.Ticks: 0 } date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            DateTime date => date.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    public static string Quote(object? value) => $"'{Fit(Plain(value), MaxQuoteWidth)}'";

    /// <summary>Text as a PowerShell string. PowerShell treats curly quotes as straight ones.</summary>
    public static string Literal(string text) => $"'{Regex.Replace(Clean(text), "['\u2018-\u201B]", "$0$0")}'";

    /// <summary>The start of a sentence, as it reads inside another.</summary>
    public static string Lower(string sentence) => char.ToLowerInvariant(sentence[0]) + sentence.Substring(1);

    public static string Some(IEnumerable<string> names)
    {
        string[] first = [.. names.Take(MaxListed).Select(Quote)];
        if (first.Length == 0)
        {
            return "none";
        }

        string listed = string.Join(", ", first);
        int more = names.Count() - MaxListed;
        return more > 0 ? $"{listed} and {Figures.Count(more)} more" : listed;
    }

    /// <summary>Clean text of at most this many columns. The end is kept, since that tells paths apart.</summary>
    public static string Fit(string text, int width, string ellipsis = "...")
    {
        int maxChars = MaxCharsPerColumn * (width + 1);
        text = Clean(text.Substring(Math.Max(text.Length - maxChars, 0)));
        if (Width(text) <= width)
        {
            return text;
        }

        string mark = ellipsis.Substring(0, Math.Min(ellipsis.Length, Math.Max(width, 0)));
        return mark + Tail(text, width - ellipsis.Length);
    }

    /// <summary>As much of the end of a text as fits in so many columns.</summary>
    public static string Tail(string text, int room)
    {
        int start = text.Length;
        while (start > 0 && Width(text[start - 1]) <= room)
        {
            start--;
            room -= Width(text[start]);
        }

        return text.Substring(start);
    }

    /// <summary>As much of the start of a text as fits in so many columns.</summary>
    public static string Head(string text, int room)
    {
        int end = 0;
        while (end < text.Length && Width(text[end]) <= room)
        {
            room -= Width(text[end]);
            end++;
        }

        bool splitsPair = end > 0 && char.IsHighSurrogate(text[end - 1]);
        return text.Substring(0, splitsPair ? end - 1 : end);
    }

    public static int Width(string text)
    {
        int width = 0;
        foreach (char letter in text)
        {
            width += Width(letter);
        }

        return width;
    }

    private static bool IsUnsafe(string text, int index)
    {
        char letter = text[index];
        if (char.IsSurrogate(letter))
        {
            bool paired = char.IsSurrogatePair(text, index) || (index > 0 && char.IsSurrogatePair(text, index - 1));
            return !paired;
        }

        bool breaksOrTurnsLine = letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
        return char.IsControl(letter) || breaksOrTurnsLine || letter >= '\uFFFE';
    }

    private static bool HasZeroWidth(char letter) =>
        char.IsHighSurrogate(letter)
        || char.GetUnicodeCategory(letter) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format;

    /// <summary>
    /// East Asian letters take two columns, and so do most pairs of surrogates, which are counted at their second half.
    /// </summary>
    private static int Width(char letter) =>
        letter switch
        {
            < '\u0300' => 1,
            _ when HasZeroWidth(letter) => 0,
            (>= '\u1100' and <= '\u115F')
            or (>= '\u2E80' and <= '\uA4CF')
            or (>= '\uAC00' and <= '\uDFFF')
            or (>= '\uF900' and <= '\uFAFF')
            or (>= '\uFF00' and <= '\uFF60') => 2,
            _ => 1,
        };
}
