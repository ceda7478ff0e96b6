using System.Globalization;
using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Charts;

/// <summary>What a user may say about a chart beyond its segments, and the warnings that reading them brings.</summary>
internal sealed record ChartOptions
{
    public Clock? Clock { get; init; }

    public int? UnitSeconds { get; init; }

    public CultureInfo? Culture { get; init; }

    public IReadOnlyList<DowntimeRecord> Downtime { get; init; } = [];

    /// <summary>Whether a run is to have its plan beside it.</summary>
    public bool WithPlan { get; init; }

    public List<string> Warnings { get; } = [];
}

/// <summary>
/// Works out what a Gantt chart shows: a plan's segments at their times, or a run's at the real ones.
/// </summary>
internal sealed class GanttReader(Plan plan, ChartOptions options, Notation notation, CancellationToken stop)
{
    /// <summary>A plan and its run share an axis if each takes at least this much of it.</summary>
    private const double MinShareOfAxis = 0.2;

    /// <summary>The axis grows to at most this many times its length, to show a deadline or the plan's start.</summary>
    private const double MaxStretch = 2;

    /// <summary>Room after the last deadline, as a share of the axis.</summary>
    private const double RoomForMark = 0.01;

    private Dictionary<string, double> _deadlines = [];

    public static Gantt Read(Plan source, ChartOptions options, CancellationToken stop)
    {
        if (source.Entries.Count == 0)
        {
            throw ChartErrors.NothingToDraw();
        }

        // A machine that is down for the whole plan has no segments, and gets an empty row.
        foreach (string machine in options.Downtime.SelectMany(record => record.Machines))
        {
            if (!source.Machines.Contains(machine))
            {
                source.Machines.Add(machine);
            }
        }

        var notation = new Notation(options.Culture);
        var gantt = new GanttReader(ChartOrder.Of(source), options, notation, stop).Chart(source);
        options.Warnings.AddRange(notation.Warnings.Take().Distinct());
        return gantt;
    }

    private static TimeFrame FrameOf(Gantt gantt) => new(gantt.Scale.UnitSeconds ?? 1, gantt.Clock);

    private static bool CanShareAxis(Gantt first, Gantt second)
    {
        double both = Math.Max(first.To, second.To) - Math.Min(first.From, second.From);
        return Math.Min(first.To - first.From, second.To - second.From) >= MinShareOfAxis * both;
    }

    /// <summary>A run that began long after its plan's start is shown from its own.</summary>
    private static Gantt WithAxis(Gantt gantt)
    {
        double first = gantt.Rows.Where(row => row.Count > 0).Select(row => row[0].Start).DefaultIfEmpty().Min();
        var (start, end) = gantt.Span;
        double from = end <= MaxStretch * (end - start) ? Math.Min(0, first) : start;
        double reach = from + (MaxStretch * (end - from));
        double lastDeadline = gantt.Deadlines.Select(mark => mark.At).Where(at => at <= reach).LastOrDefault();
        double to = lastDeadline > end ? lastDeadline + (RoomForMark * (lastDeadline - from)) : end;
        if (to - from > double.MaxValue)
        {
            throw new OutOfRangeException(Magnitude.Makespan);
        }

        return gantt with
        {
            From = from,
            To = to - from > Gantt.MinAxisLength ? to : from + Math.Max(1, Math.Abs(from) * Tolerance.Promised),
        };
    }

    private Gantt Chart(Plan source)
    {
        var clock = options.Clock ?? source.Clock(options.UnitSeconds);
        var scale = source.Units with
        {
            UnitSeconds = clock?.UnitSeconds ?? options.UnitSeconds ?? source.Units.UnitSeconds,
        };
        var jobs = new ShortNames(plan.Jobs.Names, arePaths: true);
        string[] rowNames = [.. Enumerable.Range(0, plan.Machines.Count).Select(plan.Machines.Label)];
        var blank = new Gantt(jobs, new ShortNames(rowNames, arePaths: false), [], scale, clock)
        {
            HostCount = plan.Machines.HostCount,
        };
        if (source.Run(options.UnitSeconds, options.Culture) is not { } run)
        {
            ReadDeadlines(source, FrameOf(blank));
            return Shaded(OfPlan(blank), FrameOf(blank));
        }

        if (run.DateWarning is not null)
        {
            options.Warnings.Add(run.DateWarning);
        }

        var frame = new TimeFrame(run.UnitSeconds, run.Clock);
        ReadDeadlines(source, frame);
        var real = OfRun(blank, run, source.JobCountOfRun);
        if (!options.WithPlan || !run.FollowsPlan)
        {
            return Shaded(real, frame);
        }

        return Beside(real, OfPlan(blank), frame);
    }

    private Gantt Beside(Gantt real, Gantt planned, TimeFrame frame)
    {
        if (CanShareAxis(real, planned))
        {
            real = real with { From = Math.Min(real.From, planned.From), To = Math.Max(real.To, planned.To) };
            planned = planned with { From = real.From, To = real.To, Scale = real.Scale, Clock = real.Clock };
        }

        return Shaded(real, frame) with
        {
            Planned = Shaded(planned, frame),
        };
    }

    private void ReadDeadlines(Plan source, TimeFrame frame) =>
        _deadlines = source
            .Deadlines(frame, notation, options.Warnings.Add)
            .ToDictionary(deadline => source.Jobs.Names[deadline.Key], deadline => deadline.Value);

    private Gantt OfPlan(Gantt blank)
    {
        Bar?[] bars = [.. PlannedBars().Select(bar => (Bar?)bar)];
        double makespan = Math.Max(Tally.Makespan(plan.Entries), bars.Max(bar => bar!.Value.End));
        var deadlines = Deadlines(bars, slack: Tolerance.Promised * makespan);
        return WithAxis(blank with { Rows = RowsOf(bars), Span = (0, makespan), Deadlines = deadlines });
    }

    private Gantt OfRun(Gantt blank, Run run, int? jobCount)
    {
        bool haveRealTimes = run.Results.Any(result => result.Start is not null);
        var outcomes = new Outcomes(plan.Machines.Count)
        {
            HaveRealTimes = haveRealTimes,
            IsCompleted = JobCompletion.ByJob(plan.Entries, blank.Jobs.Count, run),
            JobCount = Math.Max(blank.Jobs.Count, jobCount ?? 0),
            MayLackJobs = !run.FollowsPlan && jobCount is null,
            LacksEarlierRuns = run.LacksEarlierRuns,
        };
        Bar?[] bars = [.. PlannedBars().Zip(run.Results, (bar, result) => bar.AsRun(result, haveRealTimes))];
        for (int index = 0; index < bars.Length; index++)
        {
            outcomes.Add(plan.Entries[index].Machine, run.Results[index].Status);
            if (bars[index] is null)
            {
                outcomes.NotDrawn.Add(plan.Entries[index].Job);
            }
        }

        var real = blank with
        {
            Rows = RowsOf(bars),
            Span = (bars.Min(bar => bar?.Start) ?? 0, bars.Max(bar => bar?.End) ?? 0),
            Deadlines = Deadlines(bars, slack: run.Lateness),
            Outcomes = outcomes,
        };
        if (haveRealTimes)
        {
            outcomes.PausedTime = run.Pauses.Within(real.Span.Start, real.Span.End);
            real = real with { Scale = real.Scale with { UnitSeconds = run.UnitSeconds }, Clock = run.Clock };
        }

        return WithAxis(real);
    }

    /// <summary>A bar for each entry, numbered among its job's parts by start.</summary>
    private Bar[] PlannedBars()
    {
        var entries = plan.Entries;
        int[] partCounts = new int[plan.Jobs.Names.Count];
        foreach (var entry in entries)
        {
            partCounts[entry.Job]++;
        }

        var bars = new Bar[entries.Count];
        int[] partsSeen = new int[partCounts.Length];
        foreach (int index in Enumerable.Range(0, entries.Count).OrderBy(index => entries[index].Start))
        {
            stop.ThrowIfCancellationRequested();
            var entry = entries[index];
            int part = ++partsSeen[entry.Job];
            double end = Math.Max(entry.Start, entry.End);
            bars[index] = new Bar(entry.Job, entry.Start, end, entry.Work, part, partCounts[entry.Job]);
        }

        return bars;
    }

    private List<Bar>[] RowsOf(Bar?[] bars)
    {
        List<Bar>[] rows = [.. plan.Machines.Names.Select(_ => new List<Bar>())];
        for (int index = 0; index < bars.Length; index++)
        {
            if (bars[index] is { } bar)
            {
                rows[plan.Entries[index].Machine].Add(bar);
            }
        }

        Array.ForEach(rows, row => row.Sort(Bar.ByTime));
        return rows;
    }

    /// <summary>A deadline stands in the row of its job's last part. It is missed if any part ends after it.</summary>
    private List<Deadline> Deadlines(Bar?[] bars, double slack)
    {
        var entries = plan.Entries;
        var names = plan.Jobs.Names;
        var bound = Enumerable
            .Range(0, entries.Count)
            .Where(index => _deadlines.ContainsKey(names[entries[index].Job]));
        List<Deadline> deadlines = [];
        foreach (var parts in bound.GroupBy(index => entries[index].Job))
        {
            double at = _deadlines[names[parts.Key]];
            var last = entries[parts.OrderBy(index => entries[index].End).Last()];
            bool isMissed = parts.Any(index => bars[index]?.End > at + slack);
            deadlines.Add(new Deadline(parts.Key, last.Machine, at, isMissed));
        }

        return [.. deadlines.OrderBy(deadline => deadline.At).ThenBy(deadline => deadline.Job)];
    }

    private Gantt Shaded(Gantt gantt, TimeFrame frame)
    {
        // The clock refuses a time that has no date.
        gantt.Clock?.At(gantt.To);

        Shade Clipped(int? machine, double start, double? end) =>
            new(machine, Math.Max(start, gantt.From), Math.Min(end ?? gantt.To, gantt.To));

        var downtime = Downtime.Read<Real>(options.Downtime, plan.Machines.Names, frame, notation);
        var shades = downtime
            .Once.Concat(downtime.RecurringUntil(gantt.To))
            .Select(window => Clipped(window.Machine, window.Start.ToDouble(), window.End?.ToDouble()))
            .Where(shade => shade.Start < shade.End);
        return gantt with { Downtime = [.. shades] };
    }
}
