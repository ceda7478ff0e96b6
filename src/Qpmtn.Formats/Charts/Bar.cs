using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;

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
)
{
    public double Length => End - Start;

    /// <summary>How many of its segments failed in a run.</summary>
    public int Failures { get; init; }

    public static int ByTime(Bar first, Bar second) =>
        (first.Start, first.End, first.Job, first.Part).CompareTo((second.Start, second.End, second.Job, second.Part));

    /// <summary>A row with each run of bars that are shorter than a time merged into one.</summary>
    public static List<Bar> Merge(List<Bar> row, double shortest)
    {
        List<Bar> merged = [];
        bool afterThin = false;
        foreach (var bar in row)
        {
            bool thin = bar.Length < shortest;
            if (thin && afterThin && bar.Start - merged[^1].End < shortest)
            {
                merged[^1] = merged[^1].JoinedWith(bar);
            }
            else
            {
                merged.Add(bar);
            }

            afterThin = thin;
        }

        return merged;
    }

    /// <summary>This bar of a plan as it turned out; null if it never ran.</summary>
    public Bar? AsRun(Result result, bool atRealTimes)
    {
        var bar = this with { Failures = result.Status == Status.Failed ? 1 : 0 };
        return result switch
        {
            { Status: Status.Skipped } => null,
            { Start: { } start, End: { } end } => bar with { Start = start, End = Math.Max(start, end) },
            _ when atRealTimes => null,
            _ => bar,
        };
    }

    private Bar JoinedWith(Bar next) =>
        new(Job: null, Start, Math.Max(End, next.End), Work + next.Work, Part: 0, PartCount: 0, Count + 1)
        {
            Failures = Failures + next.Failures,
        };
}

/// <summary>A window of downtime as drawn. With no machine it spans all rows.</summary>
internal readonly record struct Shade(int? Machine, double Start, double End);

/// <summary>A job's deadline, and the row in which it is marked.</summary>
internal readonly record struct Deadline(int Job, int Machine, double At, bool IsMissed);
