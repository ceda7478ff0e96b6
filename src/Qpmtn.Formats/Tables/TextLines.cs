using System.Text.RegularExpressions;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Tables;

/// <summary>A line of a text, and its number in the file.</summary>
internal sealed record TextLine(string Text, int Number)
{
    /// <summary>Whether it is blank, a rule or a row count.</summary>
    public bool IsRemark { get; } = string.IsNullOrWhiteSpace(Text) || Decoration.Is([Text], isFirst: false);

    public Row Whole => new([Text], Number);

    public Row ToRow(Func<string, string[]> split) => new([.. split(Text)], Number);
}

/// <summary>What the readers of tables that are printed for a terminal share.</summary>
internal static class TextLines
{
    private const int MaxCharsBeforeRule = 1 << 14;

    /// <summary>Fills the second place of a character that is twice as wide as others.</summary>
    private const string Filler = "\0";

    public static TextLine[] Of(string text, int firstLine = 1) =>
        [.. text.Split('\n').Select((line, index) => new TextLine(line, firstLine + index))];

    /// <summary>The lines, and the index of the first that is underlined by this rule; null if none is.</summary>
    public static (TextLine[] Lines, int Header)? Ruled(string text, Regex rule)
    {
        var top = Of(text.Substring(0, Math.Min(text.Length, MaxCharsBeforeRule)));
        for (int index = 0; index + 1 < top.Length; index++)
        {
            if (!top[index].IsRemark && rule.IsMatch(top[index + 1].Text))
            {
                return (Of(text), index);
            }
        }

        return null;
    }

    /// <summary>A line with one character for each column that it takes in a terminal.</summary>
    public static string Widened(string line)
    {
        static string Places(char letter) =>
            !char.IsSurrogate(letter) && Printable.Width($"{letter}") == 2 ? letter + Filler : $"{letter}";

        return Printable.Width(line) == line.Length ? line : string.Concat(line.Select(Places));
    }

    /// <summary>The text between two columns of a line that may be widened, and may end before them.</summary>
    public static string Slice(string line, int start, int end)
    {
        int length = Math.Min(end, line.Length) - start;
        return length <= 0 ? "" : line.Substring(start, length).Replace(Filler, "");
    }
}
