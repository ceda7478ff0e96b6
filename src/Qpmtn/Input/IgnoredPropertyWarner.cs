using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Input;

/// <summary>Gathers one warning for each property that looks as if it should count, and does not.</summary>
internal sealed class IgnoredPropertyWarner(ItemList items, ShapeFinder shapes, Warnings warnings)
{
    private readonly HashSet<string> _reported = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether an ignored property was added to an object whose own properties hold none.</summary>
    public bool MayFind(object item)
    {
        foreach (var member in Fields.AddedTo(item))
        {
            if (shapes.Rule(member.Name) is not null)
            {
                return true;
            }
        }

        return false;
    }

    public void Check(int item, Fields fields, ItemShape shape)
    {
        foreach (var (column, rule) in shape.Ignored)
        {
            string property = shape.Names[column];
            if (!_reported.Contains(property) && !QuantityColumn.IsBlank(fields[column]))
            {
                _reported.Add(property);
                warnings.Add(IgnoredColumns.Warning(items.Owner(item), property, rule));
            }
        }
    }
}
