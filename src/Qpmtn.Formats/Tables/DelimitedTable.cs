using System.Text.RegularExpressions;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Tables;

/// <summary>Reads CSV and its kin. The delimiter is the one under which a line near the top makes the best header.</summary>
internal static class DelimitedTable
{
    /// <summary>What can be a delimiter: a tab, a space, or any ASCII punctuation but the quote.</summary>
    public const string Allowed = @"^[\t !#-/:-@\[-`{-~]$";

    private const int LongestHeader = 1 << 16;
    private static readonly char[] Delimiters = [',', ';', '\t', '|'];

    public static Table Read(Source source, string text)
    {
        text = text.IndexOf('\r') < 0 ? text : text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
        int position = 0,
            line = 1;
        char? declared = source.Delimiter;
        if (
            text.Substring(0, Math.Min(text.Length, 8)).Split('\n')[0].Trim('"').ToLowerInvariant()
                is ['s', 'e', 'p', '=', var separator, ..]
            && Regex.IsMatch($"{separator}", Allowed)
        )
        {
            declared ??= separator;
            DelimitedRows.SkipLine(text, ref position, ref line);
        }

        if (declared == ' ')
        {
            // The library cannot split at spaces, and lists that use them line their columns up with several.
            (text, position, declared) = (
                Regex.Replace(
                    text.Substring(position),
                    "(\"[^\"]*\")|(^[ \t]+)|[ \t]+",
                    run =>
                        run.Groups[1].Success ? run.Value
                        : run.Groups[2].Success ? ""
                        : "\t",
                    RegexOptions.Multiline
                ),
                0,
                '\t'
            );
        }

        List<Split[]> top = [];
        IEnumerable<Split[]> Lines()
        {
            for (int at = position, number = line; at < text.Length; DelimitedRows.SkipLine(text, ref at, ref number))
            {
                if (
                    text[at] != '\n'
                    && Splits(source, text, at, number, declared) is { Length: > 0 } splits
                    && !splits.All(split => split.Row.IsEmpty)
                    && !splits.Any(IsBlankOrTypeLine)
                )
                {
                    top.Add(splits);
                    yield return splits;
                }
            }
        }

        if (HeaderFinder.Find(source.Layout, Lines(), split => split.Row) is { } header)
        {
            if (
                header.Delimiter == DelimitedRows.None
                && header.Row.Texts is [var only]
                && only.IndexOf(' ') > 0
                && source.Layout.Recognized([only]) == 0
            )
            {
                throw Errors.ColumnNotFound(
                    $"The file {source.Name}",
                    $"its {source.Layout.Plural}",
                    [only],
                    "If spaces part the columns, give -Delimiter ' '. A header row must name them."
                );
            }

            var rows = DelimitedRows.Read(source, text, header.Position, header.Row.Line, header.Delimiter).Skip(1);
            return Of(source, header.Delimiter, new Table(source, "", HeaderFinder.Headings(header.Row), rows));
        }

        if (
            top.FirstOrDefault(splits => !splits[0].Row.Texts[0].StartsWith("#", StringComparison.Ordinal))
            is not { } first
        )
        {
            // Nothing but blank lines and comments is an empty list; a line that no delimiter can split is damage.
            _ = DelimitedRows.Read(source, text, position, line, declared ?? DelimitedRows.None).ToList();
            return new Table(source, "an empty list", [], []);
        }

        return WithoutHeader(source, text, first, alone: top[^1] == first);
    }

    private static bool IsBlankOrTypeLine(Split split) =>
        split.Row.IsEmpty || split.Row.Texts[0].StartsWith("#TYPE", StringComparison.OrdinalIgnoreCase);

    private static Table WithoutHeader(Source source, string text, Split[] first, bool alone)
    {
        var widest = first
            .OrderByDescending(split => split.Row.HasNumber)
            .ThenByDescending(split => split.Delimiter != ',' && split.Row.Width > 1)
            .ThenByDescending(split => split.Row.Width)
            .First();
        var whole = Array.Find(first, split => split.Delimiter == DelimitedRows.None && split.Row.HasNumber);
        if (
            whole is not null
            && alone
            && widest.Row.Width > 1
            && source.Culture is null
            && whole.Row.Texts[0].IndexOf('.') < 0
        )
        {
            throw TableErrors.AmbiguousList($"The file {source.Name}", whole.Row.Texts[0]);
        }

        var chosen = whole ?? widest;
        return Of(
            source,
            chosen.Delimiter,
            HeaderFinder.Bare(
                source,
                chosen.Row,
                DelimitedRows.Read(source, text, chosen.Position, chosen.Row.Line, chosen.Delimiter),
                alone
            )
        );
    }

    private static Table Of(Source source, char delimiter, Table table) =>
        (
            table with
            {
                Source = source,
                Format = delimiter switch
                {
                    DelimitedRows.None => "one value a line",
                    '\t' => "text split at tabs",
                    _ => $"text split at '{delimiter}'",
                },
                PointMarksDecimals = delimiter == ',',
            }
        ).Squared();

    /// <summary>The row that starts on a line under each delimiter that splits it, and as one cell.</summary>
    private static Split[] Splits(Source source, string text, int position, int line, char? declared)
    {
        int end = position;
        for (
            bool quoted = false;
            end < Math.Min(text.Length, position + LongestHeader) && (quoted || text[end] != '\n');
            end++
        )
        {
            quoted ^= text[end] == '"';
        }

        string start = text.Substring(position, end - position);
        List<Split> splits = [];
        foreach (
            char delimiter in declared is { } given
                ? [given]
                : Delimiters.Where(candidate => start.IndexOf(candidate) >= 0).Append(DelimitedRows.None)
        )
        {
            try
            {
                var row = DelimitedRows.Read(source, start, 0, line, delimiter).First();
                splits.AddRange(
                    row.Cells.Length > 1 || declared is not null || delimiter == DelimitedRows.None
                        ? [new Split(row, delimiter, position)]
                        : []
                );
            }
            catch (InputException)
            {
                // Under the wrong delimiter, quotes seem misplaced.
            }
        }

        return [.. splits];
    }

    private sealed record Split(Row Row, char Delimiter, int Position);
}
