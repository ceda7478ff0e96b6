using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Time;

/// <summary>One downtime window as the user gave it. With no machines it is for all of them.</summary>
internal sealed record DowntimeRecord(string[] Machines, object? Start, object? End, string? Days);

/// <summary>A window that comes back on some days of each week. It may end on the day after its start.</summary>
internal sealed record WeeklyWindow(int? Machine, TimeSpan Start, TimeSpan End, HashSet<DayOfWeek> Days);

/// <summary>Checks downtime windows against the machines, and puts them in a plan's time units.</summary>
internal static class Downtime
{
    public static Downtime<T> Read<T>(
        IReadOnlyList<DowntimeRecord> records,
        IReadOnlyList<string> machines,
        TimeFrame frame,
        Notation notation
    )
        where T : struct, IScalar<T>
    {
        var times = StartsAndEnds(records, notation).ToTimes<T>(2 * records.Count, frame);
        var positions = Enumerable.Range(0, machines.Count).ToLookup(index => machines[index], StringComparer.Ordinal);
        List<Window<T>> once = [];
        List<WeeklyWindow> weekly = [];
        for (int index = 0; index < records.Count; index++)
        {
            var record = records[index];
            string owner = Owner(index);
            foreach (int? machine in MachinesOf(owner, record, positions))
            {
                Limits.Windows.Check(once.Count + weekly.Count + 1);
                if (record.Days is null)
                {
                    once.Add(
                        Checked(owner, record, new Window<T>(machine, times[2 * index]!.Value, times[(2 * index) + 1]))
                    );
                }
                else
                {
                    weekly.Add(ReadWeekly(owner, record, machine, frame));
                }
            }
        }

        return new Downtime<T>(once, weekly, frame);
    }

    public static string Owner(int index) => $"Downtime window {index + 1}";

    /// <summary>
    /// Starts and ends were written by the same hand, so they are one column: the start of record i at 2i, its end
    /// next.
    /// </summary>
    private static MomentColumn StartsAndEnds(IReadOnlyList<DowntimeRecord> records, Notation notation)
    {
        var column = new MomentColumn("time", ErrorId.InvalidDowntime, index => Owner(index / 2), notation)
        {
            HoldsPairs = true,
        };
        for (int index = 0; index < records.Count; index++)
        {
            var record = records[index];
            if (record.Days is not null)
            {
                continue;
            }

            if (QuantityColumn.IsBlank(record.Start))
            {
                throw TimeErrors.BadDowntime(Owner(index), "has no Start");
            }

            column.Set(2 * index, record.Start);
            column.Set((2 * index) + 1, record.End);
        }

        return column;
    }

    /// <summary>The positions of a record's machines, with all their slots, or one null for all machines.</summary>
    private static IEnumerable<int?> MachinesOf(string owner, DowntimeRecord record, ILookup<string, int> positions)
    {
        if (record.Machines.Length == 0)
        {
            yield return null;
        }

        foreach (string name in record.Machines)
        {
            if (!positions.Contains(name))
            {
                throw Errors.UnknownMachine(owner, name, positions.Select(slots => slots.Key));
            }

            foreach (int position in positions[name])
            {
                yield return position;
            }
        }
    }

    private static Window<T> Checked<T>(string owner, DowntimeRecord record, Window<T> window)
        where T : struct, IScalar<T>
    {
        if (window.End is { } end && end < window.Start)
        {
            throw TimeErrors.BadDowntime(
                owner,
                $"ends at {Printable.Quote(record.End)}, before its start at {Printable.Quote(record.Start)}"
            );
        }

        return window;
    }

    private static WeeklyWindow ReadWeekly(string owner, DowntimeRecord record, int? machine, TimeFrame frame)
    {
        if (DayList.Read(record.Days!) is not { } days)
        {
            throw TimeErrors.BadDowntime(
                owner,
                $"has the days {Printable.Quote(record.Days)}, which are not Daily or English day names"
            );
        }

        var start = TimeSpan.Zero;
        var end = TimeSpan.Zero;
        bool allDay = QuantityColumn.IsBlank(record.Start) && QuantityColumn.IsBlank(record.End);
        if (!allDay)
        {
            start = TimeOfDay(owner, record.Start);
            end = TimeOfDay(owner, record.End);
        }

        if (frame.Clock is null)
        {
            throw TimeErrors.RecurrenceNeedsStartTime(owner, record.Days!);
        }

        if (end <= start)
        {
            end += TimeSpan.FromDays(1);
        }

        return new WeeklyWindow(machine, start, end, days);
    }

    private static TimeSpan TimeOfDay(string owner, object? value) =>
        value switch
        {
            string text when (DateText.ReadTimeOfDay(text) ?? DateText.ReadMarkedTimeOfDay(text)) is { } time => time,
            TimeSpan time when time >= TimeSpan.Zero && time <= TimeSpan.FromDays(1) => time,
            DateTime date => date.TimeOfDay,
            _ => throw TimeErrors.BadDowntime(
                owner,
                $"has Days, so it needs times of day, and {Printable.Quote(value)} is not one"
            ),
        };
}

/// <summary>Downtime windows in a plan's time units.</summary>
internal sealed class Downtime<T>(List<Window<T>> once, List<WeeklyWindow> weekly, TimeFrame frame)
    where T : struct, IScalar<T>
{
    private const int SecondsInWeek = 7 * 86_400;

    public IReadOnlyList<Window<T>> Once => once;

    public bool Recurs => weekly.Count > 0;

    /// <summary>The recurring windows that begin before a time. They follow the clock on the wall.</summary>
    public IEnumerable<Window<T>> RecurringUntil(double horizon)
    {
        if (!Recurs)
        {
            yield break;
        }

        var clock = frame.Clock!;
        double weeks = horizon * clock.UnitSeconds / SecondsInWeek;
        double recurring = weeks * weekly.Sum(window => window.Days.Count);
        Limits.Windows.Check(once.Count + (long)Math.Min(recurring, long.MaxValue / 2));

        T Time(DateTime wall, bool last) =>
            Quantity.Of(clock.WhenWallReads(wall, last) - clock.StartUtc).ToScalar<T>(clock.UnitSeconds);

        var firstDay = clock.At(0).Date.AddDays(-1);
        var lastDay = clock.At(horizon).Date;
        for (var day = firstDay; day <= lastDay; day = day.AddDays(1))
        {
            foreach (var (machine, start, end, _) in weekly.Where(window => window.Days.Contains(day.DayOfWeek)))
            {
                yield return new Window<T>(machine, Time(day + start, last: false), Time(day + end, last: true));
            }
        }
    }
}
