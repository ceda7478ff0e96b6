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
    private readonly Problem<Real> _problem;
    private readonly DownTimes _downtime;
    private readonly List<Fault> _faults = [];

    private Checker(Problem<Real> problem, DownTimes downtime)
    {
        _problem = problem;
        _downtime = downtime;
    }

    public static List<Fault> Check(Problem<Real> problem, IReadOnlyList<Entry> schedule, CancellationToken stop)
    {
        var entries = Entry.ByStart(schedule);
        var checker = new Checker(problem, DownTimes.Of(problem.Downtime));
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
            double release = _problem.ReleaseOf(job).ToDouble();
            double deadline = _problem.DeadlineOf(job)?.ToDouble() ?? end;
            Report(release > 0 && release.IsAfter(start), FaultKind.BeforeRelease, entry, release - start, release);
            Report(end.IsAfter(deadline), FaultKind.AfterDeadline, entry, end - deadline, deadline);
        }

        double down = _downtime.Between(machine, start, end);
        Report(down > 0, FaultKind.DuringDowntime, entry, down);
    }

    private void CheckOverlaps(IReadOnlyList<Entry> entries, Func<Entry, int> owner, FaultKind kind)
    {
        // For each owner, the entry that reaches furthest so far, counted from 1.
        int[] furthest = new int[entries.Select(owner).DefaultIfEmpty().Max() + 1];
        for (int index = 0; index < entries.Count; index++)
        {
            var entry = entries[index];
            ref int known = ref furthest[owner(entry)];
            var other = known == 0 ? entry with { End = entry.Start } : entries[known - 1];
            double until = Math.Min(other.End, entry.End);
            if (until.IsAfter(entry.Start))
            {
                _faults.Add(new Fault(kind, entry.Job, until - entry.Start, entry, other));
            }

            if (entry.End > other.End)
            {
                known = index + 1;
            }
        }
    }

    private void CheckWork(IReadOnlyList<Entry> entries)
    {
        var jobs = new Account[_problem.Work.Length];
        foreach (var entry in entries.Where(entry => entry.Job < jobs.Length))
        {
            Allow(entry, ref jobs[entry.Job]);
        }

        foreach (var entry in entries.Where(entry => entry.Job < jobs.Length && !jobs[entry.Job].Unknowable))
        {
            Count(entry, ref jobs[entry.Job]);
        }

        for (int job = 0; job < jobs.Length; job++)
        {
            CheckTotal(job, jobs[job]);
        }
    }

    private void Allow(Entry entry, ref Account job)
    {
        if (!job.Seen)
        {
            job.Allowed = Tolerance.Promised * _problem.Work[entry.Job].ToDouble();
        }

        job.Allowed += Tolerance.Saved * (Math.Abs(entry.Start) + Math.Abs(entry.End)) * SpeedOf(entry);
        job.Seen = true;
        job.Unknowable |= entry.Machine >= _problem.Speed.Length;
    }

    private void Count(Entry entry, ref Account job)
    {
        double work = Math.Max(entry.End - entry.Start, 0) * SpeedOf(entry);
        double workError = Math.Abs((entry.Work ?? work) - work);
        double offsetError = Math.Abs((entry.Offset ?? job.Done) - job.Done);
        Report(workError > job.Allowed, FaultKind.WrongWork, entry, workError, work);
        Report(offsetError > job.Allowed, FaultKind.WrongOffset, entry, offsetError, job.Done);
        job.Done += work;
    }

    private void CheckTotal(int job, Account account)
    {
        double work = _problem.Work[job].ToDouble();
        double error = Math.Abs(account.Done - work);
        if (!account.Seen)
        {
            _faults.Add(new Fault(FaultKind.MissingJob, job, error, Expected: work));
        }
        else if (!account.Unknowable && (error > account.Allowed || double.IsInfinity(account.Done)))
        {
            var kind = account.Done < work ? FaultKind.TooLittleWork : FaultKind.TooMuchWork;
            _faults.Add(new Fault(kind, job, error, Expected: work));
        }
    }

    private double SpeedOf(Entry entry) =>
        entry.Machine < _problem.Speed.Length ? _problem.Speed[entry.Machine].ToDouble() : 0;

    /// <summary>A job's work so far. It is unknowable if some of it is on a machine whose speed is not known.</summary>
    private record struct Account(double Done, double Allowed, bool Seen, bool Unknowable);
}
