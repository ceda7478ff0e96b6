using System.Collections;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Input;

/// <summary>
/// ConvertFrom-Json makes the same kind of object of one item and of a map from names to several. A map is one that
/// lacks the column for a value, comes among no rows, and has its names once.
/// </summary>
internal sealed class ObjectMaps(ItemKind kind, ShapeFinder shapes, bool usual)
{
    /// <summary>An object that has one of these describes one thing, whatever its values are.</summary>
    private static readonly string[] Identifiers = ["Name", "Id", "ReleaseTime", "Deadline"];

    private Fields? _firstMap;

    /// <summary>Whether an object has no type of its own, as those from JSON have not.</summary>
    public static bool IsUntyped(PSObject item) => item.TypeNames[0] == typeof(PSCustomObject).FullName;

    /// <summary>The list inside an object such as { "jobs": [...] }, if this is one.</summary>
    public object? ListIn(Fields fields)
    {
        object? list = fields[kind.Noun + "s"];
        return list is IList or PSObject && shapes.LacksValue(fields) ? list : null;
    }

    public bool IsMap(Fields fields)
    {
        bool isMap = shapes.LacksValue(fields) && (HoldsOnlyObjects(fields) || (usual && HoldsOnlyValues(fields)));
        if (_firstMap is not null && (!isMap || _firstMap.Names.SequenceEqual(fields.Names)))
        {
            // They are rows after all, and finding the columns of the first says what it lacks.
            shapes.Find(_firstMap, $"The first object among the {kind.Noun}s");
        }

        if (isMap)
        {
            _firstMap ??= fields;
        }

        return isMap;
    }

    /// <summary>{ "work": "5GB", "home": "3GB" } is one job by its columns, but may well be meant as two.</summary>
    public string? AmbiguityWarning(Fields fields)
    {
        var dimensions = fields.Values.Select(UnitDetection.DimensionOf).Distinct().ToList();
        if (!usual || fields.Names.Count < 2 || dimensions is not [not Dimension.Plain] || Identifiers.Any(fields.Has))
        {
            return null;
        }

        return $"The object with {Printable.Some(fields.Names)} is read as one {kind.Noun}. "
            + $"If each of these names a {kind.Noun}, give them as a hashtable.";
    }

    private static bool HoldsOnlyObjects(Fields fields) =>
        fields.Names.Count > 0 && fields.Values.All(value => value is PSObject or IDictionary);

    private static bool HoldsOnlyValues(Fields fields) =>
        !Identifiers.Any(fields.Has) && fields.Values.All(IsValue) && !fields.Values.All(IsNumberInQuotes);

    private static bool IsValue(object? value) =>
        value switch
        {
            string text => QuantityText.Fits(text),
            null or PSObject => true,
            _ => QuantityColumn.OfValue(value) is not null,
        };

    /// <summary>A row of Import-Csv is all text, and a map would not have its plain numbers in quotes.</summary>
    private static bool IsNumberInQuotes(object? value) =>
        value is string && UnitDetection.DimensionOf(value) == Dimension.Plain;
}
