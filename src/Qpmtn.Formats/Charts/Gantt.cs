using System.Globalization;
using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Charts;

/// <summary>A segment as drawn, or Count neighbours that are too thin to draw apart and have no one job.</summary>
internal readonly record struct Bar(
    int? Job,
    double Start,
    double End,
    double? Work,
    int Part,
    int PartCount,
    int Count = 1
);

/// <summary>What every Gantt chart shows, whatever it is drawn with.</summary>
internal sealed class Gantt
{
    public Gantt(Plan plan, Clock? clock, CancellationToken stop)
    {
        (Jobs, Machines, Clock, Count) = (plan.Jobs.Names, plan.Machines.Names, clock, plan.Entries.Count);
        Rows = [.. Machines.Select(_ => new List<Bar>())];
        int[] counts = new int[Jobs.Count],
            seen = new int[Jobs.Count];
        plan.Entries.ForEach(entry => counts[entry.Job]++);
        foreach (var (job, machine, start, end, work, _) in Entry.ByStart(plan.Entries))
        {
            stop.ThrowIfCancellationRequested();
            Rows[machine].Add(new Bar(job, start, Math.Max(start, end), work, ++seen[job], counts[job]));
        }

        Makespan = Tally.Makespan(plan.Entries);
        From = Math.Min(0, Rows.Min(row => row.Count == 0 ? 0 : row[0].Start));
        To =
            Rows.Max(row => row.Count == 0 ? From : row.Max(bar => bar.End)) is var last && last - From > 1e-300
                ? last
                : From + 1;
        Utilization = [.. Rows.Select(row => Makespan > 0 ? row.Sum(bar => bar.End - bar.Start) / Makespan : 0)];
        _ = To - From <= double.MaxValue ? clock?.At(To) : throw new OutOfRangeException(Magnitude.Makespan);
    }

    public List<string> Jobs { get; }

    public List<string> Machines { get; }

    public Clock? Clock { get; }

    /// <summary>Each machine's segments, by start.</summary>
    public List<Bar>[] Rows { get; }

    public int Count { get; }

    public double Makespan { get; }

    public double From { get; }

    public double To { get; }

    public double[] Utilization { get; }

    /// <summary>Windows to shade. With no machine they span all rows.</summary>
    public IReadOnlyList<(int? Machine, double Start, double End)> Downtime { get; private set; } = [];

    public string MakespanText =>
        Clock is null ? Figures.Short(Makespan) : Figures.Duration(Makespan * Clock.UnitSeconds);

    public string? Period => Clock is null ? null : $"{When(0)} to {When(Makespan)}";

    public string Counts =>
        $"{Figures.Count(Jobs.Count, "job")}, {Figures.Count(Machines.Count, "machine")}, {Figures.Count(Count - Jobs.Count, "preemption")}";

    /// <summary>A chart with its downtime. A machine that is down for the whole plan has no segments, and gets an empty row.</summary>
    public static Gantt WithDowntime(
        Plan plan,
        IReadOnlyList<DowntimeRecord> records,
        int? unitSeconds,
        Notation notation,
        CancellationToken stop
    )
    {
        var clock = plan.Entries.Count == 0 ? throw ChartErrors.NothingToDraw() : plan.Clock(unitSeconds);
        records.SelectMany(record => record.Machines).ToList().ForEach(name => plan.Machines.Add(name));
        var gantt = new Gantt(plan, clock, stop);
        var downtime = Time.Downtime.Read<Real>(
            records,
            gantt.Machines,
            new TimeFrame(clock?.UnitSeconds ?? unitSeconds ?? 1, clock),
            notation
        );
        gantt.Downtime =
        [
            .. downtime
                .Once.Concat(downtime.RecurringUntil(gantt.To))
                .Select(window =>
                    (
                        window.Machine,
                        Start: Math.Max(window.Start.ToDouble(), gantt.From),
                        End: Math.Min(window.End?.ToDouble() ?? gantt.To, gantt.To)
                    )
                )
                .Where(window => window.Start < window.End),
        ];
        return gantt;
    }

    public string When(double time) =>
        Clock?.At(time).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture) ?? Figures.Short(time);

    /// <summary>The rows with each run of bars that are shorter than a time merged into one.</summary>
    public List<Bar>[] Merged(double shortest) => Array.ConvertAll(Rows, row =>
        {
            List<Bar> merged = [];
            bool open = false;
            foreach (var bar in row)
            {
                bool thin = bar.End - bar.Start < shortest;
                if (thin && open && bar.Start - merged[^1].End < shortest && merged[^1] is var block)
                {
                    merged[^1] = new Bar(
                        null,
                        block.Start,
                        Math.Max(block.End, bar.End),
                        block.Work + bar.Work,
                        0,
                        0,
                        block.Count + 1
                    );
                }
                else
                {
                    merged.Add(bar);
                }

                open = thin;
            }

            return merged;
        });
}
