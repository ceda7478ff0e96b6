using System.Text.RegularExpressions;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Tables;

/// <summary>
/// Reads CSV and similar text. The delimiter is the one under which a line near the top makes the best header.
/// </summary>
internal static class DelimitedTable
{
    /// <summary>What can be a delimiter: a tab, a space, or any ASCII punctuation but the quote.</summary>
    public const string Allowed = @"^[\t !#-/:-@\[-`{-~]$";

    private const int MaxHeaderLength = 1 << 16;
    private const int MaxSeparatorLineLength = 8;

    private static readonly char[] Delimiters = [',', ';', '\t', '|'];

    public static Table Read(Source source, string text)
    {
        if (text.IndexOf('\r') >= 0)
        {
            text = text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
        }

        if (source.Delimiter is null or ' ' && AlignedTable.ReadRuled(source, text) is { } aligned)
        {
            return aligned;
        }

        if (source.Delimiter is null or '|' && BoxedTable.Read(source, text) is { } boxed)
        {
            return boxed;
        }

        var body = BodyOf(source, text);
        return body.Delimiter == ' ' ? AlignedTable.Read(source, body.Text, body.Line) : Read(body);
    }

    private static Table Read(Body body)
    {
        var source = body.Source;
        List<Split[]> top = [];
        var lines = Lines(body, top).Select(splits => Array.ConvertAll(splits, split => split.Row));
        if (HeaderFinder.Find(source, lines) is { } heading)
        {
            var header = top.SelectMany(splits => splits).First(split => split.Row == heading);
            CheckIsSplit(source, header, top[0][^1]);
            WarnOfSkippedData(source, top, header);
            return WithHeader(body, header);
        }

        if (top.Find(splits => !splits[0].Row.IsComment) is { } first)
        {
            return WithoutHeader(body, first, top);
        }

        // Nothing but blank lines and comments is an empty list; a line that no delimiter can split is damage.
        _ = DelimitedRows.Read(source, body.Text, 0, body.Line, body.Delimiter ?? DelimitedRows.None).Count();
        return new Table(source, "an empty list", [], []);
    }

    private static Body BodyOf(Source source, string text)
    {
        int position = 0;
        int line = 1;
        char? separator = DeclaredSeparator(text);
        if (separator is not null)
        {
            DelimitedRows.SkipLine(text, ref position, ref line);
        }

        return new Body(source, text.Substring(position), line, source.Delimiter ?? separator);
    }

    private static void WarnOfSkippedData(Source source, List<Split[]> top, Split first)
    {
        var above = top.SelectMany(splits => splits)
            .Where(split => split.Row.Line < first.Row.Line && split.Delimiter == first.Delimiter);
        HeaderFinder.WarnOfSkippedData(source, above.Select(split => split.Row), first.Row);
    }

    /// <summary>The delimiter that a first line such as "sep=;" declares.</summary>
    private static char? DeclaredSeparator(string text)
    {
        string start = text.Substring(0, Math.Min(text.Length, MaxSeparatorLineLength));
        string firstLine = start.Split('\n')[0].Trim('"').ToLowerInvariant();
        if (firstLine is ['s', 'e', 'p', '=', var separator, ..] && Regex.IsMatch($"{separator}", Allowed))
        {
            return separator;
        }

        return null;
    }

    /// <summary>
    /// The lines that hold something, each in all the ways that it can be split. Those given are kept in seen.
    /// </summary>
    private static IEnumerable<Split[]> Lines(Body body, List<Split[]> seen)
    {
        int line = body.Line;
        for (int position = 0; position < body.Text.Length; DelimitedRows.SkipLine(body.Text, ref position, ref line))
        {
            if (body.Text[position] == '\n')
            {
                continue;
            }

            var splits = Splits(body, position, line);
            if (splits.Length > 0 && !splits.Any(HoldsNothing))
            {
                seen.Add(splits);
                yield return splits;
            }
        }
    }

    private static bool HoldsNothing(Split split) =>
        split.Row.IsEmpty
        || split.Row.Texts[0].StartsWith("#TYPE", StringComparison.OrdinalIgnoreCase)
        || Decoration.Is(split.Row.Cells, isFirst: false);

    /// <summary>Where no delimiter splits any line, any passes for the header, so the error shows line one.</summary>
    private static void CheckIsSplit(Source source, Split header, Split firstLine)
    {
        if (header is not { Delimiter: DelimitedRows.None, Row.Texts: [var only] })
        {
            return;
        }

        if (only.IndexOf(' ') > 0 && source.Layout.Recognized([only]) + source.HeaderScore(header.Row) == 0)
        {
            throw Errors.ColumnNotFound(
                $"The file {source.Name}",
                $"its {source.Layout.Plural}",
                firstLine.Row.Texts,
                "If the columns are separated by spaces, use -Delimiter ' '. A header row must name them."
            );
        }
    }

    private static Table WithHeader(Body body, Split header)
    {
        var source = body.Source;
        var heading = header.Row;
        var rows = RowsFrom(body, header).Skip(1);
        if (header.Delimiter == '|' && heading.Cells[0] is "" && heading.Cells[^1] is "")
        {
            heading = WithoutBorder(heading);
            rows = rows.Select(WithoutBorder);
        }

        var table = new Table(source, "", HeaderFinder.Headings(heading), rows);
        return Described(table, header.Delimiter);
    }

    /// <summary>In Markdown and in boxed output, a bar begins each line.</summary>
    private static Row WithoutBorder(Row row) => row.Cells is ["", ..] ? row.Slice(1, row.Cells.Length) : row;

    private static Table WithoutHeader(Body body, Split[] first, List<Split[]> top)
    {
        var source = body.Source;
        bool alone = top[^1] == first;
        var widest = first
            .OrderByDescending(split => split.Row.HasNumber)
            .ThenByDescending(split => split.Delimiter != ',' && split.Row.Width > 1)
            .ThenByDescending(split => split.Row.Width)
            .First();
        var whole = Array.Find(first, IsOneValue);
        bool mayBeList = alone && widest.Row.Width > 1 && source.Culture is null;
        if (mayBeList && whole is not null && whole.Row.Texts[0].IndexOf('.') < 0)
        {
            throw TableErrors.AmbiguousList($"The file {source.Name}", whole.Row.Texts[0]);
        }

        var chosen = whole ?? widest;
        WarnOfSkippedData(source, top, chosen);
        var table = HeaderFinder.Bare(
            source,
            chosen.Row,
            RowsFrom(body, chosen),
            alone,
            atTabs: chosen.Delimiter == '\t'
        );
        return Described(table, chosen.Delimiter);
    }

    /// <summary>A tab separates cells, even where the two would make a quantity, as "4096" and "/d" do.</summary>
    private static bool IsOneValue(Split split) =>
        split is { Delimiter: DelimitedRows.None, Row.HasNumber: true } && split.Row.Texts[0].Trim().IndexOf('\t') < 0;

    private static IEnumerable<Row> RowsFrom(Body body, Split first) =>
        DelimitedRows.Read(body.Source, body.Text, first.Position, first.Row.Line, first.Delimiter);

    private static Table Described(Table table, char delimiter)
    {
        string format = delimiter switch
        {
            DelimitedRows.None => "one value a line",
            '\t' => "text split at tabs",
            _ => $"text split at '{delimiter}'",
        };
        return table.Normalized() with { Format = format, PointMarksDecimals = delimiter == ',' };
    }

    /// <summary>The row that starts on a line under each delimiter that splits it, and as one cell.</summary>
    private static Split[] Splits(Body body, int position, int line)
    {
        string text = RowText(body.Text, position);
        List<Split> splits = [];
        foreach (char delimiter in Candidates(body, text))
        {
            try
            {
                var row = DelimitedRows.Read(body.Source, text, 0, line, delimiter).First();
                if (row.Cells.Length > 1 || body.Delimiter is not null || delimiter == DelimitedRows.None)
                {
                    splits.Add(new Split(row, delimiter, position));
                }
            }
            catch (InputException)
            {
                // Under the wrong delimiter, quotes seem misplaced.
            }
        }

        return [.. splits.Where(split => !CutsHeading(body, split, splits))];
    }

    /// <summary>The comma in "Name;Cost, GB" is part of a heading, although "GB" alone would be one.</summary>
    private static bool CutsHeading(Body body, Split split, List<Split> splits) =>
        split.Delimiter == ','
        && splits.Exists(other => other.Delimiter is ';' or '\t' && other.Row.Width >= split.Row.Width)
        && !splits.Exists(other => other.Row.HasNumber)
        && body.Source.Layout.Recognized(split.Row.Texts) == 1;

    private static IEnumerable<char> Candidates(Body body, string row)
    {
        if (body.Delimiter is { } given)
        {
            return [given];
        }

        return Delimiters.Where(candidate => row.IndexOf(candidate) >= 0).Append(DelimitedRows.None);
    }

    /// <summary>The text from a position to the first line end outside quotes.</summary>
    private static string RowText(string text, int position)
    {
        int limit = Math.Min(text.Length, position + MaxHeaderLength);
        int end = position;
        bool quoted = false;
        while (end < limit && (quoted || text[end] != '\n'))
        {
            quoted ^= text[end] == '"';
            end++;
        }

        return text.Substring(position, end - position);
    }

    /// <summary>
    /// The text after any "sep=" line, with LF line ends, the number of its first line, and its delimiter if that is
    /// known.
    /// </summary>
    private sealed record Body(Source Source, string Text, int Line, char? Delimiter);

    private sealed record Split(Row Row, char Delimiter, int Position);
}
