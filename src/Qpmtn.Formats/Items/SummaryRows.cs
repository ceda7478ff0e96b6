using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>Finds the rows that only sum up others: a closing total, and a folder beside its contents.</summary>
internal static class SummaryRows
{
    private const int MaxTotalNameLength = 20;

    private static readonly string[] TotalNames =
    [
        .. "total totals grandtotal sum summe gesamt gesamtergebnis insgesamt".Split(' '),
        .. "totaal totale totalt итого всего 合计 合計".Split(' '),
    ];

    public static bool IsTotal(object? cell) =>
        cell is string { Length: < MaxTotalNameLength } text && TotalNames.Contains(Header.KeyOf(text).Trim(':', '*'));

    /// <summary>
    /// The indexes of the items that count, or null if all do. It warns of each kind of row that it finds.
    /// </summary>
    /// <param name="items">The jobs or machines.</param>
    /// <param name="warnings">Where to warn.</param>
    /// <param name="endsInTotal">Whether the last row is called a total elsewhere than in its name.</param>
    public static int[]? Kept(ItemList items, Warnings warnings, bool endsInTotal = false)
    {
        int count = items.Values.Length;
        bool hasTotal = count > 1 && (endsInTotal || IsTotal(items.GivenName(count - 1)));
        var folders = Folders.Find(items, hasTotal ? count - 1 : count);
        HashSet<int> leftOut = [.. folders.LeftOut(warnings)];
        if (hasTotal && TotalIsRight(items, folders, warnings))
        {
            leftOut.Add(count - 1);
        }

        if (leftOut.Count == 0)
        {
            return null;
        }

        return [.. Enumerable.Range(0, count).Where(index => !leftOut.Contains(index))];
    }

    private static bool TotalIsRight(ItemList items, Folders folders, Warnings warnings)
    {
        int last = items.Values.Length - 1;
        var total = items.Values[last];
        var rows = Enumerable.Range(0, last);
        var sum = RoundedSum.Of(rows.Select(index => items.Values[index]));
        var outermost = RoundedSum.Of(rows.Where(folders.IsOutermost).Select(index => items.Values[index]));
        if (sum.Fits(total) || outermost.Fits(total))
        {
            warnings.Add($"{items.Owner(last)} is the total of the rows above it, and is left out.");
            return true;
        }

        warnings.Add(
            $"{items.Owner(last)} looks like a total, but {Figures.Long(total.Value)} is not the sum "
                + $"{Figures.Long(sum.Value)} of the rows above it, so it is kept. "
                + $"Remove the row if it is not a {items.Kind.Noun}."
        );
        return false;
    }
}
