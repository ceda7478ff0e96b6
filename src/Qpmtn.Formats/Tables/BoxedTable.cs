using System.Text.RegularExpressions;

namespace Qpmtn.Formats.Tables;

/// <summary>
/// Reads columns between aligned bars, as psql and mysql print them. The rule shows where the bars are, so a value may
/// hold bars and quotes. psql continues a value on the next line after "+" for a line break, or "." for a wrap.
/// </summary>
internal static class BoxedTable
{
    private static readonly Regex Rule = new(@"^(?=.*-\+-)[-+|]+ *$");

    /// <summary>The table, or null if the text has no such rule or the bars are not aligned with it.</summary>
    public static Table? Read(Source source, string text)
    {
        if (TextLines.Ruled(text, Rule) is not { } ruled)
        {
            return null;
        }

        var (lines, header) = ruled;
        string rule = lines[header + 1].Text.TrimEnd();
        int[] bars = [.. Enumerable.Range(0, rule.Length).Where(place => rule[place] != '-')];
        bool HasBars(string line) => bars.All(place => place < line.Length && line[place] == '|');

        TextLine[] body = [.. lines.Skip(header + 2)];
        if (!body.Append(lines[header]).All(line => line.IsRemark || HasBars(TextLines.Widened(line.Text))))
        {
            return null;
        }

        Column[] columns = Columns(bars, rule.Length);
        string[] Split(string line) => [.. columns.Select(column => column.TextIn(line).Trim())];

        var heading = lines[header].ToRow(Split);
        if (!HeaderFinder.CanBeHeader(source, heading))
        {
            return null;
        }

        var above = lines.Take(header).Select(line => line.ToRow(title => title.Split('|')));
        HeaderFinder.WarnOfSkippedData(source, above, heading);
        return new Table(source, "text between bars", heading.Texts, Rows(body, columns)).Normalized();
    }

    private static Column[] Columns(int[] bars, int width)
    {
        var starts = bars.Select(bar => bar + 1).Prepend(0);
        var columns = starts.Zip(bars.Append(width), (start, end) => new Column(start, end, end == width));
        return [.. columns.Where(column => column.End > column.Start)];
    }

    private static IEnumerable<Row> Rows(TextLine[] lines, Column[] columns)
    {
        for (int first = 0, last = 0; first < lines.Length; first = ++last)
        {
            if (lines[first].IsRemark)
            {
                yield return lines[first].Whole;
                continue;
            }

            while (last + 1 < lines.Length && Continues(lines[last].Text, lines[last + 1].Text, columns))
            {
                last++;
            }

            var parts = new ArraySegment<TextLine>(lines, first, last - first + 1);
            yield return new Row([.. columns.Select(column => Joined(parts, column))], lines[first].Number);
        }
    }

    /// <summary>A value may end in a mark by chance, but then the next line has values in other columns too.</summary>
    private static bool Continues(string line, string next, Column[] columns) =>
        columns.Any(column => column.IsContinuedIn(line))
        && columns.All(column => column.IsContinuedIn(line) || string.IsNullOrWhiteSpace(column.TextIn(next)));

    private static string Joined(IList<TextLine> lines, Column column)
    {
        List<string> parts = [];
        for (int index = 0; index < lines.Count; index++)
        {
            string text = column.TextIn(lines[index].Text);
            string own = index > 0 && text.Length > 0 ? text.Substring(1) : text;
            if (index == lines.Count - 1 || !column.IsContinuedIn(lines[index].Text))
            {
                parts.Add(own);
                break;
            }

            parts.Add(own is [.. var broken, '+'] ? broken.TrimEnd() + "\n" : own.Remove(own.Length - 1));
        }

        return string.Concat(parts).Trim();
    }

    private readonly record struct Column(int Start, int End, bool IsOpenEnded)
    {
        public string TextIn(string line) =>
            TextLines.Slice(TextLines.Widened(line), Start, IsOpenEnded ? int.MaxValue : End);

        /// <summary>The mark stands in the padding at the right edge.</summary>
        public bool IsContinuedIn(string line) =>
            End - Start > 1 && TextLines.Slice(TextLines.Widened(line), End - 1, End) is "+" or ".";
    }
}
