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
    private const int MaxUnreservedItems = 100;

    private readonly ItemKind _kind;
    private readonly Selector _name;
    private readonly Selector _value;
    private readonly Selector _offset;
    private readonly ItemOptions _options;
    private readonly OptionalColumns _optional;
    private readonly ShapeFinder _shapes;
    private readonly LeftoverReader _leftovers;
    private readonly IgnoredPropertyWarner _ignored;
    private readonly ObjectMaps _maps;
    private readonly DeviceNumbers? _deviceNumbers;
    private readonly TableRows _rows = new();
    private readonly Warnings _warnings;
    private readonly Action<object?> _addOne;
    private readonly CancellationToken _stop;

    private ItemShape? _lastShape;

    // Until some object proves to be one item, each may be a map of several.
    private bool _sawRecord;
    private string? _warningAboutFirst;

    public ItemReader(
        ItemKind kind,
        object? nameProperty,
        object? valueProperty,
        ItemOptions options,
        Notation notation,
        CancellationToken stop
    )
    {
        Items = new ItemList(kind, notation, _rows.Place) { ValuesAreOptional = options.ValuesAreOptional };
        Properties = options.Properties is null ? null : new PropertyStore(options.Properties);
        _kind = kind;
        (_name, _value) = Selector.For(kind, nameProperty, valueProperty);
        _offset = new Selector(options.Offset, "-OffsetProperty", ErrorId.InvalidOffset);
        _options = options;
        _optional = new OptionalColumns(Items, options);
        _shapes = new ShapeFinder(kind, _name, _value, _offset, _optional.Selectors, options);
        _leftovers = new LeftoverReader(Items, notation);
        _ignored = new IgnoredPropertyWarner(Items, _shapes, notation.Warnings);
        _maps = new ObjectMaps(kind, _shapes, Usual);
        _deviceNumbers = kind.IsJob || _value.IsGiven ? null : new DeviceNumbers(options.ValuesAreOptional);
        _warnings = notation.Warnings;
        _addOne = AddOne;
        _stop = stop;
    }

    public ItemList Items { get; }

    /// <summary>What -Property asks for, if it was given.</summary>
    public PropertyStore? Properties { get; }

    /// <summary>The place in the input of the object that is being read.</summary>
    private int Row => _rows.NumberOf(Items.Count);

    /// <summary>Whether names and values are to be found where they usually are.</summary>
    private bool Usual => !_name.IsGiven && !_value.IsGiven;

    private bool NamesAProperty => _name.Choice.Name is not null || _value.Choice.Name is not null;

    public ItemList Add(object? input)
    {
        if (Wrapping.Unwrap(input) is ICollection { Count: > MaxUnreservedItems } many)
        {
            Items.Reserve(many.Count);
        }

        Fields.Flatten(input, _addOne);
        return Items;
    }

    /// <summary>Settles what takes the whole list to settle. Nothing may be added after this.</summary>
    public ItemList Finish()
    {
        _leftovers.Finish();
        _rows.DropSummaries(Items, _warnings);
        Items.GuessLeftOutValues();
        _optional.Finish();
        if (Items.Count == 1 && _warningAboutFirst is not null)
        {
            _warnings.Add(_warningAboutFirst);
        }

        if (_deviceNumbers?.Warning(Items.Count) is { } warning)
        {
            _warnings.Add(warning);
        }

        return Items;
    }

    private static bool Has(object? item, string property) =>
        PSObject.AsPSObject(item).Properties[property] is not null;

    private void AddOne(object? item)
    {
        _stop.ThrowIfCancellationRequested();
        object? value = SavedValues.Restore(item);
        switch (value)
        {
            case null:
                Items.Add(null);
                break;
            case DictionaryEntry entry when Usual:
                AddNamed(Printable.Plain(Wrapping.Unwrap(entry.Key)), entry.Value);
                break;
            case string name when _options.ValuesAreOptional && !_value.IsGiven && MachineName.Fits(name):
                Items.NameNext(name);
                Items.LeaveOutValue();
                _optional.Read(Items.Count - 1, item);
                break;
            case string or ValueType or ScriptBlock or DBNull when Usual || !NamesAProperty:
                AddScalar(item, value);
                break;
            case IDictionary map when !IsRecord(map):
                AddMap([.. Fields.Entries(map)]);
                break;
            case PSObject record when !_sawRecord && ObjectMaps.IsUntyped(record):
                AddUntyped(record);
                break;
            case FileInfo { Exists: true } file when _kind.IsJob && IsUnextended(item!) && !Has(item, "Work"):
                AddKnown(item!, file.FullName, new Quantity(file.Length, Dimension.Bytes));
                break;
            case DirectoryInfo folder when _kind.IsJob && !_value.IsGiven && !Has(item, "Work"):
                throw ItemErrors.Folder($"item {Row}", folder.FullName);
            case var size when IsSizeObject(size):
                AddScalar(item, size);
                break;
            default:
                AddRecord(item!);
                break;
        }
    }

    /// <summary>Whether a file or an imported item has nothing added that calls for reading its properties.</summary>
    private bool IsUnextended(object item) =>
        Usual && !_offset.IsGiven && !Has(item, "ReleaseTime") && !Has(item, "Deadline") && !_ignored.MayFind(item);

    /// <summary>Whether a dictionary is one item, as @{ Name = 'a'; Work = 3 } is, and not several by name.</summary>
    private bool IsRecord(IDictionary dictionary)
    {
        if (!Usual)
        {
            return true;
        }

        return dictionary.Count <= Limits.Columns.Max && _shapes.IsOneItem(new Fields(dictionary));
    }

    private void AddScalar(object? item, object value)
    {
        if (_name.For(item, Items) is { } computeName)
        {
            Items.NameNext(computeName());
        }

        ComputeOffset(item);
        _deviceNumbers?.Add(value);
        var computeValue = _value.For(item, Items);
        Items.Add(computeValue is null ? value : computeValue());
        _optional.Read(Items.Count - 1, item);
    }

    private void AddKnown(object item, string name, Quantity value)
    {
        Properties?.Keep(Items.Count, new Fields(item));
        Items.NameNext(name);
        Items.Add(value);
        _optional.Read(Items.Count - 1, item);
    }

    /// <summary>Whether an object's text is a quantity, such as "1.2 GB", and it has no column for a value.</summary>
    private bool IsSizeObject(object value) =>
        Usual && HasOwnText(value) && QuantityColumn.ReadsAsQuantity(value) && _shapes.LacksValue(new Fields(value));

    /// <summary>The text of a plain record lists its properties, and takes longer to make than to read them.</summary>
    private static bool HasOwnText(object value) =>
        value switch
        {
            Job or Machine or Segment => false,
            PSObject record => !record.TypeNames.Contains(typeof(PSCustomObject).FullName),
            _ => true,
        };

    private void AddUntyped(PSObject item)
    {
        var fields = new Fields(item);
        if (_maps.ListIn(fields) is { } list)
        {
            Add(list);
            _sawRecord = false;
        }
        else if (_maps.IsMap(fields))
        {
            AddMap([.. fields.Names.Zip(fields.Values, (name, value) => (name, value))]);
        }
        else
        {
            _sawRecord = true;
            _warningAboutFirst = _maps.AmbiguityWarning(fields);
            AddRecord(item);
        }
    }

    private void AddMap(List<(string Name, object? Value)> entries) =>
        entries.ForEach(entry => AddNamed(entry.Name, entry.Value));

    private void AddNamed(string name, object? entry)
    {
        object? value = SavedValues.Restore(entry);
        if (value is IDictionary or PSObject && !QuantityColumn.ReadsAsQuantity(value))
        {
            AddRecord(value, () => name);
            return;
        }

        Items.NameNext(name);
        object item = new DictionaryEntry(name, value);
        ComputeOffset(item);
        Items.AddOrLeaveOut(value);
        _optional.Read(Items.Count - 1, item);
    }

    /// <summary>For an item that has no properties, only a script block can give an offset.</summary>
    private void ComputeOffset(object? item)
    {
        if (_offset.IsGiven)
        {
            Items.Offsets.Give(Items.Count, _offset.For(item, Items)?.Invoke(), null);
        }
    }

    private void AddRecord(object item, Func<object?>? name = null)
    {
        var imported = AsImported(item);
        if (imported is { } plain && IsUnextended(item))
        {
            AddKnown(item, plain.Name, plain.Value);
            return;
        }

        var fields = new Fields(item);
        var shape = ShapeOf(fields);
        bool isRow = name is null && imported is null && !_offset.IsGiven;
        name ??= _name.For(item, Items);
        if (shape.IsSegment)
        {
            AddSegment(item, fields, shape, name);
            return;
        }

        object? Cell(int column)
        {
            if (imported is { } known && fields.Names[column] == _kind.ValueName)
            {
                return known.Value;
            }

            return fields[column];
        }

        int index = Items.Count;
        if (TableRows.IsNoItem(fields, shape.Columns, Cell))
        {
            _rows.PassOver(index);
            return;
        }

        Items.Add(shape.Columns, Cell, name ?? TableRows.LabelOfTotal(fields, shape.Columns), _value.For(item, Items));
        if (isRow && !(shape.Columns.Value is { } value && fields[value] is Quantity))
        {
            _rows.Add(index);
        }

        if (_offset.IsGiven)
        {
            Items.Offsets.Give(index, OffsetOf(item, index, fields, shape), shape.Offset?.Unit);
        }

        _optional.Read(index, item, fields);
        Properties?.Keep(index, fields);
        _ignored.Check(index, fields, shape);
    }

    private void AddSegment(object item, Fields fields, ItemShape shape, Func<object?>? name)
    {
        var computeWork = _value.For(item, Items);
        var values = new SegmentValues(
            name is null ? fields[shape.Columns.Name!.Value] : name(),
            OffsetOf(item, Items.Count, fields, shape),
            computeWork is null ? fields[shape.Columns.Value!.Value] : computeWork(),
            _value.IsGiven ? Notes.None : Notes.Of(item)
        );
        int before = Items.Count;
        int job = _leftovers.Add(Row, fields, shape, values);
        if (job < before)
        {
            _rows.PassOver(before);
        }

        _optional.Read(job, item, fields);
        Properties?.KeepSegment(job, Items.NameOf(job), fields);
        _ignored.Check(job, fields, shape);
    }

    private object? OffsetOf(object item, int index, Fields fields, ItemShape shape)
    {
        if (_offset.For(item, Items, index) is { } compute)
        {
            return compute();
        }

        return shape.Offset is { } chosen ? fields[chosen.Column] : fields["Offset"];
    }

    /// <summary>An imported item knows more of its value than its property shows.</summary>
    private (string Name, Quantity Value)? AsImported(object item) =>
        Wrapping.Unwrap(item) switch
        {
            Job job when _kind.IsJob => (job.Name, job.Quantity),
            Machine machine when !_kind.IsJob => (machine.Name, machine.Quantity),
            _ => null,
        };

    private ItemShape ShapeOf(Fields fields)
    {
        if (_lastShape is not null && _lastShape.Names.SequenceEqual(fields.Names))
        {
            return _lastShape;
        }

        if (Items.Count > 0 && !_options.ValuesAreOptional && !_shapes.HasValue(fields))
        {
            RefuseForLackOfValue(fields);
        }

        _lastShape = _shapes.Find(fields, $"Item {Row} of the {_kind.Noun}s");
        return _lastShape;
    }

    /// <summary>Among items that have a value, one without the column lacks its value, as its error says.</summary>
    private void RefuseForLackOfValue(Fields fields)
    {
        object? name = _kind.NameHeaders.Select(header => fields[header]).FirstOrDefault(value => value is not null);
        Items.NameNext(name ?? Items.NameOf(Items.Count));
        Items.Add(null);
    }
}
