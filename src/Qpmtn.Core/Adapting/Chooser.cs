namespace Qpmtn.Core.Adapting;

/// <summary>What an idle machine is to do, and why. Without a job, it waits.</summary>
internal readonly record struct Choice(string Reason, JobState? Job = null, double Work = 0);

/// <summary>Chooses an idle machine's next call: a probe, a retry, or the job that the Level rule gives it.</summary>
internal sealed class Chooser(Workload workload, Fleet fleet, Backlog backlog, Rounds rounds, SliceSizer sizer)
{
    private readonly LevelRule _levelRule = new(workload, fleet, backlog, rounds, sizer);

    public Choice Choose(MachineState machine, double now)
    {
        if (TryShortJob(machine, now) is { } shortJob)
        {
            return shortJob;
        }

        if (!machine.Host.ReadyGroups().Any())
        {
            return new Choice("no job that it may run is ready");
        }

        rounds.Review(now);
        return machine.IsHealthy ? ChooseForHealthy(machine, now) : ChooseForSuspended(machine, now);
    }

    private IEnumerable<JobState> RetriesFor(Host host) =>
        host.ReadyGroups()
            .SelectMany(group => group.Retries)
            .Take(Rounds.MaxGroups)
            .Where(job => !IsKeptForOthers(job, host));

    /// <summary>Where attempts are capped, they go first to the hosts that a range has not failed on.</summary>
    private bool IsKeptForOthers(JobState job, Host host)
    {
        var range = job.Next!;
        bool IsUntried(MachineState other) =>
            !other.HasDeclined && job.Group!.Includes(other.Host) && range.FailuresOn(other.Host).Count == 0;

        return workload.MaxAttempts is not null && range.FailuresOn(host).Count > 0 && rounds.Team.Exists(IsUntried);
    }

    private bool OthersMayTakeWork(MachineState machine) =>
        rounds.Team.Exists(other => other != machine && !other.HasDeclined);

    /// <summary>Where all jobs are short, their order hardly matters, and a matching costs more than a call.</summary>
    private Choice? TryShortJob(MachineState machine, double now)
    {
        double negligible = rounds.Negligible(now) * machine.Throughput.Speed;
        JobState? job = null;
        foreach (var group in machine.Host.ReadyGroups())
        {
            if (group.Retries.Count > 0 || group.ByLevel.Min is not { } largest || largest.Level > negligible)
            {
                return null;
            }

            job ??= largest;
            if (group.ByDeadline.Min is { } due && rounds.IsUrgent(due) && due.Deadline < job.Deadline)
            {
                job = due;
            }
        }

        bool isRoutine = machine is { IsHealthy: true, Host.IsMeasured: true };
        return job is not null && isRoutine && sizer.Fits(job, machine, now)
            ? new Choice("it is short", job, sizer.ForRound(job, machine, now))
            : null;
    }

    private Choice ChooseForHealthy(MachineState machine, double now)
    {
        if (FirstSuitable(RetriesFor(machine.Host), machine, now, "its range has failed before") is { } retry)
        {
            return retry;
        }

        var ranked = _levelRule.Rank(machine, now);
        if (ranked.Count == 0 && OthersMayTakeWork(machine))
        {
            return new Choice("the jobs that are ready go to other machines");
        }

        string reason = machine.Host.IsMeasured
            ? "it matches this machine's rank in speed"
            : "its speed is not measured yet";
        if (FirstSuitable(ranked.TakeWhile(job => job.Next is not null), machine, now, reason) is { } matched)
        {
            return matched;
        }

        if (ranked.Exists(job => job.Next is null))
        {
            return new Choice("the job that suits it is about to be free");
        }

        return FirstSuitable(SmallerJobs(machine, now), machine, now, "larger jobs would end too late here")
            ?? new Choice("no job would end in time here");
    }

    /// <summary>The largest jobs that would end in time and, if the run depends on this machine, all others.</summary>
    private IEnumerable<JobState> SmallerJobs(MachineState machine, double now)
    {
        double time = Math.Min(fleet.Room(machine, now), RestWithout(machine));
        double work = machine.Throughput.WorkIn(time);
        var smaller = machine.Host.ReadyGroups().Select(group => group.LargestWithin(work)).OfType<JobState>();
        if (fleet.RunningCount > 0 || OthersMayTakeWork(machine))
        {
            return smaller;
        }

        return smaller.Concat(machine.Host.Groups.SelectMany(group => group.Retries.Concat(group.ByLevel)));
    }

    private Choice ChooseForSuspended(MachineState machine, double now)
    {
        var host = machine.Host;
        var retries = RetriesFor(host).Where(job => sizer.Fits(job, machine, now));
        if (retries.FirstOrDefault(job => IsLastResort(host, job)) is { } untried)
        {
            return new Choice("it has failed on all other machines", untried, sizer.ForProbe(untried, machine, now));
        }

        if (host.Prober != machine || host.Breaker.State != Circuit.HalfOpen)
        {
            return new Choice("it is suspended");
        }

        // A small job loses least if the probe fails, and one that has not failed says most about the machine.
        var small = host.ReadyGroups().SelectMany(group => group.ByLevel.Reverse().Take(Rounds.MaxGroups));
        var job = small
            .Where(each => sizer.Fits(each, machine, now))
            .Concat(retries)
            .OrderBy(PastFailures)
            .FirstOrDefault();
        return job is null
            ? new Choice("no job would end in time here")
            : new Choice("a probe shows whether it works again", job, sizer.ForProbe(job, machine, now));

        (int Here, int Anywhere) PastFailures(JobState job) => (job.ExclusionOf(host).Count, job.Next!.FailureCount);
    }

    private bool IsLastResort(Host host, JobState job)
    {
        var range = job.Next!;
        var healthy = backlog.AllowedHosts(job).Where(other => other.Slots.Exists(slot => slot.IsHealthy));
        return range.FailuresOn(host).Count == 0
            && range.FailureCount > 1
            && healthy.All(other => range.FailuresOn(other).Count > 0);
    }

    private Choice? FirstSuitable(IEnumerable<JobState> jobs, MachineState machine, double now, string reason)
    {
        foreach (var job in jobs.Where(job => sizer.Fits(job, machine, now)))
        {
            double work = sizer.ForRound(job, machine, now);
            if (!IsTooSlow(job, machine, work, now))
            {
                return new Choice(rounds.IsUrgent(job) ? "its deadline is near" : reason, job, work);
            }
        }

        return null;
    }

    /// <summary>Whether a slice that cannot be cut would delay the run or a deadline, and another is sooner.</summary>
    private bool IsTooSlow(JobState job, MachineState machine, double work, double now)
    {
        double time = job.ThroughputOn(machine).TimeFor(work);
        bool isIndivisible = time > rounds.Length && work == job.Cut(job.Next!, 0);
        if (!isIndivisible || (!workload.WholeJobs && !fleet.IsCalibrated))
        {
            return false;
        }

        double after = workload.Unordered ? 0 : job.Left - work;
        var others = rounds.Team.FindAll(each =>
            each != machine && !each.HasDeclined && job.Group!.Includes(each.Host)
        );
        if (others.Count == 0)
        {
            return false;
        }

        double end = now + time + (after > 0 ? job.ThroughputOn(others[0]).TimeFor(after) : 0);
        double endWithout = now + RestWithout(machine) + job.ThroughputOn(others[0]).TimeFor(work);
        return end > Math.Min(endWithout, job.Deadline) && others.Exists(other => EndOn(other) < end);

        double EndOn(MachineState other)
        {
            var throughput = job.ThroughputOn(other);
            return fleet.FirstFit(other, other.FreeAt(now), throughput.TimeFor(work))
                + throughput.TimeFor(work + after);
        }
    }

    /// <summary>The time that the other machines would need for all that is left.</summary>
    private double RestWithout(MachineState machine)
    {
        double speed = rounds.Team.Sum(each => each.Throughput.Speed);
        double speedOfOthers = speed - machine.Throughput.Speed;
        return speedOfOthers > 0 ? Math.Max(rounds.Rest, rounds.SharedRest * speed / speedOfOthers) : double.MaxValue;
    }
}
