using System.Text.RegularExpressions;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Tables;

/// <summary>
/// Reads columns that are lined up with spaces under a rule, as Format-Table and database shells print them. A value
/// may hold spaces and reach past its dashes, so two columns part where every line has a space.
/// </summary>
internal static class AlignedTable
{
    private const int LettersToFindRule = 1 << 14;

    /// <summary>Fills the second place of a letter that is twice as wide as others.</summary>
    private const string Filler = "\0";

    private static readonly Regex HeaderAndRule = new(
        @"^(?<header>.+)\n(?<rule> *-+(?: +-+)+) *$",
        RegexOptions.Multiline
    );
    private static readonly Regex Dashes = new("-+");

    /// <summary>The table, or null if the text has no such rule.</summary>
    public static Table? Read(Source source, string text)
    {
        var top = HeaderAndRule.Match(text, 0, Math.Min(text.Length, LettersToFindRule));
        if (!top.Success || !IsHeader(source.Layout, top.Groups["header"].Value))
        {
            return null;
        }

        int firstLine = 1 + text.Take(top.Index).Count(letter => letter == '\n');
        string[] lines = text.Substring(top.Index).Split('\n');
        Match[] runs = [.. Dashes.Matches(top.Groups["rule"].Value).Cast<Match>()];
        string[] filled = Array.FindAll(lines, line => !IsRemark(line));
        var split = SplitAtSpaces(filled, runs.Length)
            ?? SplitAtGaps(filled, runs, Widened)
            ?? SplitAtGaps(filled, runs, line => line);
        if (split is null)
        {
            throw TableErrors.NotLinedUp(source.At(firstLine));
        }

        var rows = lines.Select(
            (line, index) => new Row(IsRemark(line) ? [line] : [.. split(line)], firstLine + index)
        );
        return new Table(source, "text in columns", split(lines[0]), rows.Skip(1)).Squared();
    }

    /// <summary>The title of a delimited file may be underlined too.</summary>
    private static bool IsHeader(ILayout layout, string line) =>
        layout.Recognized(line.Split(' ').Concat(Regex.Split(line, " {2,}"))) > 0 || line.Trim().Contains("  ");

    private static bool IsRemark(string line) => line.Trim().Length == 0 || Decoration.Is([line], isFirst: false);

    /// <summary>Some tools underline the headings but pad nothing.</summary>
    private static Func<string, string[]>? SplitAtSpaces(string[] lines, int columns)
    {
        static string[] Split(string line) => line.TrimEnd().Split(' ');

        bool fillsEveryColumn = lines.Select(Split).All(cells => cells.Length == columns && !cells.Contains(""));
        return fillsEveryColumn ? Split : null;
    }

    private static Func<string, string[]>? SplitAtGaps(string[] lines, Match[] runs, Func<string, string> layOut)
    {
        bool[] used = new bool[runs[^1].Index];
        foreach (string line in lines.Select(layOut))
        {
            for (int place = 0; place < Math.Min(line.Length, used.Length); place++)
            {
                used[place] |= line[place] != ' ';
            }
        }

        List<int> starts = [0];
        for (int column = 1; column < runs.Length; column++)
        {
            var left = runs[column - 1];
            if (WidestGap(used, left.Index + left.Length, runs[column].Index) is not { } gap)
            {
                return null;
            }

            starts.Add(gap);
        }

        return line => Cut(layOut(line), starts);
    }

    /// <summary>A place in the widest run of spaces that all lines share, and of equal runs the last.</summary>
    private static int? WidestGap(bool[] used, int from, int to)
    {
        int? best = null;
        int widest = 1;
        int width = 0;
        for (int place = from; place < to; place++)
        {
            width = used[place] ? 0 : width + 1;
            if (width >= widest)
            {
                widest = width;
                best = place;
            }
        }

        return best;
    }

    private static string[] Cut(string line, List<int> starts)
    {
        line = line.PadRight(starts[^1]);
        var ends = starts.Skip(1).Append(line.Length);
        return [.. starts.Zip(ends, (start, end) => line.Substring(start, end - start).Replace(Filler, "").Trim())];
    }

    private static string Widened(string line)
    {
        static string Places(char letter) =>
            !char.IsSurrogate(letter) && Printable.Width($"{letter}") == 2 ? letter + Filler : $"{letter}";

        return Printable.Width(line) == line.Length ? line : string.Concat(line.Select(Places));
    }
}
