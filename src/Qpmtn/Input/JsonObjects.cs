using System.Collections;
using System.Globalization;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Input;

/// <summary>ConvertFrom-Json makes one kind of object of everything in braces. This tells what each one was.</summary>
internal static class JsonObjects
{
    /// <summary>An object that has one of these describes one thing, whatever its values are.</summary>
    private static readonly string[] Identifiers = ["Name", "Id", "ReleaseTime", "Deadline"];

    /// <summary>A value without its wrapper, and a saved TimeSpan as a TimeSpan again.</summary>
    public static object? Revive(object? value)
    {
        value = Wrapping.Unwrap(value);
        if (value is not (PSObject or IDictionary) || Member(value, "TotalMilliseconds") is null)
        {
            return value;
        }

        string ticks = Printable.Plain(Member(value, "Ticks"));
        if (long.TryParse(ticks, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long count))
        {
            return TimeSpan.FromTicks(count);
        }

        return value;
    }

    /// <summary>The list inside an object such as { "jobs": [...] }, if this is one.</summary>
    public static object? ListIn(Fields fields, ItemKind kind)
    {
        object? list = fields[kind.Noun + "s"];
        return list is IList or PSObject ? list : null;
    }

    /// <summary>Whether every value is an object of its own, as in { "a": { "size": 1 } }.</summary>
    public static bool MapsNamesToObjects(Fields fields) =>
        fields.Names.Count > 0 && fields.Values.All(value => value is PSObject or IDictionary);

    /// <summary>Whether an object that has no column for a value is several items, as { "a": 1, "b": 2 } is.</summary>
    public static bool MapsNamesToValues(Fields fields)
    {
        static bool IsValue(object? value) =>
            value switch
            {
                string text => QuantityText.Fits(text),
                null or PSObject => true,
                _ => QuantityColumn.OfValue(value) is not null,
            };

        // A row of Import-Csv is all text, and a map would not have its numbers in quotes.
        static bool IsPlainText(object? value) =>
            value is string text && !text.Any(char.IsLetter) && !text.Contains(':');

        return !Identifiers.Any(fields.Has) && fields.Values.All(IsValue) && !fields.Values.All(IsPlainText);
    }

    private static object? Member(object value, string name) =>
        value switch
        {
            PSObject record => record.Properties[name] is PSNoteProperty note ? note.Value : null,
            Hashtable table => table[name],
            _ => null,
        };
}
