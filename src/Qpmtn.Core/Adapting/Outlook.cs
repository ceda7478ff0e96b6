namespace Qpmtn.Core.Adapting;

/// <summary>How long the rest of a run should take, by the optimal solver and the present estimates.</summary>
internal sealed class Outlook(Fleet fleet, Backlog backlog)
{
    /// <summary>A forecast keeps the release times of this many jobs, and takes the others as released.</summary>
    private const int MostReleases = 200;

    /// <summary>The time that some machines need for the jobs that are released, if they stay up.</summary>
    public double TimeForReleased(IReadOnlyList<MachineState> team, double now)
    {
        if (team.Count == 0)
        {
            return 0;
        }

        double work = ReleasedWork(now);
        var remainder = Released(team, work, now);
        return Math.Max(remainder.LeastTime() ?? 0, TimeWithCallCosts(team, work, ReleasedCount, now));
    }

    /// <summary>When all jobs should be done; null if no machine can be counted on for that.</summary>
    public double? ExpectedEnd(double now)
    {
        var team = fleet.Team(now);
        if (team.Count == 0)
        {
            return null;
        }

        double work = ReleasedWork(now) + backlog.Unreleased.Sum(job => job.Left);
        double busyTime = TimeWithCallCosts(team, work, ReleasedCount + backlog.Unreleased.Count, now);
        double workWithCosts = busyTime * team.Sum(machine => machine.SpeedAt(now));
        var coming = backlog.Unreleased.Take(MostReleases).ToList();
        var remainder = Released(team, workWithCosts - coming.Sum(job => job.Left), now);
        coming.ForEach(job => remainder.AddJob(job.Left, job.Release));
        remainder.AddOutages(double.PositiveInfinity);
        if (remainder.LeastTime() is not { } time)
        {
            return null;
        }

        var lastCalls = team.Where(machine => machine.Running is not null).Select(machine => machine.FreeAt(now));
        var lastReleased = backlog.Unreleased.Select(job => job.Release + team[0].Pace.TimeFor(job.Left));
        return lastCalls.Concat(lastReleased).Append(now + time).Max();
    }

    /// <summary>
    /// The work left of the released jobs, with running calls as far as they are thought to have got.
    /// </summary>
    public double ReleasedWork(double now) => backlog.WaitingWork + RunningJobs(now).Sum();

    /// <summary>The work left of the largest job that gets no machine, when the largest get one each.</summary>
    public double LargestLeftOut(int machines, double now)
    {
        var largest = backlog.Waiting.Take(machines + 1).Select(job => job.Left).Concat(RunningJobs(now));
        return largest.OrderByDescending(left => left).Skip(machines).FirstOrDefault();
    }

    private int ReleasedCount => backlog.Waiting.Count + backlog.Troubled.Count;

    /// <summary>Each machine is taken to get large and small jobs in the same mix.</summary>
    private static double TimeWithCallCosts(IReadOnlyList<MachineState> team, double work, int calls, double now) =>
        1 / team.Sum(machine => 1 / ((work / machine.SpeedAt(now)) + (calls * machine.Pace.CallCost)));

    private IEnumerable<double> RunningJobs(double now) =>
        fleet
            .All.Where(machine => machine.Running is not null)
            .Select(machine => machine.Running!.Slice.Remaining + machine.WorkInHand(now));

    private Remainder Released(IReadOnlyList<MachineState> team, double work, double now)
    {
        var remainder = new Remainder(fleet, team, now);
        var largest = backlog.Waiting.Take(team.Count).Concat(backlog.Troubled.Take(team.Count));
        foreach (double left in largest.Select(job => job.Left).Concat(RunningJobs(now)))
        {
            remainder.AddJob(left);
            work -= left;
        }

        remainder.AddPool(work);
        return remainder;
    }
}
