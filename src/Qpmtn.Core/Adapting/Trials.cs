namespace Qpmtn.Core.Adapting;

/// <summary>
/// Small calls that are made to learn about a machine: one that is not measured yet, one that has failed, and one
/// that has long stood idle as too slow. They come before all other work, and are too small to cost much.
/// </summary>
internal sealed class Trials(Fleet fleet, Backlog backlog, Rounds rounds, Slicer slicer, Blame blame)
{
    /// <summary>
    /// Of a machine's share of the work. At a thousandth of the others' speed, it takes a tenth of the run.
    /// </summary>
    private const double FirstShare = 1e-4;

    private const double Growth = 4;
    private const double LeastGrowth = 2;

    /// <summary>The growth when more work made no difference to the time.</summary>
    private const double FastGrowth = 32;

    /// <summary>A job goes whole if it is at most this many trials.</summary>
    private const double WholeWithin = 2;

    /// <summary>What a trial may hold up a job that others want, as a share of the run.</summary>
    private const double CheapShare = 0.02;

    private const double LongestShare = 0.05;

    /// <summary>An idle machine is measured again after this share of the run, if that costs next to nothing.</summary>
    private const double StaleShare = 0.3;

    private const double NegligibleShare = 0.003;

    /// <summary>A first call with this much of a machine's share of the work is made whatever the guess.</summary>
    private const double TinyShare = 0.01;

    /// <summary>How many idle machines are due a trial. So many jobs must be left for them.</summary>
    public int Claims(double now) =>
        fleet.All.Count(machine =>
            machine is { IsIdle: true, HasDeclined: false } && fleet.IsUp(machine, now) && IsClaimed(machine, now)
        );

    public Portion? For(MachineState machine, double now)
    {
        if (backlog.Waiting.Count == 0 || !IsDue(machine, now))
        {
            return null;
        }

        double work = WorkFor(machine);
        foreach (var job in JobsFor(machine))
        {
            double wanted = job.Left <= WholeWithin * work ? job.Left : work;
            if (slicer.ForWork(job, machine, wanted, now) is { } portion && IsAffordable(portion, machine, work, now))
            {
                return portion with { IsTrial = true };
            }
        }

        return null;
    }

    private bool IsClaimed(MachineState machine, double now)
    {
        // Only asking must not use up the machine's one short slice before downtime.
        double edge = machine.LastEdge;
        bool isClaimed = For(machine, now) is not null;
        machine.LastEdge = edge;
        return isClaimed;
    }

    private bool IsDue(MachineState machine, double now)
    {
        if (machine.Health.IsFailing)
        {
            return blame.MayTry(machine, now) && CanAffordFailure(machine, now);
        }

        if (machine.Estimate.IsSettled)
        {
            return IsStale(machine, now);
        }

        if (machine.Estimate.Calls > 0)
        {
            return IsHalfMeasured(machine);
        }

        return backlog.OpenCount >= fleet.All.Length || IsWorthExploring(now);
    }

    /// <summary>
    /// With fewer jobs than machines, trials hold the run up. Those begun come first, as they show what a call costs,
    /// and where calls are dear the other machines go by their guesses.
    /// </summary>
    private bool IsWorthExploring(double now)
    {
        const double CallsToMeasure = 3;
        const double AffordableShare = 0.1;
        if (fleet.All.Count(IsHalfMeasured) >= backlog.OpenCount)
        {
            return false;
        }

        var measured = fleet.All.Where(machine => machine.Estimate.IsSettled);
        double callCost = measured.Select(machine => machine.Pace.CallCost).DefaultIfEmpty().Average();
        double delay = CallsToMeasure * callCost * fleet.All.Length / backlog.OpenCount;
        return delay <= AffordableShare * (rounds.Finish - now);
    }

    private bool IsHalfMeasured(MachineState machine) =>
        machine is { IsOut: false, Health.IsFailing: false, Estimate: { IsSettled: false, Calls: > 0 } }
        && WorkFor(machine) >= LeastGrowth * machine.Estimate.LargestWork;

    /// <summary>A machine that hangs must not hold a job when the others could have finished.</summary>
    private bool CanAffordFailure(MachineState machine, double now)
    {
        double timeToFail = machine.Health.TimeToFail;
        if (machine.Health.Failures == 1 || timeToFail <= CheapShare * rounds.RunTime || !blame.AnyWorks(now))
        {
            return true;
        }

        double timeAfter = rounds.Fastest!.Pace.TimeFor(backlog.Waiting.Max!.Left);
        return now + (2 * (timeToFail + timeAfter)) <= rounds.Finish;
    }

    private bool IsStale(MachineState machine, double now)
    {
        double idleTime = now - Math.Max(machine.Health.LastSuccess, 0);
        if (idleTime < StaleShare * rounds.RunTime || rounds.Finish - now < StaleShare * rounds.RunTime)
        {
            return false;
        }

        double machinesPerJob = (double)fleet.All.Length / backlog.OpenCount;
        double delay = machinesPerJob * machine.Pace.TimeFor(WorkFor(machine));
        double affordableShare = machine.Estimate.HasSlowed ? CheapShare : NegligibleShare;
        return machinesPerJob > 1 && delay <= affordableShare * rounds.RunTime;
    }

    private double WorkFor(MachineState machine)
    {
        var estimate = machine.Estimate;
        double first = FirstShare * Math.Max(backlog.WaitingWork, backlog.TotalWork / 10) / fleet.All.Length;
        if (estimate.LargestWork == 0)
        {
            return first;
        }

        if (estimate.IsSettled || machine.Health.IsFailing)
        {
            double measurable = Math.Max(FirstShare * rounds.RunTime, Growth * machine.Pace.CallCost);
            double work = Math.Max(measurable, 2 * PaceEstimate.Jitter) * machine.Pace.Speed;
            return machine.Health.IsFailing ? Math.Min(work, first) : work;
        }

        double most = LongestShare * rounds.RunTime * machine.Pace.Speed;
        bool mayBeAllWarmUp = estimate is { Calls: 1, LastTime: < PaceEstimate.WarmUp };
        if (mayBeAllWarmUp)
        {
            most = Math.Max(most, LeastGrowth * estimate.LargestWork);
        }

        return Math.Min(GrowthFor(estimate) * estimate.LargestWork, most);
    }

    private static double GrowthFor(PaceEstimate estimate)
    {
        bool isPastWarmUp = estimate.Calls > 2 || estimate.LastTime > PaceEstimate.WarmUp;
        if (isPastWarmUp && estimate.LastTime / estimate.TimeBeforeLast is > 0.5 and < 2)
        {
            return FastGrowth;
        }

        double toBeMeasurable = 2 * PaceEstimate.Jitter / estimate.LastTime;
        return Math.Min(Math.Max(toBeMeasurable, Growth), FastGrowth);
    }

    /// <summary>The jobs to try, best first.</summary>
    private IEnumerable<JobState> JobsFor(MachineState machine)
    {
        if (machine.Health.IsFailing)
        {
            yield return Witness(machine.Health);
        }
        else if (backlog.DueAndWaiting.Min is { } urgent && urgent.Deadline < rounds.End)
        {
            yield return urgent;
        }
        else if (machine.OwnJob is { Stage: Stage.Waiting } own)
        {
            yield return own;
        }
        else
        {
            // The run can best spare the last of the jobs that would get a machine at once.
            var first = backlog.Waiting.Take(fleet.All.Length).ToList();
            yield return first.FindLast(job => job.Home?.OwnJob != job) ?? first[^1];
        }

        yield return backlog.Waiting.Max!;
    }

    /// <summary>
    /// A job that can show whether a machine works. Bad jobs tend to be alike in size or to stand together, so the
    /// smallest is followed by jobs from all over the list. A machine that is slow to fail gets only the smallest.
    /// </summary>
    private JobState Witness(MachineHealth health)
    {
        const double GoldenRatio = 0.618_033_988_749_895;
        const int MostLookedAt = 64;
        var smallest = backlog.Waiting.Max!;
        if (health.Failures == 1 || (health.IsBlamed && health.TimeToFail > CheapShare * rounds.RunTime))
        {
            return smallest;
        }

        int start = (int)((health.Failures + health.Successes) * GoldenRatio % 1 * backlog.All.Length);
        return Enumerable
            .Range(start, Math.Min(MostLookedAt, backlog.All.Length))
            .Select(position => backlog.All[position % backlog.All.Length])
            .FirstOrDefault(job => job.Stage == Stage.Waiting)
            ?? smallest;
    }

    /// <summary>A job that cannot be cut so small makes a trial only if the run will not have to wait for it.</summary>
    private bool IsAffordable(Portion portion, MachineState machine, double wanted, double now)
    {
        double time = machine.Pace.TimeFor(portion.Work);
        if (portion.Work <= WholeWithin * wanted || time <= CheapShare * rounds.RunTime)
        {
            return true;
        }

        if (machine.Health.IsFailing)
        {
            return now + time <= rounds.Finish || !blame.AnyWorks(now);
        }

        // Only a machine a hundred times slower than the rest is slow with so little. A bad guess is likelier.
        bool isTinyPart = portion.Work <= TinyShare * backlog.TotalWork / fleet.All.Length;
        bool isSmallPart = portion.Work <= CheapShare * backlog.WaitingWork && now + time <= rounds.Finish;
        return machine.Estimate.Calls == 0 && (isTinyPart || isSmallPart);
    }
}
