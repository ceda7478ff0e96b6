using System.Collections;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Input;

/// <summary>The named values of a hashtable or of any other object, without their PSObject wrappers.</summary>
internal sealed class Fields
{
    private const int DeepestList = 16;

    // Each is a property, or a dictionary's value.
    private readonly List<object?> _members = [];

    public Fields(object item)
    {
        if (Wrapping.Unwrap(item) is IDictionary dictionary)
        {
            foreach (var (key, value) in Entries(dictionary))
            {
                Names.Add(key);
                _members.Add(value);
            }

            return;
        }

        foreach (var property in PSObject.AsPSObject(item).Properties)
        {
            Names.Add(property.Name);
            _members.Add(property);
        }
    }

    public List<string> Names { get; } = [];

    public object? this[int index] =>
        _members[index] is PSPropertyInfo property ? ValueOf(property) : Wrapping.Unwrap(_members[index]);

    public object? this[string name] => IndexOf(name) is >= 0 and var index ? this[index] : null;

    /// <summary>A hashtable's order changes from run to run, so its keys are sorted. Other dictionaries keep theirs.</summary>
    public static IEnumerable<(string Key, object? Value)> Entries(IDictionary dictionary)
    {
        var entries = dictionary
            .Keys.Cast<object>()
            .Select(key => (Key: Printable.Plain(Wrapping.Unwrap(key)), Value: (object?)dictionary[key]));
        return dictionary.GetType() == typeof(Hashtable)
            ? entries.OrderBy(entry => entry.Key, StringComparer.Ordinal)
            : entries;
    }

    /// <summary>Hands over each item of a list, at any depth, or the one item that is no list.</summary>
    public static void Flatten(object? input, Action<object?> add, int depth = 0)
    {
        if (
            Wrapping.Unwrap(input) is IEnumerable list and not (string or IDictionary)
            && depth < DeepestList
            && LanguagePrimitives.GetEnumerable(list) is { } items
        )
        {
            foreach (object? item in items)
            {
                Flatten(item, add, depth + 1);
            }
        }
        else
        {
            add(input);
        }
    }

    public bool Has(string name) => IndexOf(name) >= 0;

    private static object? ValueOf(PSPropertyInfo property)
    {
        try
        {
            return property is QuantityProperty quantity ? quantity.Current : Wrapping.Unwrap(property.Value);
        }
        catch (GetValueException)
        {
            // As in PowerShell itself, a property that cannot be read has no value.
            return null;
        }
    }

    private int IndexOf(string name)
    {
        int index = Names.Count - 1;
        while (index >= 0 && !Names[index].Equals(name, StringComparison.OrdinalIgnoreCase))
        {
            index--;
        }

        return index;
    }
}
