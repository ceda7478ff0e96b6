using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Input;

/// <summary>Objects may be the rows of a tool's table, as from Import-Csv, of which not all are items.</summary>
internal sealed class TableRows
{
    // For each object that made no item of its own, how many items came before it.
    private readonly List<int> _passedOver = [];
    private readonly List<int> _rows = [];

    /// <summary>The place in the input, from 1, of the object that makes the item at an index.</summary>
    public int NumberOf(int index) => index + 1 + Search.First(_passedOver.Count, at => _passedOver[at] > index);

    public string Place(int index, string? _) => $"item {NumberOf(index)}";

    public void PassOver(int itemsBefore) => _passedOver.Add(itemsBefore);

    /// <summary>Notes that an item came as a row that no importer has looked at.</summary>
    public void Add(int index) => _rows.Add(index);

    /// <summary>Whether a row is empty, a rule or a row count.</summary>
    public static bool IsNoItem(Fields fields, ItemColumns columns, Func<int, object?> cell)
    {
        bool isEmpty =
            columns is { Name: { } name, Value: not null }
            && cell(name) is ""
            && fields.Values.All(QuantityColumn.IsBlank);
        return isEmpty || columns.IsDecoration(cell);
    }

    /// <summary>A total may have its label in another column than the names.</summary>
    public static Func<object?>? LabelOfTotal(Fields fields, ItemColumns columns)
    {
        if (columns.Name is not { } name || !QuantityColumn.IsBlank(fields[name]))
        {
            return null;
        }

        return () => fields.Values.FirstOrDefault(SummaryRows.IsTotal);
    }

    /// <summary>Leaves out a closing total, and folders that are listed beside their contents.</summary>
    public void DropSummaries(ItemList items, Warnings warnings)
    {
        if (_rows.Count == 0)
        {
            return;
        }

        var found = new Warnings();
        if (SummaryRows.Kept(items, found) is { } kept)
        {
            bool allAreRows = !Enumerable.Range(0, items.Count).Except(kept).Except(_rows).Any();
            if (!allAreRows)
            {
                return;
            }

            items.Keep(kept);
        }

        Array.ForEach(found.Take(), warnings.Add);
    }
}
