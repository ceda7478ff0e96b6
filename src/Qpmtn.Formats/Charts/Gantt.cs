using System.Globalization;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Charts;

/// <summary>What every Gantt chart shows, whatever it is drawn with. Rows has each machine's bars, by start.</summary>
internal sealed record Gantt(ShortNames Jobs, ShortNames Machines, List<Bar>[] Rows, Scale Scale, Clock? Clock)
{
    /// <summary>The shortest axis that can still be divided into pixels.</summary>
    public const double MinAxisLength = 1e-300;

    /// <summary>On an axis of fewer seconds than this, clock times have their milliseconds.</summary>
    private const double BriefSeconds = 60;

    public int Count => Rows.Sum(row => row.Count);

    public int Preemptions => Count - Jobs.Count;

    /// <summary>How many machines the rows belong to. One with several slots has a row for each.</summary>
    public int HostCount { get; init; }

    /// <summary>When a plan or a run begins, and when its last bar ends.</summary>
    public (double Start, double End) Span { get; init; }

    /// <summary>The ends of the axis.</summary>
    public double From { get; init; }

    public double To { get; init; }

    public IReadOnlyList<Shade> Downtime { get; init; } = [];

    /// <summary>By time, and including those that lie off the axis.</summary>
    public IReadOnlyList<Deadline> Deadlines { get; init; } = [];

    /// <summary>How the segments ended, if they are the results of a run.</summary>
    public Outcomes? Outcomes { get; init; }

    /// <summary>The plan to set beside a run.</summary>
    public Gantt? Planned { get; init; }

    public string LengthName => Outcomes is null ? "Makespan" : "Ran for";

    public string LengthText => Scale.Time(Length);

    public string? Period => Clock is null ? null : $"{When(Span.Start)} to {When(Span.End)}";

    public bool HasSlots => Machines.Count > HostCount;

    public string MachineCounts =>
        Figures.Count(HostCount, "machine") + (HasSlots ? $" with {Figures.Count(Machines.Count, "slot")}" : "");

    public string PlanCounts =>
        $"{Figures.Count(Jobs.Count, "job")}, {MachineCounts}, {Figures.Count(Preemptions, "preemption")}";

    public bool HasFailures => Rows.Any(row => row.Exists(bar => bar.Failures > 0));

    /// <summary>The span, less the time between the runs of one journal.</summary>
    private double Length => Span.End - Span.Start - (Outcomes?.PausedTime ?? 0);

    public static Gantt Of(Plan plan, Clock? clock, CancellationToken stop) =>
        GanttReader.Read(plan, new ChartOptions { Clock = clock }, stop);

    /// <summary>Time spent on a call that failed is lost, and does not count.</summary>
    public double Utilization(int machine) =>
        Length > 0 ? Rows[machine].Where(bar => bar.Failures == 0).Sum(bar => bar.Length) / Length : 0;

    public bool Shows(double time) => time >= From && time <= To;

    public string When(double time)
    {
        if (Clock is null)
        {
            return Scale.Time(time);
        }

        bool isBrief = (To - From) * Clock.UnitSeconds < BriefSeconds;
        string format = isBrief ? "yyyy-MM-dd HH:mm:ss.FFF" : "yyyy-MM-dd HH:mm:ss";
        return Clock.At(time).ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>The rows with each run of bars that are shorter than a time merged into one.</summary>
    public List<Bar>[] Merged(double shortest) => Array.ConvertAll(Rows, row => Bar.Merge(row, shortest));
}
