using System.Collections;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Input;

/// <summary>The one reader of jobs and machines, whether they are piped or passed, and whatever they are.</summary>
internal sealed class ItemReader
{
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
        (_kind, Items, _addOne, _stop) = (kind, new ItemList(kind, notation), AddOne, stop);
        (_name, _value) = Selector.For(kind, nameProperty, valueProperty);
    }

    public ItemList Items { get; }

    private bool Usual => !_name.IsGiven && !_value.IsGiven;

    public ItemList Add(object? input)
    {
        if (Wrapping.Unwrap(input) is ICollection { Count: > 100 } many)
        {
            Items.Reserve(many.Count);
        }

        Fields.Flatten(input, _addOne);
        return Items;
    }

    private static bool IsScalar(object? value) => value is null or string or ValueType or ScriptBlock or DBNull;

    private static bool Has(object? item, string property) =>
        PSObject.AsPSObject(item).Properties[property] is not null;

    private static bool HasTimes(object? item) => Has(item, "ReleaseTime") || Has(item, "Deadline");

    private void AddOne(object? item)
    {
        _stop.ThrowIfCancellationRequested();
        switch (Wrapping.Unwrap(item))
        {
            case DictionaryEntry entry when Usual:
                AddNamed(Printable.Plain(Wrapping.Unwrap(entry.Key)), entry.Value);
                break;
            case var value
                when value is null || (IsScalar(value) && _name.Choice.Name is null && _value.Choice.Name is null):
                AddScalar(item, value);
                break;
            case IDictionary map when !IsRecord(map):
                Fields.Entries(map).ToList().ForEach(entry => AddNamed(entry.Key, entry.Value));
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

    /// <summary>Whether a dictionary describes one item, as @{ Name = 'a'; Work = 3 } does, and not several by name.</summary>
    private bool IsRecord(IDictionary dictionary)
    {
        if (!Usual || dictionary.Count > Limits.Columns.Most)
        {
            return !Usual;
        }

        var fields = new Fields(dictionary);
        int known = ItemColumns.Recognized(_kind, fields.Names, default);
        return known > 1
            || (known == 1 && (dictionary.Count == 1 || fields.Has("ReleaseTime") || fields.Has("Deadline")))
            || _kind.NameHeaders.Any(name => fields[name] is string text && !QuantityText.Fits(text));
    }

    private void AddScalar(object? item, object? value)
    {
        if (value is not null && _name.For(item, Items) is { } name)
        {
            Items.NameNext(name());
        }

        Items.Add(value is not null && _value.For(item, Items) is { } compute ? compute() : value);
    }

    private void AddNamed(string name, object? value)
    {
        if (Wrapping.Unwrap(value) is IDictionary or PSObject)
        {
            AddRecord(value!, () => name);
        }
        else
        {
            Items.NameNext(name);
            Items.Add(Wrapping.Unwrap(value));
        }
    }

    private void AddRecord(object item, Func<object?>? name = null)
    {
        // An imported item knows more of its value than its property shows.
        (string Name, Quantity Value)? imported = Wrapping.Unwrap(item) switch
        {
            Job job when _kind.IsJob => (job.Name, job.Quantity),
            Machine machine when !_kind.IsJob => (machine.Name, machine.Quantity),
            _ => null,
        };
        if (imported is { } plain && Usual && !HasTimes(item))
        {
            Items.NameNext(plain.Name);
            Items.Add(plain.Value);
            return;
        }

        var fields = new Fields(item);
        Items.Add(
            ColumnsOf(fields),
            column => imported is { } known && fields.Names[column] == _kind.ValueName ? known.Value : fields[column],
            name ?? _name.For(item, Items),
            _value.For(item, Items)
        );
    }

    private ItemColumns ColumnsOf(Fields fields)
    {
        if (_shape is not var (names, columns) || !names.SequenceEqual(fields.Names))
        {
            if (Items.Count > 0 && !_value.IsGiven && ItemColumns.Recognized(_kind, fields.Names, default) == 0)
            {
                // Among items that have a value, one without the column lacks its value.
                Items.NameNext(
                    _kind.NameHeaders.Select(header => fields[header]).FirstOrDefault(value => value is not null)
                        ?? Items.NameOf(Items.Count)
                );
                Items.Add(null);
            }

            columns = ItemColumns.Find(
                _kind,
                fields.Names,
                _name.Choice,
                _value.Choice,
                $"Item {Items.Count + 1} of the {_kind.Noun}s"
            );
            _shape = (fields.Names, columns);
        }

        return columns;
    }
}
