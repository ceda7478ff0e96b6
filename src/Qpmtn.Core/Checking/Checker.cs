using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Checking;

/// <summary>
/// Judges a schedule from its jobs, machines and times alone. It shares no logic with the solvers, so
/// "valid, and ends at the bound" is an independent proof that a schedule is optimal.
///
/// Times may be off by what saving them with 15 digits loses. A job's work may be off by the promised
/// tolerance, and by what that loss of time is worth on its machines.
///
/// Cost: O(s) for s segments that come in order, else O(s log s), and O(log windows) for each.
/// </summary>
internal sealed class Checker
{
    private const int EveryMachine = -1;

    private readonly Problem<Real> _problem;
    private readonly Dictionary<int, List<(double Start, double End)>> _downtime;
    private readonly List<Fault> _faults = [];

    private Checker(Problem<Real> problem)
    {
        _problem = problem;
        _downtime = problem
            .Downtime.GroupBy(window => window.Machine ?? EveryMachine)
            .ToDictionary(own => own.Key, Union);
    }

    public static List<Fault> Check(Problem<Real> problem, IReadOnlyList<Entry> schedule, CancellationToken stop)
    {
        var entries = Entry.ByStart(schedule);
        var checker = new Checker(problem);
        foreach (var entry in entries)
        {
            stop.ThrowIfCancellationRequested();
            checker.CheckTimes(entry);
        }

        checker.CheckOverlaps(entries, entry => entry.Machine, FaultKind.MachineOverlap);
        stop.ThrowIfCancellationRequested();
        checker.CheckOverlaps(entries, entry => entry.Job, FaultKind.JobOverlap);
        stop.ThrowIfCancellationRequested();
        checker.CheckWork(entries);
        return checker._faults;
    }

    private static bool Later(double time, double than) =>
        time - than > Tolerance.Saved * Math.Max(Math.Abs(time), Math.Abs(than));

    private static List<(double Start, double End)> Union(IEnumerable<Window<Real>> windows)
    {
        List<(double Start, double End)> union = [];
        foreach (
            var (start, end) in windows
                .Select(window => (window.Start.ToDouble(), window.End?.ToDouble() ?? double.MaxValue))
                .OrderBy(window => window)
        )
        {
            if (union.Count > 0 && start <= union[^1].End)
            {
                union[^1] = (union[^1].Start, Math.Max(union[^1].End, end));
            }
            else
            {
                union.Add((start, end));
            }
        }

        return union;
    }

    private void Report(bool wrong, FaultKind kind, Entry entry, double amount, double expected = 0)
    {
        if (wrong)
        {
            _faults.Add(new Fault(kind, entry.Job, amount, entry, Expected: expected));
        }
    }

    private void CheckTimes(Entry entry)
    {
        var (job, machine, start, end, _, _) = entry;
        Report(job >= _problem.Work.Length, FaultKind.UnknownJob, entry, end - start);
        Report(machine >= _problem.Speed.Length, FaultKind.UnknownMachine, entry, end - start);
        Report(start < 0, FaultKind.NegativeTime, entry, -start);
        Report(end < start, FaultKind.EndsBeforeStart, entry, start - end);
        if (job < _problem.Work.Length && _problem.HasJobWindows)
        {
            double release = _problem.ReleaseOf(job).ToDouble(),
                deadline = _problem.DeadlineOf(job)?.ToDouble() ?? end;
            Report(release > 0 && Later(release, start), FaultKind.BeforeRelease, entry, release - start, release);
            Report(Later(end, deadline), FaultKind.AfterDeadline, entry, end - deadline, deadline);
        }

        if (
            _downtime.Count > 0
            && Math.Max(TimeDown(machine, start, end), TimeDown(EveryMachine, start, end)) is var down
        )
        {
            Report(down > 0, FaultKind.DuringDowntime, entry, down);
        }
    }

    private double TimeDown(int machine, double start, double end)
    {
        double total = 0;
        if (_downtime.TryGetValue(machine, out var windows))
        {
            for (
                int index = Search.First(windows.Count, index => windows[index].End > start);
                index < windows.Count && windows[index].Start < end;
                index++
            )
            {
                double from = Math.Max(start, windows[index].Start),
                    to = Math.Min(end, windows[index].End);
                total += Later(to, from) ? to - from : 0;
            }
        }

        return total;
    }

    private void CheckOverlaps(IReadOnlyList<Entry> entries, Func<Entry, int> owner, FaultKind kind)
    {
        // For each owner, the entry that reaches furthest so far, counted from 1.
        int[] furthest = new int[entries.Count == 0 ? 0 : entries.Max(owner) + 1];
        for (int index = 0; index < entries.Count; index++)
        {
            var entry = entries[index];
            ref int known = ref furthest[owner(entry)];
            var other = known == 0 ? entry with { End = entry.Start } : entries[known - 1];
            if (Math.Min(other.End, entry.End) is var until && Later(until, entry.Start))
            {
                _faults.Add(new Fault(kind, entry.Job, until - entry.Start, entry, other));
            }

            known = entry.End > other.End ? index + 1 : known;
        }
    }

    private void CheckWork(IReadOnlyList<Entry> entries)
    {
        var jobs = new (double Done, double Allowed, bool Seen, bool Unknowable)[_problem.Work.Length];
        foreach (var entry in entries.Where(entry => entry.Job < jobs.Length))
        {
            ref var job = ref jobs[entry.Job];
            job.Allowed += job.Seen ? 0 : Tolerance.Promised * _problem.Work[entry.Job].ToDouble();
            job.Allowed += Tolerance.Saved * (Math.Abs(entry.Start) + Math.Abs(entry.End)) * SpeedOf(entry);
            job.Seen = true;
            job.Unknowable |= entry.Machine >= _problem.Speed.Length;
        }

        foreach (var entry in entries.Where(entry => entry.Job < jobs.Length && !jobs[entry.Job].Unknowable))
        {
            ref var job = ref jobs[entry.Job];
            double work = Math.Max(entry.End - entry.Start, 0) * SpeedOf(entry);
            double workError = (entry.Work ?? work) - work,
                offsetError = (entry.Offset ?? job.Done) - job.Done;
            Report(Math.Abs(workError) > job.Allowed, FaultKind.WrongWork, entry, Math.Abs(workError), work);
            Report(Math.Abs(offsetError) > job.Allowed, FaultKind.WrongOffset, entry, Math.Abs(offsetError), job.Done);
            job.Done += work;
        }

        for (int index = 0; index < jobs.Length; index++)
        {
            var (done, allowed, seen, unknowable) = jobs[index];
            double work = _problem.Work[index].ToDouble();
            if (!seen || (!unknowable && (Math.Abs(done - work) > allowed || double.IsInfinity(done))))
            {
                var kind =
                    !seen ? FaultKind.MissingJob
                    : done < work ? FaultKind.TooLittleWork
                    : FaultKind.TooMuchWork;
                _faults.Add(new Fault(kind, index, Math.Abs(done - work), Expected: work));
            }
        }
    }

    private double SpeedOf(Entry entry) =>
        entry.Machine < _problem.Speed.Length ? _problem.Speed[entry.Machine].ToDouble() : 0;
}
