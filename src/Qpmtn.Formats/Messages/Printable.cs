using System.Globalization;
using System.Text;

namespace Qpmtn.Formats.Messages;

/// <summary>Makes users' text safe to show: it cannot move the cursor, set a colour or turn the line around.</summary>
internal static class Printable
{
    private const int LongestQuote = 120;
    private const int MostListed = 12;

    public static string Clean(string text)
    {
        StringBuilder? clean = null;
        for (int index = 0; index < text.Length; index++)
        {
            char letter = text[index];
            bool paired = char.IsSurrogatePair(text, index) || (index > 0 && char.IsSurrogatePair(text, index - 1));
            if (
                char.IsControl(letter)
                || (char.IsSurrogate(letter) && !paired)
                || letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069') or >= '\uFFFE'
            )
            {
                (clean ??= new StringBuilder(text))[index] = char.IsWhiteSpace(letter) ? ' ' : '?';
            }
        }

        return clean?.ToString() ?? text;
    }

    /// <summary>A value as text, the same in every culture.</summary>
    public static string Plain(object? value) =>
        value switch
        {
            double number => number.ToString("R", CultureInfo.InvariantCulture),
            DateTime date => date.ToString(
                date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss",
                CultureInfo.InvariantCulture
            ),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    public static string Quote(object? value) => $"'{Fit(Plain(value), LongestQuote)}'";

    /// <summary>The start of a sentence, as it reads inside another.</summary>
    public static string Lower(string sentence) => char.ToLowerInvariant(sentence[0]) + sentence.Substring(1);

    public static string Some(IEnumerable<string> names)
    {
        string[] first = [.. names.Take(MostListed).Select(Quote)];
        int more = first.Length < MostListed ? 0 : names.Count() - MostListed;
        return first.Length == 0
            ? "none"
            : string.Join(", ", first) + (more > 0 ? $" and {Figures.Count(more)} more" : "");
    }

    /// <summary>Clean text of at most this many terminal columns. The end is kept, since that is what tells paths apart.</summary>
    public static string Fit(string text, int width, string ellipsis = "...")
    {
        text = Clean(text.Length > 4 * width + 4 ? text.Substring(text.Length - (4 * width) - 4) : text);
        if (Width(text) <= width)
        {
            return text;
        }

        int start = text.Length;
        for (int room = width - ellipsis.Length; start > 0 && Width(text[start - 1]) <= room; start--)
        {
            room -= Width(text[start - 1]);
        }

        return ellipsis.Substring(0, Math.Min(ellipsis.Length, Math.Max(width, 0))) + text.Substring(start);
    }

    /// <summary>The last part of a path; other names as they are.</summary>
    public static string Leaf(string name) => name.Substring(name.TrimEnd('/', '\\').LastIndexOfAny(['/', '\\']) + 1);

    /// <summary>A job's name for a bar. Where room is short, an extension goes first, since most files share theirs.</summary>
    public static string Label(string name, int width, string ellipsis)
    {
        string leaf = Leaf(name);
        int dot = leaf.LastIndexOf('.');
        return Fit(
            Width(leaf) > width && dot > 0 && leaf.Length - dot <= 5 && leaf.Skip(dot + 1).Any(char.IsLetter)
                ? leaf.Substring(0, dot)
                : leaf,
            width,
            ellipsis
        );
    }

    public static int Width(string text) => text.Sum(Width);

    /// <summary>East Asian letters take two columns, and so do most pairs of surrogates, which are counted at their second half.</summary>
    private static int Width(char letter) =>
        letter switch
        {
            < '\u0300' => 1,
            _ when char.IsHighSurrogate(letter)
                    || char.GetUnicodeCategory(letter) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format => 0,
            (>= '\u1100' and <= '\u115F')
            or (>= '\u2E80' and <= '\uA4CF')
            or (>= '\uAC00' and <= '\uDFFF')
            or (>= '\uF900' and <= '\uFAFF')
            or (>= '\uFF00' and <= '\uFF60') => 2,
            _ => 1,
        };
}
