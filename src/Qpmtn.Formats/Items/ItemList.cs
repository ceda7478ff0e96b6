using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Items;

/// <summary>Jobs or machines as they are gathered, whatever they came in.</summary>
internal sealed class ItemList
{
    private readonly Func<int, string?, string> _place;
    private readonly QuantityColumn _values;
    private readonly HashSet<int> _leftOut = [];

    // Null until some item has a name, so that a million plain numbers cost no strings.
    private List<string?>? _names;
    private Quantity[]? _finished;

    // Where each item was before some were left out; null if none were.
    private int[]? _kept;

    /// <param name="kind">Jobs or machines.</param>
    /// <param name="notation">How their text was written.</param>
    /// <param name="place">Where the item at an index came from, down to the column of any role given.</param>
    public ItemList(ItemKind kind, Notation notation, Func<int, string?, string>? place = null)
    {
        Kind = kind;
        _place = place ?? PlaceInList;
        var field = new Field(
            kind.ValueName.ToLowerInvariant(),
            kind.InvalidValue,
            $"Give a number of 0 or more, or text such as {kind.Units}.",
            index => Owner(index, kind.ValueName)
        );
        _values = new QuantityColumn(field, notation, forSpeed: !kind.IsJob);
        Releases = new MomentColumn(
            "release time",
            ErrorId.InvalidTime,
            index => Owner(index, "ReleaseTime"),
            notation
        );
        Deadlines = new MomentColumn("deadline", ErrorId.InvalidTime, index => Owner(index, "Deadline"), notation);
        Offsets = new FirstOffsets(index => Owner(index), notation);
    }

    public ItemKind Kind { get; }

    public int Count => _kept?.Length ?? _values.Count;

    public MomentColumn Releases { get; }

    public MomentColumn Deadlines { get; }

    public FirstOffsets Offsets { get; }

    /// <summary>Whether the first release time or deadline was a duration, and not a plain number.</summary>
    public bool HasDurations { get; private set; }

    /// <summary>Whether an item may come without its value.</summary>
    public bool ValuesAreOptional { get; init; }

    /// <summary>What -AllowedMachinesProperty gave, once every job is in.</summary>
    public AllowedNames? AllowedNames { get; set; }

    /// <summary>What -SlotsProperty gave for each machine, once all are in.</summary>
    public string?[]? SlotCounts { get; set; }

    /// <summary>The version of each job, once all are in; null if none has one.</summary>
    public string?[]? Versions { private get; set; }

    /// <summary>The values, once every item is in.</summary>
    public Quantity[] Values => _finished ??= _values.Finish();

    /// <summary>The index that an item had when it was added.</summary>
    public int AddedAt(int index) => _kept?[index] ?? index;

    /// <summary>Culture-invariant text that changes when a job's content does, if the job has any.</summary>
    public string? VersionOf(int job) => Versions?[job];

    /// <summary>Null for an item that is known only by its position.</summary>
    public string? GivenName(int index)
    {
        index = AddedAt(index);
        if (_names is null || index >= _names.Count)
        {
            return null;
        }

        return _names[index];
    }

    public string NameOf(int index) => GivenName(index) ?? Kind.DefaultName(AddedAt(index));

    public string[] Names() => [.. Enumerable.Range(0, Count).Select(NameOf)];

    public string Owner(int index, string? role = null) =>
        $"{Kind.Title} {Printable.Quote(NameOf(index))} ({_place(AddedAt(index), role)})";

    public void Reserve(int more)
    {
        Kind.Limit.Check((long)Count + more);
        _values.Reserve(more);
    }

    public void Add(object? value, Unit? unit = null)
    {
        Kind.Limit.Check(Count + 1L);
        _values.Add(value, unit);
    }

    public void AddOrLeaveOut(object? value, Unit? unit = null)
    {
        if (ValuesAreOptional && QuantityColumn.IsBlank(value))
        {
            LeaveOutValue();
            return;
        }

        Add(value, unit);
    }

    /// <summary>Adds an item that has no value.</summary>
    public void LeaveOutValue()
    {
        _leftOut.Add(Count);
        Add(0);
    }

    public bool IsLeftOut(int index) => _leftOut.Contains(AddedAt(index));

    /// <summary>Gives the items that have no value the median of the others, or 1.</summary>
    public void GuessLeftOutValues()
    {
        if (_leftOut.Count == 0)
        {
            return;
        }

        var given = Values.Where(value => value.Value > 0).OrderBy(value => value.Value).ToList();
        var guess = given.Count == 0 ? new Quantity(1) : given[given.Count / 2];
        foreach (int index in Enumerable.Range(0, Count).Where(IsLeftOut))
        {
            Values[index] = guess;
        }
    }

    /// <summary>Names the item that is added next.</summary>
    public void NameNext(object? name)
    {
        string text = name as string ?? Printable.Plain(name);
        if (text.Length == 0)
        {
            throw ItemErrors.NoName(Kind, _place(Count, "Name"));
        }

        _names ??= [];
        while (_names.Count < Count)
        {
            _names.Add(null);
        }

        _names.Add(text);
    }

    /// <summary>Adds a row of a table, or the properties of an object.</summary>
    public void Add(
        ItemColumns columns,
        Func<int, object?> cell,
        Func<object?>? computedName = null,
        Func<object?>? computedValue = null
    )
    {
        if (computedName is not null)
        {
            NameNext(computedName());
        }
        else if (columns.Name is { } name)
        {
            NameNext(cell(name));
        }

        if (columns.FolderFlag is { } flag && IsTrue(cell(flag)))
        {
            throw ItemErrors.Folder(_place(Count, null), NameOf(Count));
        }

        if (columns.Release is { } release)
        {
            SetMoment(Releases, cell(release.Column), release.Unit);
        }

        if (columns.Deadline is { } deadline)
        {
            SetMoment(Deadlines, cell(deadline.Column), deadline.Unit);
        }

        if (computedValue is not null)
        {
            AddOrLeaveOut(computedValue(), columns.Unit);
        }
        else if (columns.Value is not null)
        {
            AddOrLeaveOut(columns.ValueIn(cell), columns.Unit);
        }
        else
        {
            LeaveOutValue();
        }
    }

    /// <summary>Leaves out all items but these, once every item is in.</summary>
    public void Keep(int[] kept)
    {
        var all = Values;
        Releases.Keep(kept);
        Deadlines.Keep(kept);
        Offsets.Renumber(kept);
        _finished = Array.ConvertAll(kept, index => all[index]);
        _kept = kept;
    }

    public void CheckNamesDiffer(CancellationToken stop)
    {
        if (_names is null)
        {
            return;
        }

        Dictionary<string, int> seen = new(Count, StringComparer.Ordinal);
        for (int index = 0; index < Count; index++)
        {
            stop.ThrowIfCancellationRequested();
            string name = NameOf(index);
            if (seen.TryGetValue(name, out int first))
            {
                throw ItemErrors.DuplicateName(Kind, name, AddedAt(first), AddedAt(index));
            }

            seen.Add(name, index);
        }
    }

    /// <summary>What the values measure, and an item that shows it; plain numbers go with anything.</summary>
    public Measure? Measure()
    {
        var values = Values;
        int first = Array.FindIndex(values, value => value.Dimension != Dimension.Plain);
        if (first < 0)
        {
            return null;
        }

        var dimension = values[first].Dimension;
        bool Differs(Quantity value) =>
            value.Dimension != Dimension.Plain && value.Dimension.Matter() != dimension.Matter();

        int other = Array.FindIndex(values, first, Differs);
        if (other >= 0)
        {
            throw QuantityErrors.UnitMismatch(Owner(first), dimension, Owner(other), values[other].Dimension);
        }

        return new Measure(dimension, Owner(first));
    }

    private void SetMoment(MomentColumn moments, object? value, Unit? unit)
    {
        if (moments.IsEmpty)
        {
            HasDurations |= unit is not null || UnitDetection.IsDuration(value);
        }

        moments.Set(Count, value, unit);
    }

    private static string PlaceInList(int index, string? role) => $"item {index + 1}";

    private static bool IsTrue(object? cell) =>
        Printable.Plain(cell).Equals("true", StringComparison.OrdinalIgnoreCase);
}
