using Qpmtn.Core.Model;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Input;

/// <summary>Reads the argument of -Downtime.</summary>
internal static class DowntimeReader
{
    private static readonly string[] Known = ["machine", "start", "end", "days"];
    private static readonly string[] LookAlikes =
    [
        "machines",
        "machinename",
        "host",
        "hostname",
        "server",
        "computername",
        "day",
        "starttime",
        "endtime",
        "from",
        "to",
        "until",
        "stop",
        "finish",
        "duration",
    ];

    public static List<DowntimeRecord> Read(object? argument)
    {
        List<DowntimeRecord> records = [];
        Fields.Flatten(argument ?? Array.Empty<object>(), item =>
        {
            Limits.Windows.Check(records.Count + 1);
            records.Add(ReadWindow(Downtime.Owner(records.Count), item));
        });
        return records;
    }

    private static DowntimeRecord ReadWindow(string owner, object? item)
    {
        object? value = Wrapping.Unwrap(item);
        if (value is null or string or ValueType)
        {
            throw TimeErrors.BadDowntime(owner, $"is {Printable.Quote(value)} and not a hashtable or an object");
        }

        // Leaving out Machine or End means every machine, or no end. A near miss must not be taken for that.
        var fields = new Fields(item!);
        if (NearMiss(fields.Names) is { } unknown)
        {
            throw TimeErrors.BadDowntime(
                owner,
                $"has {Printable.Quote(unknown)}, which is not one of Machine, Start, End and Days"
            );
        }

        string[] days = Texts(Field(fields, "Days"));
        return new DowntimeRecord(
            Texts(Field(fields, "Machine")),
            Field(fields, "Start"),
            Field(fields, "End"),
            days.Length == 0 ? null : string.Join(",", days)
        );
    }

    private static object? Field(Fields fields, string name)
    {
        int index = fields.Names.FindIndex(other => other.Trim().Equals(name, StringComparison.OrdinalIgnoreCase));
        return index < 0 ? null : fields[index];
    }

    private static string? NearMiss(List<string> names)
    {
        string[] missing = [.. Known.Except(names.Select(Header.KeyOf))];
        if (missing.Length == 0)
        {
            return null;
        }

        bool IsNearMiss(string key) =>
            !Known.Contains(key) && (LookAlikes.Contains(key) || missing.Any(wanted => Resembles(key, wanted)));

        return names.Find(name => IsNearMiss(Header.KeyOf(name)));
    }

    private static bool Resembles(string key, string wanted)
    {
        if (key.StartsWith(wanted, StringComparison.Ordinal))
        {
            return true;
        }

        bool startsAlike = key.Length > 1 && key[0] == wanted[0];
        return startsAlike && key.Except(wanted).Count() <= 1 && wanted.Except(key).Count() <= 1;
    }

    private static string[] Texts(object? value)
    {
        List<object?> items = [];
        Fields.Flatten(value, item => items.Add(Wrapping.Unwrap(item)));
        return [.. items.Where(item => !QuantityColumn.IsBlank(item)).Select(Printable.Plain)];
    }
}
