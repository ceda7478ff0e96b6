using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Checking;

/// <summary>
/// Checks the results of a run. Only calls that succeeded do work, and their ranges must tile each job. They must
/// also run in order and one at a time, unless some result of the job says that it was unordered.
/// Overlaps and deadlines go by the real times, so the results of a run and of its leftovers may be judged as one.
///
/// Where the run followed a plan, each success must also be a valid segment of a plan. Where it planned as it went, its
/// speeds were guesses, and time multiplied by speed says nothing.
/// </summary>
internal sealed class RunChecker
{
    private readonly Problem<Real> _problem;
    private readonly CheckOptions _options;
    private readonly Execution _run;
    private readonly HashSet<int> _unorderedJobs;
    private readonly Faults _faults = new();
    private readonly TimeRules _times;
    private readonly WorkRules _work;

    private RunChecker(Problem<Real> problem, CheckOptions options, Execution run, HashSet<int> unorderedJobs)
    {
        _problem = problem;
        _options = options;
        _run = run;
        _unorderedJobs = unorderedJobs;
        _times = new TimeRules(problem, options, DownTimes.Of(problem.Downtime), _faults);
        _work = new WorkRules(problem, options, _faults);
    }

    public static List<Fault> Check(
        Problem<Real> problem,
        IReadOnlyList<Entry> entries,
        Execution run,
        CheckOptions options,
        CancellationToken stop
    )
    {
        var unordered = entries.Where((_, index) => run.Results[index].IsUnordered);
        var checker = new RunChecker(problem, options, run, [.. unordered.Select(entry => entry.Job)]);
        List<Call> calls = [.. entries.Zip(run.Results, Call.Of)];
        foreach (var call in calls)
        {
            stop.ThrowIfCancellationRequested();
            checker.CheckTimes(call);
        }

        checker.CheckOverlaps(calls, entry => entry.Machine, FaultKind.MachineOverlap);
        var ordered = calls.FindAll(call => !checker._unorderedJobs.Contains(call.Planned.Job));
        checker.CheckOverlaps(ordered, entry => entry.Job, FaultKind.JobOverlap);
        var byJob = calls.ToLookup(call => call.Planned.Job);
        for (int job = 0; job < problem.Work.Length; job++)
        {
            stop.ThrowIfCancellationRequested();
            checker.CheckJob(job, [.. byJob[job]]);
        }

        return checker._faults.InOrder();
    }

    private void CheckTimes(Call call)
    {
        _times.CheckNames(call.Planned);
        if (!call.Succeeded)
        {
            return;
        }

        _times.CheckInterval(call.Planned);
        if (_run.FollowsPlan)
        {
            _times.CheckSetup(call.Planned);
        }

        if (call.Real is not { } real)
        {
            _times.CheckDeadline(call.Planned);
            CheckWaits(call.Planned, earliness: 0, lateness: 0);
            return;
        }

        _times.CheckDeadline(real, _run.Lateness);

        // A run that keeps no waits may reach a window early, and is not at fault for being fast.
        bool isLate = real.End > call.Planned.End + _run.Lateness;
        if (_run.KeptWaits || isLate)
        {
            CheckWaits(real, _run.Earliness, _run.Lateness);
        }
        else
        {
            CheckWaits(call.Planned, earliness: 0, lateness: 0);
        }
    }

    private void CheckWaits(in Entry entry, double earliness, double lateness)
    {
        _times.CheckRelease(entry, earliness);
        _times.CheckDowntime(entry, earliness, lateness);
    }

    private void CheckOverlaps(List<Call> calls, Func<Entry, int> owner, FaultKind kind)
    {
        foreach (var own in calls.Where(call => call.Succeeded).GroupBy(call => owner(call.Planned)))
        {
            bool allAreReal = own.All(call => call.Real is not null);
            var entries = own.Select(call => allAreReal ? call.Real!.Value : call.Planned);
            Occupancy occupancy = default;
            foreach (var entry in entries.OrderBy(entry => entry.Start))
            {
                occupancy.Add(entry, kind, _faults);
            }
        }
    }

    private void CheckJob(int job, List<Call> calls)
    {
        double work = _problem.Work[job].ToDouble();
        List<Call> successes = [.. calls.Where(call => call.Succeeded).OrderBy(call => call.Planned.Start)];
        if (successes.Count == 0)
        {
            ReportUndone(job, calls, work);
            return;
        }

        var parts = successes.ConvertAll(call => call.Planned);
        if (_work.HasUnknownMachine(parts))
        {
            return;
        }

        var ranges = Ranges.Of(parts, work, _options);
        double allowed = _work.Allowance(parts, work);
        if (_run.FollowsPlan)
        {
            parts.ForEach(part => _work.CheckWorkColumn(part, ranges, allowed));
        }

        double done = parts.Sum(part => part.Work ?? _work.WorkByTime(part));
        double slack = parts.Exists(part => part.Work is null) ? allowed : ranges.SlackOfSum(parts);
        if (done < work - slack)
        {
            ReportUndone(job, calls, work - done);
        }
        else if (done > work + slack)
        {
            _work.CheckTotal(job, done, work, slack);
        }
        else
        {
            ranges.CheckTiling(parts, _faults);
            if (!_unorderedJobs.Contains(job))
            {
                CheckOrder(successes);
            }
        }
    }

    /// <summary>Blames the last failure, or else the first segment that was skipped.</summary>
    private void ReportUndone(int job, List<Call> calls, double missing)
    {
        if (calls.Count == 0)
        {
            _work.ReportMissing(job);
            return;
        }

        HashSet<double?> succeededOffsets =
        [
            .. calls.Where(call => call.Succeeded).Select(call => call.Planned.Offset),
        ];
        succeededOffsets.Remove(null);
        var open = calls.FindAll(call => !call.Succeeded && !succeededOffsets.Contains(call.Planned.Offset));
        var cause = open.FindLast(call => call.Status == Status.Failed) ?? open.FirstOrDefault();
        double work = _problem.Work[job].ToDouble();
        _faults.Add(
            new Fault(FaultKind.TooLittleWork, job, missing, cause?.Planned, Expected: work, Status: cause?.Status)
        );
    }

    /// <summary>A range that ran wholly before an earlier one overlaps nothing, and yet is out of order.</summary>
    private void CheckOrder(List<Call> successes)
    {
        var ran = successes.Select(call => call.Real).OfType<Entry>().Where(part => part.Offset is not null);
        Entry? before = null;
        foreach (var part in ran.OrderBy(part => part.Offset).ThenBy(part => part.Start))
        {
            if (before is { } earlier && earlier.Start.IsAfter(part.Start) && !part.End.IsAfter(earlier.Start))
            {
                _faults.Add(new Fault(FaultKind.OutOfOrder, part.Job, earlier.End - part.Start, part, earlier));
            }

            before = part;
        }
    }

    /// <summary>An entry as it was planned, and as it really ran if that is known.</summary>
    private sealed record Call(Entry Planned, Entry? Real, Status Status)
    {
        public bool Succeeded => Status == Status.Succeeded;

        public static Call Of(Entry entry, Result result)
        {
            if (result is { Start: { } start, End: { } end })
            {
                return new Call(entry, entry with { Start = start, End = end }, result.Status);
            }

            return new Call(entry, null, result.Status);
        }
    }
}
