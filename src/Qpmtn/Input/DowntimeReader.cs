using Qpmtn.Core.Model;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Input;

/// <summary>Reads the argument of -Downtime.</summary>
internal static class DowntimeReader
{
    private static readonly string[] Known = ["Machine", "Start", "End", "Days"];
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
            string owner = $"Downtime window {records.Count + 1}";
            Limits.Windows.Check(records.Count + 1);
            var fields = Wrapping.Unwrap(item) is null or string or ValueType
                ? throw TimeErrors.BadDowntime(
                    owner,
                    $"is {Printable.Quote(Wrapping.Unwrap(item))} and not a hashtable or an object"
                )
                : new Fields(item!);
            object? Field(string name) =>
                fields.Names.FindIndex(other => other.Trim().Equals(name, StringComparison.OrdinalIgnoreCase))
                    is >= 0
                        and var index
                    ? fields[index]
                    : null;

            // Leaving out Machine or End means every machine, or for good. A near miss must not be taken for that.
            if (fields.Names.Find(name => IsNearMiss(name, fields)) is { } stray)
            {
                throw TimeErrors.BadDowntime(
                    owner,
                    $"has {Printable.Quote(stray)}, which is not one of Machine, Start, End and Days"
                );
            }

            string[] days = Texts(Field("Days"));
            records.Add(
                new DowntimeRecord(
                    Texts(Field("Machine")),
                    Field("Start"),
                    Field("End"),
                    days.Length == 0 ? null : string.Join(",", days)
                )
            );
        });
        return records;
    }

    private static bool IsNearMiss(string name, Fields fields)
    {
        string key = Header.KeyOf(name);
        var missing = Known.Select(Header.KeyOf).Except(fields.Names.Select(Header.KeyOf)).ToList();
        return missing.Count > 0
            && !Known.Select(Header.KeyOf).Contains(key)
            && (
                LookAlikes.Contains(key)
                || missing.Any(wanted =>
                    key.StartsWith(wanted, StringComparison.Ordinal)
                    || (
                        key.Length > 1
                        && key[0] == wanted[0]
                        && key.Except(wanted).Count() <= 1
                        && wanted.Except(key).Count() <= 1
                    )
                )
            );
    }

    private static string[] Texts(object? value)
    {
        List<string> texts = [];
        Fields.Flatten(value, item =>
            texts.AddRange(
                Wrapping.Unwrap(item) is var plain && QuantityColumn.IsBlank(plain) ? [] : [Printable.Plain(plain)]
            )
        );
        return [.. texts];
    }
}
