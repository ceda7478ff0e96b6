using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>The columns that may give the unit of a value whose own heading has none.</summary>
internal sealed class Neighbours(bool forSpeed, int? unitColumn, (int Column, string Heading, Unit? Unit)[] hintColumns)
{
    private static readonly string[] UnitHeaders = ["unit", "units", "uom"];

    /// <summary>Words of a heading whose column may repeat the value for people to read.</summary>
    private static readonly string[] Repeating =
    [
        "human",
        "readable",
        "pretty",
        "formatted",
        "display",
        "text",
        "link",
        "elapsed",
    ];

    /// <summary>The neighbours of a column, among those that have no other use; null if it has none.</summary>
    public static Neighbours? Find(ItemKind kind, HeaderRow row, int value, int? name)
    {
        string key = row[value].Key;
        bool HoldsUnits(Header header) => UnitHeaders.Any(word => header.Key == word || header.Key == key + word);
        bool IsRelated(Header header) =>
            header.Key.Contains(key)
            || header.OwnUnit(!kind.IsJob) is not null
            || HeadingUnit
                .Words(header.Text)
                .Intersect([.. kind.ValueHeaders, .. Repeating], StringComparer.OrdinalIgnoreCase)
                .Any();

        int[] Free(Func<Header, bool> fits) => [.. row.All(fits).Where(column => column != value && column != name)];

        int[] units = Free(HoldsUnits);
        int[] related = Free(IsRelated);
        if (units.Length == 0 && related.Length == 0)
        {
            return null;
        }

        return new Neighbours(
            !kind.IsJob,
            units.Cast<int?>().FirstOrDefault(),
            [.. related.Select(column => (column, row[column].Text, row[column].Unit(kind.ValueHeaders, !kind.IsJob)))]
        );
    }

    /// <summary>A value, with what its neighbours in the row say of its unit.</summary>
    public object Mark(object value, Func<int, object?> cell)
    {
        if (unitColumn is { } column && cell(column) is string name)
        {
            if (Units.Find(name, forSpeed) is { } unit && name.Trim().Length > 0 && Suits(unit.Dimension))
            {
                return new ValueWithUnit(value, unit);
            }

            if (forSpeed && Units.IsBitsOrBytes(name))
            {
                return new ValueWithWarning(value, ColumnWarnings.BitsOrBytes("The column of units", name));
            }
        }

        List<UnitHint> hints = [];
        foreach (var (neighbour, heading, unit) in hintColumns)
        {
            if (Read(cell(neighbour), unit) is { } hint && Suits(hint.Dimension))
            {
                hints.Add(new UnitHint(heading, hint));
            }
        }

        return hints.Count == 0 ? value : new ValueWithHints(value, hints);
    }

    private bool Suits(Dimension dimension) =>
        forSpeed ? dimension != Dimension.Seconds : dimension == dimension.Matter();

    private Quantity? Read(object? cell, Unit? unit)
    {
        string text = Printable.Plain(cell);
        if (!Numeral.TryReadSimple(text, out double number, out _, out double step))
        {
            return QuantityText.WithItsUnit(text, forSpeed);
        }

        return unit is null ? null : new Quantity(number).WithStep(step).In(unit);
    }
}
