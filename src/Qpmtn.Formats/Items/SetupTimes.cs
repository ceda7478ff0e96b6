using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>A setup time as it was given, for one machine or, without a name, for all.</summary>
internal readonly record struct SetupRecord(string? Machine, object? Value);

/// <summary>Reads the values of -SetupTime.</summary>
internal static class SetupTimes
{
    private const string Parameter = "The parameter -SetupTime";
    private const string Remedy =
        "Give a number of time units, a duration such as '30s', or one for each machine by name, "
        + "as in @{ Vpn = '30s' }.";

    /// <summary>The time of each machine, 0 for one that is not named; null if none takes any.</summary>
    public static T[]? ByMachine<T>(
        IReadOnlyList<SetupRecord> records,
        string[] machines,
        int unitSeconds,
        Notation notation
    )
        where T : struct, IScalar<T>
    {
        var values = Read(records, notation);
        var positions = Enumerable.Range(0, machines.Length).ToLookup(index => machines[index], StringComparer.Ordinal);
        var times = new T[machines.Length];
        for (int index = 0; index < records.Count; index++)
        {
            var time = values[index].ToScalar<T>(unitSeconds);
            if (records[index].Machine is not { } name)
            {
                times = [.. Enumerable.Repeat(time, machines.Length)];
            }
            else if (positions.Contains(name))
            {
                foreach (int machine in positions[name])
                {
                    times[machine] = time;
                }
            }
            else
            {
                throw Errors.UnknownMachine(Parameter, name, machines.Distinct());
            }
        }

        return Array.Exists(times, time => time.IsPositive) ? times : null;
    }

    public static InputException IsAList() => new(ErrorId.InvalidSetupTime, $"{Parameter} is a list. {Remedy}");

    private static Quantity[] Read(IReadOnlyList<SetupRecord> records, Notation notation)
    {
        var field = new Field("value", ErrorId.InvalidSetupTime, Remedy, index => Owner(records[index]));
        var column = new QuantityColumn(field, notation);
        foreach (var record in records)
        {
            column.Add(record.Value);
        }

        var values = column.Finish();
        int wrong = Array.FindIndex(values, value => value.Dimension is not (Dimension.Plain or Dimension.Seconds));
        if (wrong >= 0)
        {
            throw Errors.BadValue(field, wrong, records[wrong].Value, "is not a length of time");
        }

        return values;
    }

    private static string Owner(SetupRecord record) =>
        record.Machine is null ? Parameter : $"{Parameter}, for the machine {Printable.Quote(record.Machine)},";
}
