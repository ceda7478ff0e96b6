using System.Collections;
using Qpmtn.Engine;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Input;

/// <summary>The named values of a hashtable or of any other object, without their PSObject wrappers.</summary>
internal sealed class Fields
{
    private const int MaxListDepth = 16;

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

    public IEnumerable<object?> Values => Enumerable.Range(0, Names.Count).Select(index => this[index]);

    public object? this[int index] =>
        _members[index] switch
        {
            PSPropertyInfo property => ValueOf(property),
            var value => SavedValues.Restore(value),
        };

    public object? this[string name]
    {
        get
        {
            int index = IndexOf(name);
            return index < 0 ? null : this[index];
        }
    }

    /// <summary>A hashtable's order changes from run to run, so its keys are sorted. Others keep theirs.</summary>
    public static IEnumerable<(string Key, object? Value)> Entries(IDictionary dictionary)
    {
        var entries = dictionary
            .Keys.Cast<object>()
            .Select(key => (Key: Printable.Plain(Wrapping.Unwrap(key)), Value: (object?)dictionary[key]));
        if (dictionary.GetType() == typeof(Hashtable))
        {
            return entries.OrderBy(entry => entry.Key, StringComparer.Ordinal);
        }

        return entries;
    }

    /// <summary>The members that were added to an object, as by Add-Member, and perhaps others.</summary>
    public static IEnumerable<PSMemberInfo> AddedTo(object item)
    {
        // The public lists copy the type's own members each time, at several times the cost of reading a file.
        var wrapped = PSObject.AsPSObject(item);
        return Internals.InstanceMembers?.GetValue(wrapped) as IEnumerable<PSMemberInfo> ?? wrapped.Properties;
    }

    /// <summary>Hands over each item of a list, at any depth, or the one item that is no list.</summary>
    public static void Flatten(object? input, Action<object?> add, int depth = 0)
    {
        var items = AsList(input);
        if (items is null || depth >= MaxListDepth)
        {
            add(input);
            return;
        }

        foreach (object? item in items)
        {
            Flatten(item, add, depth + 1);
        }
    }

    /// <summary>A value as text, by which values are compared whether or not they have been saved.</summary>
    public static string Text(object? value) => Printable.Plain(value is Quantity amount ? amount.Value : value);

    public bool Has(string name) => IndexOf(name) >= 0;

    private static IEnumerable? AsList(object? input) =>
        Wrapping.Unwrap(input) switch
        {
            string or IDictionary => null,
            IEnumerable list => LanguagePrimitives.GetEnumerable(list),
            _ => null,
        };

    private static object? ValueOf(PSPropertyInfo property)
    {
        if (property is QuantityProperty quantity)
        {
            return quantity.Current;
        }

        try
        {
            return SavedValues.Restore(property.Value);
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
