using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Input;

/// <summary>Some properties of one item, as they were when it was read.</summary>
internal sealed class Snapshot(string[] names, object?[] values)
{
    /// <summary>The value of a property; null if it is absent or blank.</summary>
    public object? this[string name]
    {
        get
        {
            for (int index = 0; index < names.Length; index++)
            {
                if (names[index].Equals(name, StringComparison.OrdinalIgnoreCase))
                {
                    return QuantityColumn.IsBlank(values[index]) ? null : values[index];
                }
            }

            return null;
        }
    }
}

/// <summary>The properties of a segment that was given as a job, and where it ran.</summary>
internal sealed record SegmentSnapshot(string Job, string Machine, Snapshot Values);

/// <summary>Keeps the properties that -Property asks for, of each job or of each machine.</summary>
internal sealed class PropertyStore(PropertyChoice choice)
{
    private readonly HashSet<string> _seen = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<int, Snapshot> _items = [];

    // Items mostly come in one shape, whose properties are then matched once.
    private List<string> _shape = [];
    private int[] _columns = [];
    private string[] _names = [];

    /// <summary>Every property that some item has, in the order in which they were met.</summary>
    public List<string> Seen { get; } = [];

    /// <summary>For each job that was given as segments, what each of those had.</summary>
    public Dictionary<int, List<SegmentSnapshot>> Segments { get; } = [];

    public bool Has(string property) => _seen.Contains(property);

    public object? ValueOf(int item, string property) =>
        _items.TryGetValue(item, out var snapshot) ? snapshot[property] : null;

    public void Keep(int item, Fields fields) => _items[item] = Take(fields, isSegment: false);

    public void KeepSegment(int job, string name, Fields fields)
    {
        if (!Segments.TryGetValue(job, out var parts))
        {
            parts = [];
            Segments.Add(job, parts);
        }

        parts.Add(new SegmentSnapshot(name, Fields.Text(fields["Machine"]), Take(fields, isSegment: true)));
    }

    private Snapshot Take(Fields fields, bool isSegment)
    {
        if (!_shape.SequenceEqual(fields.Names))
        {
            _shape = fields.Names;
            var offered = _shape.FindAll(name => !isSegment || !IsOfOldRun(name, fields) || choice.Names(name));
            _columns = [.. offered.Where(choice.Covers).Select(name => _shape.IndexOf(name))];
            _names = Array.ConvertAll(_columns, column => _shape[column]);
            Seen.AddRange(offered.Where(_seen.Add));
        }

        return new Snapshot(_names, Array.ConvertAll(_columns, column => Savable(fields[column])));
    }

    /// <summary>Our columns for where and when a segment ran, which wildcards do not carry to a new plan.</summary>
    private static bool IsOfOldRun(string column, Fields segment) =>
        column switch
        {
            SlotColumn.Name => SlotColumn.FollowsMachine(segment.Names),
            ResultCells.RunNumberColumn => segment.Has("Status"),
            _ => false,
        };

    /// <summary>Export-Csv would write an array as the name of its type.</summary>
    private static object? Savable(object? value) =>
        value is object?[] list ? new ValueList<object?>([.. list.Select(Wrapping.Unwrap)]) : value;
}
