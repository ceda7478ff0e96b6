namespace Qpmtn.Core.Adapting;

/// <summary>
/// Orders the jobs that an idle machine could take. Among the machines that are free soon, the k-th fastest is
/// matched with the job that has the k-th most work left, as in the Level algorithm. Urgent deadlines go before all
/// else, by least laxity, and a job counts for more if its hosts are scarce.
/// </summary>
internal sealed class LevelRule(Workload workload, Fleet fleet, Backlog backlog, Rounds rounds, SliceSizer sizer)
{
    /// <summary>A machine is free soon if its call ends within this share of a round.</summary>
    private const double SoonShare = 0.4;

    /// <summary>What each call of a probe saves, as a share of the rest, if it finds the best machine.</summary>
    private const double GainOfProbe = 0.05;

    /// <summary>How much the share of the rest that a job needs counts, beside the scarcity of its hosts.</summary>
    private const double WeightOfNeed = 3;

    /// <summary>No job changes machines to gain less than this share of a round.</summary>
    private const double Tie = 0.01;

    /// <summary>The best choice comes first. A job that is still running in the list is worth waiting for.</summary>
    public List<JobState> Rank(MachineState asker, double now)
    {
        double soon = now + (SoonShare * rounds.Length);
        var ending = fleet.Machines.FindAll(machine => machine.Running is not null && machine.FreeAt(now) <= soon);
        var machines = rounds.Team.FindAll(machine => machine == asker || Contends(machine, soon, now));
        var jobs = Candidates(asker, machines.Count, ending);
        bool IsReady(JobState job) => job.Next is not null && job.Group!.Includes(asker.Host);

        if (workload.Unordered && !workload.WholeJobs)
        {
            return jobs.FindAll(IsReady);
        }

        var owners = Match(machines, jobs, asker, now);
        if (owners.FirstOrDefault(pair => pair.Value == asker).Key is not { } matched)
        {
            return [];
        }

        double wait = matched.Next is null ? ending.Find(each => each.Running!.Job == matched)!.FreeAt(now) - now : 0;

        // Another machine's job may be taken, at a loss, unless that machine needs it for a probe.
        var others = jobs.Where(job => job != matched && IsReady(job))
            .Select(job => (Job: job, Owner: owners.TryGetValue(job, out var owner) ? owner : null))
            .Where(each => each.Owner is null || !sizer.NeedsProbe(each.Owner, now))
            .Select(each => (each.Job, Loss: Loss(asker, matched, each.Job, each.Owner)));
        double gainOfStaying = Tie * rounds.Length * asker.Throughput.Speed;
        return
        [
            .. others
                .Prepend((Job: matched, Loss: wait * asker.Throughput.Speed))
                .OrderBy(each => each.Loss - (each.Job == asker.LastJob ? gainOfStaying : 0))
                .Select(each => each.Job),
        ];
    }

    private bool Contends(MachineState machine, double soon, double now)
    {
        bool isReady = sizer.NeedsProbe(machine, now)
            ? machine is { Running: null, ConnectingSince: null }
            : machine.FreeAt(now) <= soon;
        return isReady && !machine.HasDeclined;
    }

    /// <summary>The most pressing jobs that are ready or soon will be, in order.</summary>
    private List<JobState> Candidates(MachineState asker, int machines, List<MachineState> ending)
    {
        var groups = backlog.Groups.Count <= Rounds.MaxGroups ? backlog.Groups : asker.Host.ReadyGroups();
        var due = groups.SelectMany(group =>
            group.ByDeadline.Take(machines + Rounds.MaxGroups).TakeWhile(rounds.IsUrgent)
        );
        var large = groups.SelectMany(group => group.ByLevel.Take(machines + 1));
        var running = ending.Select(machine => machine.Running!.Job);
        var jobs = due.Union(large)
            .Union(running.Where(job => job is { IsOver: false, Pending.Count: > 0, Next: null }));
        return [.. jobs.OrderBy(LatestStart).ThenByDescending(Priority)];
    }

    /// <summary>Probes that pay choose first, then the measured machines by speed, and then the others.</summary>
    private Dictionary<JobState, MachineState> Match(
        List<MachineState> machines,
        List<JobState> jobs,
        MachineState asker,
        double now
    )
    {
        Dictionary<JobState, MachineState> owners = [];
        bool IsOpen(JobState job, MachineState machine) =>
            !owners.ContainsKey(job)
            && job.Group!.Includes(machine.Host)
            && (job.Next is null ? !sizer.NeedsProbe(machine, now) : machine == asker || sizer.Fits(job, machine, now));

        // The asker wins a near tie, which spares a handover.
        var bySpeed = machines.OrderByDescending(each => each.Throughput.Speed * (each == asker ? 1 + Tie : 1));
        var probing = bySpeed.Where(machine => sizer.NeedsProbe(machine, now));
        foreach (var machine in probing.OrderBy(machine => machine.Host.Estimator.Throughput is null))
        {
            // A probe may be slow, so it is made on the least pressing job that is large enough.
            var open = jobs.FindAll(job => IsOpen(job, machine) && ProbePays(machine, job));
            if (open.Count > 0)
            {
                owners.Add(open.FindLast(job => job.Left >= sizer.ProbeWork) ?? open[0], machine);
            }
        }

        List<MachineState> unmatched = [.. bySpeed.Except(owners.Values)];
        foreach (var machine in unmatched.OrderBy(machine => !machine.Host.IsMeasured && !workload.WholeJobs))
        {
            if (jobs.Find(job => IsOpen(job, machine)) is { } job)
            {
                owners.Add(job, machine);
            }
        }

        return owners;
    }

    /// <summary>A probe holds up its job, and each further one is less likely to find a better machine.</summary>
    private bool ProbePays(MachineState machine, JobState job)
    {
        bool isHalfDone = !machine.Host.IsMeasured && machine.Host.Estimator.Throughput is not null;
        if (!fleet.IsCalibrated || isHalfDone)
        {
            return true;
        }

        double similarJobs = backlog.ReleasedWork / job.Level;
        double expectedGain = similarJobs * GainOfProbe * rounds.Rest / (fleet.MeasuredCount + 1);
        return machine.Throughput.CallCost <= expectedGain;
    }

    /// <summary>The work that the run loses in this round, if the asker takes another job than its match.</summary>
    private double Loss(MachineState asker, JobState matched, JobState job, MachineState? owner)
    {
        double speed = asker.Throughput.Speed;
        double ownerSpeed = owner?.Throughput.Speed ?? 0;
        double lessScarce = Math.Max(1 - (job.Group!.Weight / matched.Group!.Weight), 0);
        double round = Math.Max(rounds.Length, ThroughputEstimator.Jitter);
        double loss = (Math.Abs(speed - ownerSpeed) + (lessScarce * speed)) * round;
        if (job.Group != matched.Group || rounds.IsUrgent(job) || rounds.IsUrgent(matched))
        {
            return loss;
        }

        // Like jobs can swap freely, and jobs that need little of the rest have time to catch up.
        double levelGap = Math.Abs(job.Level - matched.Level);
        double need = Math.Max(job.Level, matched.Level) / (rounds.Rest * Math.Max(speed, ownerSpeed));
        return Math.Min(loss, levelGap) * (need < 1 ? need * need : 1);
    }

    private double LatestStart(JobState job) =>
        rounds.IsUrgent(job) ? job.Deadline - (job.Level / TopSpeed(job)) : double.PositiveInfinity;

    private double Priority(JobState job)
    {
        double need = rounds.Rest > 0 ? job.Level / (TopSpeed(job) * rounds.Rest) : 0;
        return Math.Log(job.Group!.Weight) + (WeightOfNeed * need);
    }

    private double TopSpeed(JobState job) =>
        job.Group!.TopSpeed > 0 ? job.Group.TopSpeed : rounds.Team[0].Throughput.Speed;
}
