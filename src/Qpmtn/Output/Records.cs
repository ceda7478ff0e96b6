using System.Reflection;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Tables;

namespace Qpmtn;

/// <summary>
/// Output objects whose columns depend on the options, and the type names by which views and scripts know them.
/// </summary>
internal static class Records
{
    public const string LowerBound = "Qpmtn.LowerBound";
    public const string BoundTerm = "Qpmtn.BoundTerm";
    public const string LevelPhase = "Qpmtn.LevelPhase";
    public const string Verdict = "Qpmtn.Verdict";
    public const string Summary = "Qpmtn.Summary";
    public const string MachineSummary = "Qpmtn.MachineSummary";
    public const string JobSummary = "Qpmtn.JobSummary";
    public const string SegmentResult = "Qpmtn.SegmentResult";
    public const string DeadlineConflict = "Qpmtn.DeadlineConflict";

    // This public constructor came after Windows PowerShell 5.1, so we cannot compile against it.
    private static readonly ConstructorInfo? WithCapacity = typeof(PSObject)
        .GetConstructors()
        .FirstOrDefault(TakesCapacity);

    public static PSObject Blank(int columns) => (PSObject?)WithCapacity?.Invoke([columns]) ?? new PSObject();

    public static PSObject Of(string typeName, params (string Name, object? Value)[] columns)
    {
        var record = Blank(columns.Length);
        record.TypeNames.Insert(0, typeName);
        return record.With(columns);
    }

    /// <summary>A record that carries notes, which <see cref="Notes.Of(object)"/> reads back.</summary>
    public static PSObject Of(string typeName, Notes notes, params (string Name, object? Value)[] columns)
    {
        var record = Blank(columns.Length);
        record.TypeNames.Insert(0, typeName);
        record.Properties.Add(new NotedProperty(columns[0].Name, columns[0].Value, notes), preValidated: true);
        foreach (var (name, value) in columns.Skip(1))
        {
            record.With(name, value);
        }

        return record;
    }

    public static PSObject With(this PSObject record, params (string Name, object? Value)[] columns)
    {
        foreach (var (name, value) in columns)
        {
            record.With(name, value);
        }

        return record;
    }

    public static PSObject With(this PSObject record, string name, object? value)
    {
        var property = value switch
        {
            Quantity quantity => new QuantityProperty(name, quantity),
            _ => new PSNoteProperty(name, value),
        };
        record.Properties.Add(property, preValidated: true);
        return record;
    }

    /// <summary>Adds a more specific type name, for a view that shows further columns.</summary>
    public static PSObject ShownAs(this PSObject record, string variant)
    {
        record.TypeNames.Insert(0, $"{record.TypeNames[0]}#{variant}");
        return record;
    }

    public static ValueList<string> Names(IEnumerable<int> positions, ItemList items) =>
        new([.. positions.Select(items.NameOf)]);

    /// <summary>A file's headings as property names: none empty, twice, or reserved by PowerShell or us.</summary>
    public static string[] PropertyNames(IEnumerable<string> headings, params string[] taken)
    {
        HashSet<string> used = new(
            [.. taken, "PSObject", "PSBase", "PSAdapted", "PSExtended", "PSTypeNames"],
            StringComparer.OrdinalIgnoreCase
        );
        return [.. headings.Select(heading => Claim(heading, used))];
    }

    /// <summary>A cell of a file as PowerShell users expect it.</summary>
    public static object? FromCell(object? cell) =>
        cell switch
        {
            JsonNumber number => FromNumber(number),
            JsonGroup { IsObject: true } group => FromObject(group),
            JsonGroup list => new ValueList<object?>([.. list.Members.Select(member => FromCell(member.Value))]),
            _ => cell,
        };

    private static bool TakesCapacity(ConstructorInfo constructor) =>
        constructor.GetParameters().Select(parameter => parameter.ParameterType).SequenceEqual([typeof(int)]);

    /// <summary>The heading, with the first number after it that makes it a name not yet used.</summary>
    private static string Claim(string heading, HashSet<string> used)
    {
        string stem = heading.Trim().Length == 0 ? "Column" : heading;
        string name = stem;
        for (int count = 2; !used.Add(name); count++)
        {
            name = stem + Printable.Plain(count);
        }

        return name;
    }

    private static object FromNumber(JsonNumber number) =>
        QuantityColumn.OfValue(number) is { FitsDouble: true } read ? read.Value : number.Text;

    private static PSObject FromObject(JsonGroup group)
    {
        string[] names = PropertyNames(group.Members.Select(member => member.Name));
        return new PSObject().With([.. names.Zip(group.Members, (name, member) => (name, FromCell(member.Value)))]);
    }
}
