using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

/// <summary>Reports what to expect: the end, missed deadlines, overdue calls and idle capacity.</summary>
internal sealed class Forecaster(Workload workload, Fleet fleet, Backlog backlog, Rounds rounds, List<Notice> notices)
{
    /// <summary>After this many missed deadlines, only a delay twice as long as any before is reported.</summary>
    private const int MaxDeadlineNotices = 10;

    // A call is overdue when it has taken this many times as long as expected, and this many seconds longer.
    private const double OverdueFactor = 4;
    private const double OverdueSeconds = 15;

    /// <summary>A speed from tiny calls is far too low, so a probe is expected within this many of them.</summary>
    private const double MaxProbeTimeFactor = 100;

    /// <summary>Idle capacity is reported from this share on.</summary>
    private const double NotableIdleShare = 0.25;

    private readonly HashSet<int> _reportedLate = [];
    private double _longestDelay;
    private int _callsSinceCheck;
    private bool _hasCheckedIdle;

    public Forecast Forecast(double now)
    {
        rounds.Review(now);
        CheckDeadlines(now);
        CheckIdleCapacity(now);
        double?[] speeds = [.. Enumerable.Range(0, workload.Machines.Count).Select(each => SpeedOf(fleet[each]))];
        return new Forecast(backlog.WorkDone, backlog.TotalWork, speeds, ExpectedEnd(now))
        {
            Overdue = [.. fleet.Machines.Where(each => CheckOverdue(each, now)).Select(each => each.Running!.Slice)],
        };
    }

    /// <summary>A check costs a step for each deadline, so with many it is made seldom.</summary>
    public void CallStarted(double now)
    {
        if (backlog.Due.Count > 0 && ++_callsSinceCheck * 4 >= backlog.Due.Count)
        {
            CheckDeadlines(now);
        }

        CheckIdleCapacity(now);
    }

    /// <summary>Reports a job, once, if it ends after its deadline.</summary>
    public void ReportIfLate(JobState job, double end)
    {
        double delay = end - job.Deadline;
        bool isNews = _reportedLate.Count < MaxDeadlineNotices || delay > 2 * _longestDelay;
        if (delay > 0 && !double.IsInfinity(delay) && isNews && _reportedLate.Add(job.Index))
        {
            _longestDelay = Math.Max(_longestDelay, delay);
            notices.Add(new DeadlineAtRisk(job.Index, delay));
        }
    }

    private static double? SpeedOf(MachineState? machine)
    {
        if (machine is not { IsHealthy: true })
        {
            return 0;
        }

        return machine.Host.IsMeasured ? machine.Throughput.Speed : null;
    }

    /// <summary>Guesses may be far off, so warnings wait for the probes of a run's first round.</summary>
    private bool IsSettled(double now)
    {
        bool isProbing = !workload.WholeJobs && rounds.Team.Exists(machine => !machine.Host.IsMeasured);
        return fleet.IsCalibrated && (!isProbing || fleet.BusyTime(now) > rounds.Length);
    }

    /// <summary>Judged once, after the first round. Near its end every run has too few jobs.</summary>
    private void CheckIdleCapacity(double now)
    {
        if (_hasCheckedIdle || !fleet.IsCalibrated || fleet.BusyTime(now) < rounds.RunTime / 10)
        {
            return;
        }

        _hasCheckedIdle = true;
        bool isEarly = rounds.Rest > rounds.RunTime / 2 && !backlog.Unreleased.Any();
        if (isEarly && !workload.WholeJobs && rounds.IdleShare >= NotableIdleShare)
        {
            notices.Add(new CapacityIdle(rounds.IdleShare));
        }
    }

    private bool CheckOverdue(MachineState machine, double now)
    {
        if (machine.Running is not { } call || ExpectedTime(machine, call) is not { } expected)
        {
            return false;
        }

        double elapsed = now - call.Start;
        if (!call.IsReportedOverdue && elapsed > Math.Max(OverdueFactor * expected, expected + OverdueSeconds))
        {
            call.IsReportedOverdue = true;
            notices.Add(new CallOverdue(call.Slice, elapsed, expected));
        }

        return call.IsReportedOverdue;
    }

    /// <summary>With nothing measured, a probe is expected to be short, and nothing is known of a whole job.</summary>
    private double? ExpectedTime(MachineState machine, RunningCall call)
    {
        // What plans assume for a measured host follows its late calls, so the estimate itself is used.
        var estimator = machine.Host.Estimator;
        double work = call.Slice.Work * call.Job.Weight;
        if (estimator.IsMeasured)
        {
            return estimator.Throughput!.Value.TimeFor(work);
        }

        if (fleet.IsCalibrated || (workload.WholeJobs && machine.Host.Guess is not null))
        {
            return machine.Throughput.TimeFor(work);
        }

        if (estimator.Throughput is { } rough)
        {
            return Math.Min(rough.TimeFor(work), MaxProbeTimeFactor * estimator.ShortestTime);
        }

        return call.Slice.Remaining > 0 || call.Slice.Work == 0 ? OverdueSeconds : null;
    }

    /// <summary>A job is late if it is too long for the fastest machine, or too much is due before it.</summary>
    private void CheckDeadlines(double now)
    {
        _callsSinceCheck = 0;
        var machines = fleet.Machines.FindAll(machine => machine.IsHealthy);
        if (backlog.Due.Count == 0 || machines.Count == 0 || !IsSettled(now))
        {
            backlog.Due.TakeWhile(job => job.Deadline < now).ToList().ForEach(job => ReportIfLate(job, now));
            return;
        }

        var all = new CapacityProfile(fleet, machines, now, isShared: true);
        var fastest = new CapacityProfile(fleet, machines, now, isShared: workload.Unordered);
        var running = fleet.Machines.Where(each => each.Running is not null).ToLookup(each => each.Running!.Job);
        double workDue = 0;
        double callWork = CallWork(machines);
        foreach (var job in backlog.Due)
        {
            double inHand = running[job].Sum(machine => machine.WorkInHand(now));
            workDue += job.Level + inHand + (job.Pending.Count * callWork);
            double alone = fastest.EndOf(job.Level + inHand, Math.Max(job.Release, now));
            ReportIfLate(job, Math.Max(alone, all.EndOf(workDue, now)));
        }
    }

    private static double CallWork(List<MachineState> machines) =>
        machines.Average(machine => machine.Throughput.CallCost * machine.Throughput.Speed);

    private double? ExpectedEnd(double now)
    {
        var machines = fleet.Machines.FindAll(machine => machine.IsHealthy);
        if (!fleet.IsCalibrated || machines.Count == 0)
        {
            return null;
        }

        var all = new CapacityProfile(fleet, machines, now, isShared: true);
        var fastest = new CapacityProfile(fleet, machines, now, isShared: workload.Unordered);
        double callWork = CallWork(machines);
        double end = machines.Max(machine => machine.FreeAt(now));
        double work = 0;
        foreach (var job in backlog.Unreleased.Reverse())
        {
            double release = Math.Max(job.Release, now);
            work += job.Level + callWork;
            end = Math.Max(end, Math.Max(all.EndOf(work, release), fastest.EndOf(job.Level, release)));
        }

        work += backlog.ReleasedWork + (backlog.ReleasedCount * callWork);
        work += machines.Sum(machine => machine.WorkInHand(now));
        end = Math.Max(end, all.EndOf(work, now));

        double largest = backlog.Groups.Select(group => group.ByLevel.Min?.Level ?? 0).Append(0).Max();
        end = Math.Max(end, fastest.EndOf(largest, now));

        // The rest is estimated for the machines that are up now, so it is too long while any is down.
        if (machines.TrueForAll(machine => fleet.IsUp(machine, now)))
        {
            end = Math.Max(end, now + rounds.Rest);
        }

        return double.IsInfinity(end) ? null : end;
    }
}
