namespace Qpmtn.Core.Adapting;

/// <summary>
/// Chooses among jobs that will not be cut. It lists the most pressing, gives each to the machine that would finish
/// it first, and takes the first that falls to the idle machine now. So a slow machine leaves a long job to a fast
/// one that is still busy.
///
/// Cost: O(m) for each job listed.
/// </summary>
internal sealed class WholeCalls(Fleet fleet, Backlog backlog, Rounds rounds)
{
    private const int MostListed = 48;

    /// <param name="machine">The idle machine.</param>
    /// <param name="urgent">Jobs that go before the largest, in order. They need not be released.</param>
    /// <param name="now">The present.</param>
    public JobState? Choose(MachineState machine, IEnumerable<JobState> urgent, double now)
    {
        var others = fleet.Team(now).FindAll(other => other != machine && IsAvailable(other));
        double[] freeAt = [.. others.Select(other => other.FreeAt(now))];
        double ownFreeAt = now;
        double gapEnd = fleet.DownFrom(machine, now);
        double lastEnd = Math.Max(rounds.Finish, freeAt.DefaultIfEmpty().Max());
        var listed = urgent.Take(MostListed).Union(backlog.Waiting.Take(MostListed)).ToList();
        foreach (var job in listed)
        {
            var (rival, rivalEnd) = Soonest(job, others, freeAt, now);
            double time = machine.Pace.TimeFor(job.Left);
            if (job.Stage == Stage.Waiting && now + time <= Math.Min(gapEnd, rivalEnd))
            {
                return job;
            }

            double start = fleet.FirstFit(machine, Math.Max(ownFreeAt, job.Release), time);
            if (start + time < rivalEnd)
            {
                gapEnd = Math.Min(gapEnd, start);
                ownFreeAt = start + time;
            }
            else if (rival >= 0 && job.Stage == Stage.Waiting)
            {
                freeAt[rival] = rivalEnd;
                lastEnd = Math.Max(lastEnd, rivalEnd);
            }
        }

        return Unlisted(machine, listed, Math.Min(gapEnd, lastEnd) - now);
    }

    private static bool IsAvailable(MachineState machine) => !machine.HasDeclined && !machine.Health.IsFailing;

    private (int Position, double End) Soonest(JobState job, List<MachineState> machines, double[] freeAt, double now)
    {
        (int Position, double End) soonest = (-1, double.PositiveInfinity);
        for (int position = 0; position < machines.Count; position++)
        {
            var machine = machines[position];
            double time = machine.Pace.CallCost + (job.Left / machine.SpeedAt(now));
            double end = fleet.FirstFit(machine, Math.Max(freeAt[position], job.Release), time) + time;
            if (end < soonest.End)
            {
                soonest = (position, end);
            }
        }

        return soonest;
    }

    /// <summary>A job from beyond the list that the machine can do in the time that it has to spare.</summary>
    private JobState? Unlisted(MachineState machine, List<JobState> listed, double time)
    {
        if (backlog.LargestWithin(machine.Pace.WorkIn(time)) is not { } job || listed.Contains(job))
        {
            return null;
        }

        return machine.Pace.TimeFor(job.Left) <= time ? job : null;
    }
}
