using System.Collections;
using System.Collections.Specialized;

namespace Qpmtn.Scripting;

/// <summary>
/// Swaps the script blocks in a value for others. A list, table or custom object that holds one is copied for that.
/// All else stays the very same object, and so does a synchronized table, which is there to be shared.
/// </summary>
internal sealed class BlockSwap(Func<ScriptBlock, ScriptBlock> swap)
{
    private const int MaxDepth = 16;

    private readonly Dictionary<object, object> _swapped = [];

    /// <summary>The types of the values that were met, at any depth.</summary>
    public HashSet<Type> Types { get; } = [];

    public object? In(object? value) => In(value, depth: 0);

    private object? In(object? value, int depth)
    {
        object? plain = Wrapping.Unwrap(value);
        if (plain is not null)
        {
            Types.Add(plain as Type ?? plain.GetType());
        }

        if (plain is not (ScriptBlock or IDictionary or IList or PSObject) || depth > MaxDepth)
        {
            return value;
        }

        if (!_swapped.TryGetValue(plain, out object? result))
        {
            // A value that holds itself meets this entry.
            _swapped[plain] = plain;
            result = Copy(plain, depth + 1) ?? plain;
            _swapped[plain] = result;
        }

        return ReferenceEquals(result, plain) ? value : result;
    }

    /// <summary>Null if there is nothing to swap.</summary>
    private object? Copy(object value, int depth) =>
        value switch
        {
            ScriptBlock block => swap(block),
            ICollection { IsSynchronized: true } => null,
            Hashtable or OrderedDictionary or Dictionary<string, ScriptBlock> => CopyTable((IDictionary)value, depth),
            object[] or ArrayList or List<object> or List<ScriptBlock> => CopyList((IList)value, depth),
            PSObject record => CopyRecord(record, depth),
            _ => null,
        };

    private IDictionary? CopyTable(IDictionary table, int depth)
    {
        var entries = table.Keys.Cast<object>().Select(key => (Key: key, Value: In(table[key], depth))).ToList();
        if (!entries.Exists(entry => Differs(entry.Value, table[entry.Key])))
        {
            return null;
        }

        var copy =
            (table as Hashtable)?.Clone() as IDictionary ?? new OrderedDictionary(StringComparer.OrdinalIgnoreCase);
        entries.ForEach(entry => copy[entry.Key] = entry.Value);
        return copy;
    }

    private object?[]? CopyList(IList list, int depth)
    {
        object?[] copy = [.. list.Cast<object?>().Select(item => In(item, depth))];
        return copy.Where((item, index) => Differs(item, list[index])).Any() ? copy : null;
    }

    private PSObject? CopyRecord(PSObject record, int depth)
    {
        PSObject? copy = null;
        foreach (var property in record.Properties.OfType<PSNoteProperty>())
        {
            object? value = In(property.Value, depth);
            if (Differs(value, property.Value))
            {
                copy ??= record.Copy();
                copy.Properties[property.Name].Value = value;
            }
        }

        return copy;
    }

    private static bool Differs(object? swapped, object? original) => !ReferenceEquals(swapped, original);
}
