using System.Globalization;
using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Charts;

/// <summary>What every Gantt chart shows, whatever it is drawn with. Rows has each machine's bars, by start.</summary>
internal sealed record Gantt(List<string> Jobs, List<string> Machines, List<Bar>[] Rows, Clock? Clock)
{
    /// <summary>The shortest axis that can still be divided into pixels.</summary>
    public const double ShortestAxis = 1e-300;

    public Gantt(Plan plan, Clock? clock, CancellationToken stop)
        : this(Of(plan, clock, stop)) { }

    public int Count => Rows.Sum(row => row.Count);

    public int Preemptions => Count - Jobs.Count;

    public double Makespan { get; private init; }

    public double From { get; private init; }

    public double To { get; private init; }

    public IReadOnlyList<Shade> Downtime { get; private init; } = [];

    public string MakespanText =>
        Clock is null ? Figures.Short(Makespan) : Figures.Duration(Makespan * Clock.UnitSeconds);

    public string? Period => Clock is null ? null : $"{When(0)} to {When(Makespan)}";

    public string Counts =>
        string.Join(
            ", ",
            Figures.Count(Jobs.Count, "job"),
            Figures.Count(Machines.Count, "machine"),
            Figures.Count(Preemptions, "preemption")
        );

    public static Gantt Of(Plan plan, Clock? clock, CancellationToken stop)
    {
        var rows = RowsOf(plan, stop);
        var (from, to) = AxisOf(rows);

        // The clock refuses a time that has no date.
        clock?.At(to);
        return new Gantt(plan.Jobs.Names, plan.Machines.Names, rows, clock)
        {
            Makespan = Tally.Makespan(plan.Entries),
            From = from,
            To = to,
        };
    }

    /// <summary>A machine that is down for the whole plan has no segments, and gets an empty row.</summary>
    public static Gantt WithDowntime(
        Plan plan,
        IReadOnlyList<DowntimeRecord> records,
        int? unitSeconds,
        Notation notation,
        CancellationToken stop
    )
    {
        if (plan.Entries.Count == 0)
        {
            throw ChartErrors.NothingToDraw();
        }

        var clock = plan.Clock(unitSeconds);
        foreach (string machine in records.SelectMany(record => record.Machines))
        {
            plan.Machines.Add(machine);
        }

        var gantt = Of(plan, clock, stop);
        var frame = new TimeFrame(clock?.UnitSeconds ?? unitSeconds ?? 1, clock);
        var downtime = Time.Downtime.Read<Real>(records, gantt.Machines, frame, notation);
        var shades = downtime
            .Once.Concat(downtime.RecurringUntil(gantt.To))
            .Select(window => gantt.Clipped(window.Machine, window.Start.ToDouble(), window.End?.ToDouble()))
            .Where(shade => shade.Start < shade.End);
        return gantt with { Downtime = [.. shades] };
    }

    public double Utilization(int machine) => Makespan > 0 ? Rows[machine].Sum(bar => bar.Length) / Makespan : 0;

    public string When(double time) =>
        Clock?.At(time).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture) ?? Figures.Short(time);

    /// <summary>The rows with each run of bars that are shorter than a time merged into one.</summary>
    public List<Bar>[] Merged(double shortest) => Array.ConvertAll(Rows, row => Bar.Merge(row, shortest));

    private static List<Bar>[] RowsOf(Plan plan, CancellationToken stop)
    {
        int[] partCounts = new int[plan.Jobs.Names.Count];
        foreach (var entry in plan.Entries)
        {
            partCounts[entry.Job]++;
        }

        List<Bar>[] rows = [.. plan.Machines.Names.Select(_ => new List<Bar>())];
        int[] partsSeen = new int[partCounts.Length];
        foreach (var entry in Entry.ByStart(plan.Entries))
        {
            stop.ThrowIfCancellationRequested();
            int part = ++partsSeen[entry.Job];
            double end = Math.Max(entry.Start, entry.End);
            rows[entry.Machine].Add(new Bar(entry.Job, entry.Start, end, entry.Work, part, partCounts[entry.Job]));
        }

        return rows;
    }

    private static (double From, double To) AxisOf(List<Bar>[] rows)
    {
        var bars = rows.SelectMany(row => row);
        double from = Math.Min(0, bars.Min(bar => bar.Start));
        double to = bars.Max(bar => bar.End);
        if (to - from > double.MaxValue)
        {
            throw new OutOfRangeException(Magnitude.Makespan);
        }

        return to - from > ShortestAxis ? (from, to) : (from, from + 1);
    }

    private Shade Clipped(int? machine, double start, double? end) =>
        new(machine, Math.Max(start, From), Math.Min(end ?? To, To));
}
