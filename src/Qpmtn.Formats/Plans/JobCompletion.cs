using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Formats.Plans;

/// <summary>
/// Decides from results alone which jobs were completed. A job is complete if the range that holds its end succeeded,
/// and successes cover every range that failed or was skipped. Ranges that ran in any order must also leave no gap.
/// </summary>
internal static class JobCompletion
{
    public static bool[] ByJob(IReadOnlyList<Entry> entries, int jobCount, Run run)
    {
        bool[] isCompleted = new bool[jobCount];
        var calls = entries.Select((entry, index) => new Call(entry, run.Results[index], run.Positions[index]));
        bool lacksEarlierRuns = run.LacksEarlierRuns;
        foreach (var job in calls.GroupBy(call => call.Entry.Job))
        {
            isCompleted[job.Key] = IsCompleted([.. job], lacksEarlierRuns);
        }

        return isCompleted;
    }

    private static bool IsCompleted(List<Call> calls, bool lacksEarlierRuns)
    {
        if (!calls.Exists(call => call.Succeeded && call.Position.IsLast))
        {
            return false;
        }

        var done = Joined(calls.Where(call => call.Succeeded).Select(call => call.Range).OfType<WorkRange>());
        bool IsDone(Call call) => call.Succeeded || (call.Range is { } range && done.Exists(range.IsWithin));
        if (!calls.TrueForAll(IsDone))
        {
            return false;
        }

        // An interrupted call has no result. In order, nothing runs after it; in any order, it leaves a gap.
        if (lacksEarlierRuns || !calls.Exists(call => call.Result.IsUnordered))
        {
            return true;
        }

        return done is [var all] && (all.Start == 0 || calls.Exists(call => call.Position.IsFirst));
    }

    private static List<WorkRange> Joined(IEnumerable<WorkRange> ranges)
    {
        List<WorkRange> joined = [];
        foreach (var range in ranges.OrderBy(range => range.Start))
        {
            if (joined is [.., var last] && IsAtMost(range.Start, last.End))
            {
                joined[^1] = last with { End = Math.Max(last.End, range.End) };
            }
            else
            {
                joined.Add(range);
            }
        }

        return joined;
    }

    private static bool IsAtMost(double offset, double limit) => offset - limit <= Tolerance.Noise * Math.Abs(limit);

    private sealed record WorkRange(double Start, double End)
    {
        public bool IsWithin(WorkRange other) => IsAtMost(other.Start, Start) && IsAtMost(End, other.End);
    }

    private sealed record Call(Entry Entry, Result Result, CallPosition Position)
    {
        public bool Succeeded => Result.Status == Status.Succeeded;

        public WorkRange? Range =>
            Entry is { Offset: { } offset, Work: { } work } ? new WorkRange(offset, offset + work) : null;
    }
}
