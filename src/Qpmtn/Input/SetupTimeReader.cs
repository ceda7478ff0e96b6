using System.Collections;
using Qpmtn.Formats.Items;

namespace Qpmtn.Input;

/// <summary>Reads the argument of -SetupTime: one duration, or a map from machines' names to theirs.</summary>
internal static class SetupTimeReader
{
    public static List<SetupRecord> Read(object? argument)
    {
        object? value = SavedValues.Restore(argument);
        switch (value)
        {
            case null:
                return [];
            case IDictionary or PSObject:
                var map = new Fields(value);
                return [.. map.Names.Select((name, index) => new SetupRecord(name, map[index]))];
            case IEnumerable and not string:
                throw SetupTimes.IsAList();
            default:
                return [new SetupRecord(null, value)];
        }
    }
}
