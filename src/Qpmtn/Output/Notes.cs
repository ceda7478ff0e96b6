using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn;

/// <summary>
/// What an output object knows beyond its properties, for views and charts: its units and, of a segment, its job's
/// deadline in the plan's time. Notes are not saved. Objects that have the same notes should share one instance.
/// </summary>
internal sealed record Notes(Scale Scale, double? Deadline = null)
{
    /// <summary>The width of the Job column in most tables.</summary>
    private const int JobWidth = 15;

    public static Notes None { get; } = new(Scale.None);

    /// <summary>
    /// Whether its work is known to be of a kind that may be cut anywhere. A saved one does not record it.
    /// </summary>
    public bool IsDivisible { get; init; }

    /// <summary>Of a call's result, how many jobs its run had to do. A job that never started has no result.</summary>
    public int? JobCount { get; init; }

    /// <summary>The folder that all jobs are in, if their names are too long for a table. It ends in a slash.</summary>
    public string? JobFolder { get; private init; }

    /// <summary>Notes for output about these jobs.</summary>
    public static Notes For(Scale scale, IEnumerable<string> jobs) => new(scale) { JobFolder = CommonFolder(jobs) };

    public static Notes For(Scale scale, ItemList jobs) =>
        For(scale, Enumerable.Range(0, jobs.Count).Select(jobs.NameOf));

    /// <summary>The notes of one of our objects. Anything else has none.</summary>
    public static Notes Of(object? item) =>
        Wrapping.Unwrap(item) switch
        {
            Segment segment => segment.Notes,
            Job job => Of(job.Quantity.Dimension),
            Machine machine => Of(machine.Quantity.Dimension),
            PSObject record => OfRecord(record),
            _ => None,
        };

    private static string? CommonFolder(IEnumerable<string> paths)
    {
        string? folder = null;
        bool hasLongPath = false;
        foreach (string path in paths)
        {
            folder ??= Parent(path);
            while (folder.Length > 0 && (path == folder || !path.StartsWith(folder, StringComparison.Ordinal)))
            {
                folder = Parent(folder);
            }

            if (folder.Length <= 1)
            {
                return null;
            }

            hasLongPath |= path.Length > JobWidth;
        }

        return hasLongPath ? folder : null;
    }

    private static string Parent(string path) =>
        path.Substring(0, path.TrimEnd('/', '\\').LastIndexOfAny(['/', '\\']) + 1);

    private static Notes OfRecord(PSObject record)
    {
        // Most records begin with Job, and one lookup is much faster than listing all properties.
        if (record.Properties["Job"] is NotedProperty job)
        {
            return job.Notes;
        }

        foreach (var property in record.Properties)
        {
            switch (property)
            {
                case NotedProperty noted:
                    return noted.Notes;
                case QuantityProperty { Current: Quantity quantity }:
                    return Of(quantity.Dimension);
            }
        }

        return None;
    }

    /// <summary>A value that was read is in the base unit of its dimension.</summary>
    private static Notes Of(Dimension dimension) =>
        dimension.Matter() switch
        {
            Dimension.Bytes => new Notes(new Scale(WorkUnit.Bytes, 1)),
            Dimension.Count => new Notes(new Scale(WorkUnit.Items, 1)),
            Dimension.Seconds => new Notes(new Scale(WorkUnit.Time, 1)),
            _ => None,
        };
}

/// <summary>An ordinary property, which carries the notes of the record that it is in.</summary>
internal sealed class NotedProperty(string name, object? value, Notes notes) : PSNoteProperty(name, value)
{
    public Notes Notes => notes;

    public override PSMemberInfo Copy() => new NotedProperty(Name, Value, notes);
}
