using System.Collections;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Input;

/// <summary>The one reader of jobs and machines, whether they are piped or passed, and whatever they are.</summary>
internal sealed class ItemReader
{
    /// <summary>For a longer list, room is made at once, which also refuses one past the limit at once.</summary>
    private const int LongestShortList = 100;

    private readonly ItemKind _kind;
    private readonly Selector _name;
    private readonly Selector _value;
    private readonly Action<object?> _addOne;
    private readonly CancellationToken _stop;

    // Items mostly come in one shape, whose columns are then worked out once.
    private (List<string> Names, ItemColumns Columns)? _shape;

    public ItemReader(
        ItemKind kind,
        object? nameProperty,
        object? valueProperty,
        Notation notation,
        CancellationToken stop
    )
    {
        Items = new ItemList(kind, notation);
        _kind = kind;
        _addOne = AddOne;
        _stop = stop;
        (_name, _value) = Selector.For(kind, nameProperty, valueProperty);
    }

    public ItemList Items { get; }

    /// <summary>Whether names and values are to be found where they usually are.</summary>
    private bool Usual => !_name.IsGiven && !_value.IsGiven;

    private bool NamesAProperty => _name.Choice.Name is not null || _value.Choice.Name is not null;

    public ItemList Add(object? input)
    {
        if (Wrapping.Unwrap(input) is ICollection { Count: > LongestShortList } many)
        {
            Items.Reserve(many.Count);
        }

        Fields.Flatten(input, _addOne);
        return Items;
    }

    private static bool Has(object? item, string property) =>
        PSObject.AsPSObject(item).Properties[property] is not null;

    private static bool HasTimes(object? item) => Has(item, "ReleaseTime") || Has(item, "Deadline");

    private void AddOne(object? item)
    {
        _stop.ThrowIfCancellationRequested();
        object? value = Wrapping.Unwrap(item);
        switch (value)
        {
            case null:
                Items.Add(null);
                break;
            case DictionaryEntry entry when Usual:
                AddNamed(Printable.Plain(Wrapping.Unwrap(entry.Key)), entry.Value);
                break;
            case string or ValueType or ScriptBlock or DBNull when Usual || !NamesAProperty:
                AddScalar(item, value);
                break;
            case IDictionary map when !IsRecord(map):
                AddMap(map);
                break;
            case FileInfo { Exists: true } file when _kind.IsJob && Usual && !Has(item, "Work") && !HasTimes(item):
                Items.NameNext(file.FullName);
                Items.Add(new Quantity(file.Length, Dimension.Bytes));
                break;
            case DirectoryInfo folder when _kind.IsJob && !_value.IsGiven && !Has(item, "Work"):
                throw ItemErrors.Folder($"item {Items.Count + 1}", folder.FullName);
            default:
                AddRecord(item!);
                break;
        }
    }

    /// <summary>Whether a dictionary is one item, as @{ Name = 'a'; Work = 3 } is, and not several by name.</summary>
    private bool IsRecord(IDictionary dictionary)
    {
        if (!Usual)
        {
            return true;
        }

        if (dictionary.Count > Limits.Columns.Most)
        {
            return false;
        }

        var fields = new Fields(dictionary);
        int known = ItemColumns.Recognized(_kind, fields.Names, default);
        bool hasTimes = fields.Has("ReleaseTime") || fields.Has("Deadline");
        if (known > 1 || (known == 1 && (dictionary.Count == 1 || hasTimes)))
        {
            return true;
        }

        return _kind.NameHeaders.Any(name => fields[name] is string text && !QuantityText.Fits(text));
    }

    private void AddScalar(object? item, object value)
    {
        if (_name.For(item, Items) is { } computeName)
        {
            Items.NameNext(computeName());
        }

        var computeValue = _value.For(item, Items);
        Items.Add(computeValue is null ? value : computeValue());
    }

    private void AddMap(IDictionary map)
    {
        foreach (var (name, value) in Fields.Entries(map).ToList())
        {
            AddNamed(name, value);
        }
    }

    private void AddNamed(string name, object? value)
    {
        if (Wrapping.Unwrap(value) is IDictionary or PSObject)
        {
            AddRecord(value!, () => name);
            return;
        }

        Items.NameNext(name);
        Items.Add(Wrapping.Unwrap(value));
    }

    private void AddRecord(object item, Func<object?>? name = null)
    {
        var imported = AsImported(item);
        if (imported is { } plain && Usual && !HasTimes(item))
        {
            Items.NameNext(plain.Name);
            Items.Add(plain.Value);
            return;
        }

        var fields = new Fields(item);
        object? Cell(int column)
        {
            if (imported is { } known && fields.Names[column] == _kind.ValueName)
            {
                return known.Value;
            }

            return fields[column];
        }

        Items.Add(ColumnsOf(fields), Cell, name ?? _name.For(item, Items), _value.For(item, Items));
    }

    /// <summary>An imported item knows more of its value than its property shows.</summary>
    private (string Name, Quantity Value)? AsImported(object item) =>
        Wrapping.Unwrap(item) switch
        {
            Job job when _kind.IsJob => (job.Name, job.Quantity),
            Machine machine when !_kind.IsJob => (machine.Name, machine.Quantity),
            _ => null,
        };

    private ItemColumns ColumnsOf(Fields fields)
    {
        if (_shape is { } last && last.Names.SequenceEqual(fields.Names))
        {
            return last.Columns;
        }

        if (Items.Count > 0 && !_value.IsGiven && ItemColumns.Recognized(_kind, fields.Names, default) == 0)
        {
            RefuseForLackOfValue(fields);
        }

        string where = $"Item {Items.Count + 1} of the {_kind.Noun}s";
        var columns = ItemColumns.Find(_kind, fields.Names, _name.Choice, _value.Choice, where);
        _shape = (fields.Names, columns);
        return columns;
    }

    /// <summary>Among items that have a value, one without the column lacks its value, as its error says.</summary>
    private void RefuseForLackOfValue(Fields fields)
    {
        object? name = _kind.NameHeaders.Select(header => fields[header]).FirstOrDefault(value => value is not null);
        Items.NameNext(name ?? Items.NameOf(Items.Count));
        Items.Add(null);
    }
}
