using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

/// <summary>
/// Finds when no open job can continue, and says why. A job whose hosts are dead is kept until then, since they may
/// recover while the others work.
/// </summary>
internal sealed class StallDetector(Workload workload, Fleet fleet, Backlog backlog, SliceSizer sizer)
{
    /// <summary>The search starts at the job that could continue last time, so that it is usually one step.</summary>
    private int _cursor;

    private enum Obstacle
    {
        None,
        StuckCall,
        DeadHosts,
        NoTime,
    }

    public bool IsStalled(double now)
    {
        if (fleet.Machines.Exists(machine => machine.Running is not null && machine.IsHealthy))
        {
            return false;
        }

        for (int step = 0; step < backlog.Jobs.Length; step++, _cursor = (_cursor + 1) % backlog.Jobs.Length)
        {
            if (!backlog.Jobs[_cursor].IsOver && ObstacleOf(backlog.Jobs[_cursor], now) == Obstacle.None)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Names every open job, except those that only the stop time holds back.</summary>
    public IEnumerable<Notice> Explain(IReadOnlyCollection<RunningCall> stuck, double now)
    {
        var jobs = backlog.Open.ToLookup(job => ObstacleOf(job, now));
        foreach (var job in jobs[Obstacle.StuckCall])
        {
            var range = stuck.First(call => call.Job == job).Range;
            yield return new JobGivenUp(job.Index, range.Start, range.FailureCount, IsStuck: true);
        }

        // With one job, nothing can show whether it or the machines are at fault.
        bool anyHostWorks = !fleet.Machines.TrueForAll(machine => IsDead(machine, since: 0));
        bool IsBlamed(JobState job) =>
            job.Pending[0].Failures?.Values.Any(each => each.BlamesJob || backlog.OpenCount == 1) == true;

        var failed = jobs[Obstacle.DeadHosts].ToLookup(job => anyHostWorks || IsBlamed(job));
        foreach (var job in failed[true])
        {
            yield return new JobGivenUp(job.Index, job.Pending[0].Start, job.Pending[0].FailureCount, IsStuck: false);
        }

        if (failed[false].Any())
        {
            yield return new NoMachineWorks(
                [.. failed[false].Select(job => job.Index)],
                failed[false].Sum(job => job.Left)
            );
        }

        var late = jobs[Obstacle.NoTime].ToList();
        if (late.Count > 0 && double.IsInfinity(workload.Until))
        {
            yield return new NoUpTimeLeft(late.ConvertAll(job => job.Index), late.Sum(job => job.Left));
        }
    }

    private static bool IsDead(MachineState machine, double since) =>
        machine.Connection.IsDeadSince(since) || machine.Host.Breaker.IsDeadSince(since);

    private Obstacle ObstacleOf(JobState job, double now)
    {
        // Only probes of dead hosts, and calls that are stuck, can hold a job here.
        bool isProbed = fleet.Machines.Exists(machine => machine.Running?.Job == job);
        var live = backlog.AllowedHosts(job).SelectMany(host => host.Slots).Where(each => !IsDead(each, job.Release));
        if (job.StartableCount == 0)
        {
            return !isProbed ? Obstacle.StuckCall
                : live.Any() ? Obstacle.None
                : Obstacle.DeadHosts;
        }

        if (!live.Any())
        {
            return Obstacle.DeadHosts;
        }

        var range = job.Next ?? job.Pending.Take(job.StartableCount).OrderBy(each => each.NotBefore).First();
        bool CanRun(MachineState machine)
        {
            double from = Math.Max(Math.Max(now, job.Release), Math.Max(range.NotBefore, machine.RetryAt));
            return !double.IsInfinity(fleet.FirstFit(machine, from, sizer.MinTime(job, range, machine)));
        }

        return live.Any(CanRun) ? Obstacle.None : Obstacle.NoTime;
    }
}
