using System.Collections;
using System.Globalization;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Input;

/// <summary>
/// What an optional ...Property parameter selects from each item, as text that is the same in every culture. The
/// members of a list are joined by line breaks, and a blank or absent value is null.
/// </summary>
internal sealed class PropertyColumn(Selector selector, ItemList items)
{
    private readonly List<string?> _texts = [];

    // Each property that some item has, and whether it is the selected one.
    private readonly Dictionary<string, bool> _properties = new(StringComparer.Ordinal);
    private bool _isFound;

    public static PropertyColumn? IfGiven(Selector selector, ItemList items) =>
        selector.IsGiven ? new PropertyColumn(selector, items) : null;

    /// <summary>A date without a zone is taken as it reads, so its text is the same in every zone.</summary>
    public static string UtcText(DateTime date)
    {
        var utc = date.Kind == DateTimeKind.Local ? date.ToUniversalTime() : date;
        return DateTime.SpecifyKind(utc, DateTimeKind.Utc).ToString("o", CultureInfo.InvariantCulture);
    }

    /// <summary>Reads the value of an item. A job that is given as segments is read once for each.</summary>
    public void Read(int index, object? item, Fields? fields)
    {
        string? text = TextOf(index, ValueOf(index, item, fields));
        if (index == _texts.Count)
        {
            _texts.Add(text);
        }
        else if (text != _texts[index])
        {
            string column = selector.Choice.Name ?? selector.Parameter;
            throw OffsetErrors.PartsDisagree(items.NameOf(index), column, _texts[index], text);
        }
    }

    /// <summary>The text of each item that was kept. A property that no item has is probably misspelled.</summary>
    public string?[] Finish()
    {
        if (selector.Choice.Name is { } name && !_isFound && items.Count > 0)
        {
            throw ItemErrors.PropertyNotFound(items.Kind, selector.Parameter, name, _properties.Keys);
        }

        return [.. Enumerable.Range(0, items.Count).Select(index => _texts[items.AddedAt(index)])];
    }

    private object? ValueOf(int index, object? item, Fields? fields)
    {
        if (selector.IsScript)
        {
            return selector.ListFor(item, () => items.Owner(index));
        }

        fields ??= new Fields(item!);
        string name = selector.Choice.Name!;
        if ((fields.Has(name) ? name : fields.Names.Find(IsSelected)) is not { } property)
        {
            return null;
        }

        _isFound = true;
        return fields[property];
    }

    private bool IsSelected(string property)
    {
        if (!_properties.TryGetValue(property, out bool isSelected))
        {
            isSelected = selector.Mentions(property);
            _properties.Add(property, isSelected);
        }

        return isSelected;
    }

    private string? TextOf(int index, object? value)
    {
        if (value is null or string)
        {
            return QuantityColumn.IsBlank(value) ? null : (string?)value;
        }

        List<object?> members = [];
        Fields.Flatten(value, member => members.Add(SavedValues.Restore(member)));
        members.RemoveAll(QuantityColumn.IsBlank);
        return members.Count == 0 ? null : string.Join("\n", members.Select(member => TextOfOne(index, member!)));
    }

    private string TextOfOne(int index, object value) =>
        value switch
        {
            DateTime date => UtcText(date),
            DateTimeOffset instant => UtcText(instant.UtcDateTime),
            Machine machine => machine.Name,
            _ when HasNoText(value) => throw ItemErrors.NotText(
                selector.Failure,
                selector.Parameter,
                items.Owner(index)
            ),
            _ => Fields.Text(value),
        };

    /// <summary>Such objects would all have the same text, whatever they hold.</summary>
    private static bool HasNoText(object value) =>
        value is PSObject or IDictionary || Fields.Text(value) == value.GetType().ToString();
}
