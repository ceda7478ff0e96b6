using Qpmtn.Formats.Items;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Input;

/// <summary>Works out which property of an object holds what, from their names and from what the user chose.</summary>
internal sealed class ShapeFinder(
    ItemKind kind,
    Selector name,
    Selector value,
    Selector offset,
    Selector[] optional,
    ItemOptions options
)
{
    private static readonly string[] OffsetHeaders = ["offset"];

    private readonly Dictionary<string, IgnoredColumns.Rule?> _rules = new(StringComparer.Ordinal);

    /// <summary>Import-QpmtnJob, given a saved plan, calls the column Job Name.</summary>
    private static bool IsSegment(Fields fields) =>
        fields.Has("Offset")
        && fields.Has("Work")
        && (fields.Has("Job") || (fields.Has("Name") && fields.Has("PartCount")));

    public bool HasValue(Fields fields) => value.IsGiven || ItemColumns.Recognized(kind, fields.Names, default) > 0;

    /// <summary>Whether an object certainly lacks the value, even where the user has said which it is.</summary>
    public bool LacksValue(Fields fields) =>
        !value.Choice.Computed && ItemColumns.Recognized(kind, fields.Names, value.Choice) == 0;

    /// <summary>Whether named values describe one item, as Name and Work do, and are not several items.</summary>
    public bool IsOneItem(Fields fields)
    {
        int known = ItemColumns.Recognized(kind, fields.Names, default);
        bool hasTimes = fields.Has("ReleaseTime") || fields.Has("Deadline");
        if (known > 1 || (known == 1 && (fields.Names.Count == 1 || hasTimes || fields.Names.Exists(IsNamedOption))))
        {
            return true;
        }

        // Where a machine needs no speed, @{ Name = '0' } is one machine, though its name looks like a speed.
        if (options.ValuesAreOptional && fields.Has("Name"))
        {
            return true;
        }

        // @{ Work = 6; Dedline = 2 } is not two jobs, but @{ Work = '6GB'; Release = '2GB' } is.
        bool IsAboutTheItem(string property) =>
            property.Equals(kind.ValueName, StringComparison.OrdinalIgnoreCase)
            || IsNamedByUser(property)
            || (Rule(property) is not null && UnitDetection.DimensionOf(fields[property]).Matter() != Dimension.Bytes);
        if (fields.Has(kind.ValueName) && fields.Names.TrueForAll(IsAboutTheItem))
        {
            return true;
        }

        return kind.NameHeaders.Any(header => fields[header] is string text && !QuantityText.Fits(text));
    }

    /// <summary>What the name of a property suggests, if the plan ignores it.</summary>
    public IgnoredColumns.Rule? Rule(string property)
    {
        if (!_rules.TryGetValue(property, out var rule))
        {
            rule = IsNamedByUser(property) ? null : IgnoredColumns.RuleFor(kind, property);
            _rules.Add(property, rule);
        }

        return rule;
    }

    public ItemShape Find(Fields fields, string where)
    {
        bool isSegment = kind.IsJob && IsSegment(fields);
        var columns = isSegment ? ColumnsOfSegment(fields, where) : Columns(fields, where);
        var shape = new ItemShape(fields.Names, columns) { IsSegment = isSegment };
        if (offset.Choice.Name is { } chosen && !(isSegment && TakesOwnOffset(fields, chosen)))
        {
            var row = new HeaderRow([.. fields.Names.Select(text => new Header(text))], where);
            int column = row.Named(chosen, "-OffsetProperty");
            shape = shape with { Offset = (column, row[column].Unit(OffsetHeaders, forSpeed: false)) };
        }

        return shape with
        {
            Ignored = [.. Ignored(shape)],
        };
    }

    /// <summary>Whether the user has said what a property is for.</summary>
    private bool IsNamedByUser(string property) =>
        name.Mentions(property)
        || value.Mentions(property)
        || offset.Mentions(property)
        || Array.Exists(optional, selector => selector.Mentions(property))
        || options.Properties?.Names(property) == true;

    /// <summary>Whether a parameter such as -SlotsProperty names a property.</summary>
    private bool IsNamedOption(string property) =>
        Array.Exists(optional, selector => !selector.IsScript && selector.Mentions(property));

    /// <summary>Segments may come among other jobs, whose offset has another name.</summary>
    private static bool TakesOwnOffset(Fields segment, string chosen) =>
        chosen.Equals("Offset", StringComparison.OrdinalIgnoreCase)
        || !segment.Names.Exists(column => new Header(column).Matches(chosen));

    private ItemColumns Columns(Fields fields, string where)
    {
        bool leftOut = options.ValuesAreOptional && !HasValue(fields);
        var valueChoice = leftOut ? new ColumnChoice(Computed: true) : value.Choice;
        var headers = fields.Names.Select(property => IsAllowedHost(property) ? "" : property);
        return ItemColumns.Find(kind, headers, name.Choice, valueChoice, where);
    }

    /// <summary>A job's Host or Server is its default name, unless it lists the job's allowed machines.</summary>
    private bool IsAllowedHost(string property) =>
        !name.IsGiven
        && Wrapping.Unwrap(options.AllowedMachines) is string chosen
        && new Header(property) is { Key: "host" or "server" } header
        && header.Matches(chosen);

    /// <summary>A segment may carry the user's columns too, such as Name or Length, which must not win.</summary>
    private ItemColumns ColumnsOfSegment(Fields fields, string where)
    {
        var ownName = new ColumnChoice(fields.Has("Job") ? "Job" : "Name");
        var nameChoice = name.IsGiven ? name.Choice : ownName;
        var valueChoice = value.IsGiven ? value.Choice : new ColumnChoice("Work");
        return ItemColumns.Find(kind, fields.Names, nameChoice, valueChoice, where);
    }

    private IEnumerable<(int, IgnoredColumns.Rule)> Ignored(ItemShape shape)
    {
        var columns = shape.Columns;
        int?[] used = [columns.Name, columns.Value, columns.Release?.Column, columns.Deadline?.Column];
        for (int column = 0; column < shape.Names.Count; column++)
        {
            if (!used.Contains(column) && Rule(shape.Names[column]) is { } rule && Applies(rule, shape))
            {
                yield return (column, rule);
            }
        }
    }

    /// <summary>A look-alike beside the real thing is taken for what that was made from.</summary>
    private bool Applies(IgnoredColumns.Rule rule, ItemShape shape) =>
        rule.Ours switch
        {
            null => !shape.IsSegment,
            "Deadline" => shape.Columns.Deadline is null,
            "ReleaseTime" => shape.Columns.Release is null,
            "Name" => shape.Columns.Name is null && !name.IsGiven,
            var ours => !value.IsGiven && !shape.Names.Contains(ours, StringComparer.OrdinalIgnoreCase),
        };
}
