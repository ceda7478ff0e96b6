using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Time;

/// <summary>One downtime window as the user gave it. With no machines it is for all of them.</summary>
internal sealed record DowntimeRecord(string[] Machines, object? Start, object? End, string? Days);

internal static class Downtime
{
    public static Downtime<T> Read<T>(
        IReadOnlyList<DowntimeRecord> records,
        IReadOnlyList<string> machines,
        TimeFrame frame,
        Notation notation
    )
        where T : struct, IScalar<T> => new(records, machines, frame, notation);
}

/// <summary>Downtime windows, checked against the machines and put in a plan's time units.</summary>
internal sealed class Downtime<T>
    where T : struct, IScalar<T>
{
    private readonly List<Window<T>> _once = [];
    private readonly List<(int? Machine, TimeSpan Start, TimeSpan End, HashSet<DayOfWeek> Days)> _weekly = [];
    private readonly TimeFrame _frame;

    public Downtime(
        IReadOnlyList<DowntimeRecord> records,
        IReadOnlyList<string> machines,
        TimeFrame frame,
        Notation notation
    )
    {
        _frame = frame;

        // Starts and ends were written by the same hand, so they are one column: the start of record i at 2i, its end next.
        var column = new MomentColumn("time", ErrorId.InvalidDowntime, index => Owner(index / 2), notation);
        for (int index = 0; index < records.Count; index++)
        {
            if (records[index].Days is null)
            {
                column.Set(
                    2 * index,
                    QuantityColumn.IsBlank(records[index].Start)
                        ? throw TimeErrors.BadDowntime(Owner(index), "has no Start")
                        : records[index].Start
                );
                column.Set((2 * index) + 1, records[index].End);
            }
        }

        var times = column.ToTimes<T>(2 * records.Count, frame);
        var positions = machines
            .Select((name, position) => (name, position))
            .ToDictionary(pair => pair.name, pair => (int?)pair.position, StringComparer.Ordinal);
        for (int index = 0; index < records.Count; index++)
        {
            var record = records[index];
            foreach (
                int? machine in record
                    .Machines.Select(name =>
                        positions.TryGetValue(name, out int? known)
                            ? known
                            : throw Errors.UnknownMachine(Owner(index), name, machines)
                    )
                    .DefaultIfEmpty()
            )
            {
                Add(Owner(index), record, machine, times[2 * index], times[(2 * index) + 1]);
            }
        }
    }

    public IReadOnlyList<Window<T>> Once => _once;

    public bool Recurs => _weekly.Count > 0;

    /// <summary>The recurring windows that begin before a time. They follow the clock on the wall.</summary>
    public IEnumerable<Window<T>> RecurringUntil(double horizon)
    {
        if (!Recurs)
        {
            yield break;
        }

        var clock = _frame.Clock!;
        double weeks = horizon * clock.UnitSeconds / (7 * 86_400);
        Limits.Windows.Check(
            _once.Count + (long)Math.Min(weeks * _weekly.Sum(window => window.Days.Count), long.MaxValue / 2)
        );
        T Time(DateTime wall, bool last) =>
            Quantity.Of(clock.WhenWallReads(wall, last) - clock.StartUtc).ToScalar<T>(clock.UnitSeconds);
        for (
            DateTime day = clock.At(0).Date.AddDays(-1), lastDay = clock.At(horizon).Date;
            day <= lastDay;
            day = day.AddDays(1)
        )
        {
            foreach (var (machine, start, end, _) in _weekly.Where(window => window.Days.Contains(day.DayOfWeek)))
            {
                yield return new Window<T>(machine, Time(day + start, last: false), Time(day + end, last: true));
            }
        }
    }

    private static string Owner(int index) => $"Downtime window {index + 1}";

    private static TimeSpan TimeOfDay(string owner, object? value) =>
        (
            value switch
            {
                string text => DateText.ReadTimeOfDay(text),
                TimeSpan time when time >= TimeSpan.Zero && time <= TimeSpan.FromDays(1) => time,
                DateTime date => date.TimeOfDay,
                _ => null,
            }
        )
        ?? throw TimeErrors.BadDowntime(
            owner,
            $"has Days, so it needs times of day, and {Printable.Quote(value)} is none"
        );

    private void Add(string owner, DowntimeRecord record, int? machine, T? start, T? end)
    {
        Limits.Windows.Check(_once.Count + _weekly.Count + 1);
        if (record.Days is null)
        {
            _once.Add(
                end is { } time && time < start!.Value
                    ? throw TimeErrors.BadDowntime(
                        owner,
                        $"ends at {Printable.Quote(record.End)}, before its start at {Printable.Quote(record.Start)}"
                    )
                    : new Window<T>(machine, start!.Value, end)
            );
            return;
        }

        var days = DayList.Read(record.Days)
            ?? throw TimeErrors.BadDowntime(
                owner,
                $"has the days {Printable.Quote(record.Days)}, which are not Daily or English day names"
            );
        bool allDay = QuantityColumn.IsBlank(record.Start) && QuantityColumn.IsBlank(record.End);
        var (from, to) = allDay
            ? (TimeSpan.Zero, TimeSpan.Zero)
            : (TimeOfDay(owner, record.Start), TimeOfDay(owner, record.End));
        _weekly.Add(
            _frame.Clock is null
                ? throw TimeErrors.RecurrenceNeedsStartTime(owner, record.Days)
                : (machine, from, to > from ? to : to + TimeSpan.FromDays(1), days)
        );
    }
}
