using System.Text.RegularExpressions;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Tables;

/// <summary>
/// Reads columns that are separated by spaces. If they are aligned, as Format-Table, df and kubectl print them, they
/// are read by position: headings and values may hold spaces, and cells may be empty. If not, each line must have one
/// word for each heading.
/// </summary>
internal static class AlignedTable
{
    private const string Format = "text in columns";

    private static readonly Regex Rule = new("^ *-+(?: +-+)+ *$");
    private static readonly Regex Word = new(@"(?:""[^""]*"")+(?![^ \t])|[^ \t]+");
    private static readonly Regex Padding = new(" {2,}");

    /// <summary>The table under a rule of dashes, or null if the text has none.</summary>
    public static Table? ReadRuled(Source source, string text)
    {
        if (TextLines.Ruled(text, Rule) is not { } ruled)
        {
            return null;
        }

        var (lines, header) = ruled;
        var splits = Splits(lines[header]);

        // The title of a delimited file may be underlined too, and a rule may stand above a total.
        bool hasHeadings = splits.Any(row => source.HeaderScore(row) > 0) || IsPadded(lines[header]);
        if (!hasHeadings || !splits.Any(row => HeaderFinder.CanBeHeader(source, row)))
        {
            return null;
        }

        return WithHeader(source, lines, header, isRuled: true);
    }

    /// <summary>The table in a text whose delimiter is said to be the space.</summary>
    public static Table Read(Source source, string text, int firstLine)
    {
        var lines = TextLines.Of(text, firstLine);
        var filled = Array.FindAll(lines, line => !line.IsRemark);
        if (HeaderFinder.Find(source, filled.Select(Splits)) is { } header)
        {
            return WithHeader(source, lines, header.Line - firstLine, isRuled: false);
        }

        Row[] rows = [.. filled.Select(line => line.ToRow(Words))];
        Row[] data = [.. rows.SkipWhile(row => row.IsComment)];
        if (data.Length == 0)
        {
            return new Table(source, "an empty list", [], []);
        }

        HeaderFinder.WarnOfSkippedData(source, rows.Take(rows.Length - data.Length), data[0]);
        var table = HeaderFinder.Bare(source, data[0], data, alone: data.Length == 1, atTabs: true);
        return table.Normalized() with { Format = Format };
    }

    private static Table WithHeader(Source source, TextLine[] lines, int header, bool isRuled)
    {
        TextLine[] rows = [.. lines.Skip(header + 1).Where(line => !line.IsRemark)];
        var rule = isRuled ? lines[header + 1] : null;
        var split = ChooseSplit(lines[header], rule, rows) ?? throw NotAligned(source, lines[header], rows);

        var heading = lines[header].ToRow(split);
        HeaderFinder.WarnOfSkippedData(source, lines.Take(header).Select(line => Splits(line)[0]), heading);
        var body = lines.Skip(header + 1).Select(line => line.IsRemark ? line.Whole : line.ToRow(split));
        return new Table(source, Format, heading.Texts, body).Normalized();
    }

    private static InputException NotAligned(Source source, TextLine header, TextLine[] rows)
    {
        int count = Words(header.Text).Length;
        var odd = Array.Find(rows, row => Words(row.Text).Length != count) ?? header;
        return TableErrors.NotAligned(source.At(odd.Number), odd.Text.Trim(), header.Text.Trim());
    }

    private static Func<string, string[]>? ChooseSplit(TextLine header, TextLine? rule, TextLine[] rows)
    {
        var byPosition = ByPosition(header, rule, rows, TextLines.Widened)
            ?? ByPosition(header, rule, rows, line => line);

        // Padding inside a cell suggests that the lines share their gaps only by chance.
        bool isAligned =
            byPosition is not null
            && rows.Any(IsPadded)
            && !rows.SelectMany(row => byPosition(row.Text)).Any(Padding.IsMatch);
        int columns = Words((rule ?? header).Text).Length;
        bool hasWordForEachColumn = rows.Append(header).All(line => Words(line.Text).Length == columns);
        return hasWordForEachColumn && !isAligned ? Words : byPosition;
    }

    /// <summary>Two columns meet at the widest gap between their headings that all lines share.</summary>
    private static Func<string, string[]>? ByPosition(
        TextLine header,
        TextLine? rule,
        TextLine[] rows,
        Func<string, string> layOut
    )
    {
        string top = layOut(header.Text);
        string[] body = Array.ConvertAll(rows, row => layOut(row.Text));
        var spans = rule is null ? Headings(Spans(top), body) : Spans(rule.Text);
        bool[] used = UsedPlaces([top, .. body], spans[^1].Start);
        List<int> starts = [0];
        for (int column = 1; column < spans.Count; column++)
        {
            if (WidestGap(used, spans[column - 1].End, spans[column].Start) is not { } gap)
            {
                return null;
            }

            starts.Add(gap);
        }

        bool hasTabs = rows.Append(header).Any(line => line.Text.IndexOf('\t') >= 0);
        return starts.Count < 2 || hasTabs ? null : line => Cut(layOut(line), starts);
    }

    private static bool[] UsedPlaces(string[] lines, int length)
    {
        bool[] used = new bool[length];
        foreach (string line in lines)
        {
            for (int place = 0; place < Math.Min(line.Length, length); place++)
            {
                used[place] |= line[place] != ' ';
            }
        }

        return used;
    }

    private static List<Span> Spans(string line) =>
        [.. Word.Matches(line).Cast<Match>().Select(word => new Span(word.Index, word.Index + word.Length))];

    /// <summary>Groups the words of a header into headings.</summary>
    private static List<Span> Headings(List<Span> words, string[] rows)
    {
        List<Span> headings = [];
        foreach (var word in words)
        {
            if (headings.Count == 0 || AreSeparate(headings[^1], word, rows))
            {
                headings.Add(word);
            }
            else
            {
                headings[^1] = headings[^1] with { End = word.End };
            }
        }

        return headings;
    }

    /// <summary>Words with one space between them are one heading, unless each has its own values.</summary>
    private static bool AreSeparate(Span left, Span right, string[] rows)
    {
        if (right.Start > left.End + 1)
        {
            return true;
        }

        int gap = left.End;
        string[] withRight = Array.FindAll(rows, right.HasTextIn);
        if (withRight.Length == 0 || !rows.Any(left.HasTextIn) || rows.Any(new Span(gap, gap + 1).HasTextIn))
        {
            return false;
        }

        // A few long values may have a space of their own just below the one in the heading.
        bool RunsOn(string row) => row[gap - 1] != ' ' && row[gap + 1] != ' ';
        return withRight.Length == rows.Length || !withRight.All(RunsOn);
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
        var ends = starts.Skip(1).Append(line.Length);
        return [.. starts.Zip(ends, (start, end) => Unquoted(TextLines.Slice(line, start, end).Trim()))];
    }

    /// <summary>The ways to split a line before the columns are known: at any padding, and into words.</summary>
    private static Row[] Splits(TextLine line) =>
        IsPadded(line) ? [line.ToRow(text => Padding.Split(text.Trim())), line.ToRow(Words)] : [line.ToRow(Words)];

    private static bool IsPadded(TextLine line) => Padding.IsMatch(line.Text.Trim());

    private static string[] Words(string line) =>
        [.. Word.Matches(line).Cast<Match>().Select(word => Unquoted(word.Value))];

    private static string Unquoted(string cell) =>
        cell is ['"', .. var inner, '"'] ? inner.Replace("\"\"", "\"") : cell;

    private readonly record struct Span(int Start, int End)
    {
        public bool HasTextIn(string line) => !string.IsNullOrWhiteSpace(TextLines.Slice(line, Start, End));
    }
}
