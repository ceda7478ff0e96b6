using System.Globalization;
using System.Text.RegularExpressions;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Tables;

/// <summary>The lines that tools print around a table: rules, code fences and remarks such as a row count.</summary>
internal static class Decoration
{
    private const string Rows = @"(?:rows?|row\(s\)|records?|Zeilen?|lignes?|filas?|righe|riga|linhas?|строк[аи]?)";

    private static readonly Regex Rule = new(@"^[-=_:+|,;\s\u2500-\u257F]+$");
    private static readonly Regex Stroke = new(@"[-=_\u2500-\u257F]{3}|^\s*:?-+:?\s*$");
    private static readonly Regex LongStroke = new(@"[-=_\u2500-\u257F]{4}");

    // "9000 rows" alone is an amount of work, so a count needs brackets or a verb.
    private static readonly Regex Closing = new(
        $@"^\s*(?:\((?<count>[0-9]{{1,9}}) {Rows}[^()]*\)"
            + $@"|(?<count>[0-9]{{1,9}}) {Rows} (?:affected|selected|returned|in set)\b.*"
            + @"|Completion time: .*|Time: [0-9.,]+ ms.*|```\w*)\s*$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    );

    /// <summary>
    /// Whether a row is a rule or a closing remark. Below the first row a few dashes may mean a missing value, and are
    /// kept.
    /// </summary>
    public static bool Is(object?[] cells, bool isFirst)
    {
        if (!Array.TrueForAll(cells, MayHold))
        {
            return false;
        }

        object?[] filled = [.. cells.Where(cell => !QuantityColumn.IsBlank(cell))];
        if (filled is [string only] && Closing.IsMatch(only))
        {
            return true;
        }

        var stroke = isFirst ? Stroke : LongStroke;
        return filled.All(cell => cell is string text && Rule.IsMatch(text))
            && filled.Any(cell => stroke.IsMatch((string)cell!));
    }

    /// <summary>A quick test that nearly every real row fails.</summary>
    public static bool MayHold(object? cell) =>
        cell switch
        {
            string text => text is [] or ['`', ..] || !char.IsLetterOrDigit(text[^1]) || text.IndexOf(' ') >= 0,
            _ => cell is null,
        };

    /// <summary>The number of rows that a closing remark states, if it states one.</summary>
    public static int? StatedCount(Row row)
    {
        var count = Closing.Match(string.Concat(row.Texts)).Groups["count"];
        return count.Success ? int.Parse(count.Value, CultureInfo.InvariantCulture) : null;
    }
}
