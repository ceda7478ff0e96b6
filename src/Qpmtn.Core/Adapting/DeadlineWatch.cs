using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

/// <summary>
/// Warns of deadlines that look lost. A job cannot end before the fastest machine could do it alone, nor before the
/// machines together could do it and all that is due sooner.
///
/// Each job is reported once. After the first few, only a delay twice as long as any before is news.
/// </summary>
internal sealed class DeadlineWatch(Workload workload, Fleet fleet, Backlog backlog, List<Notice> notices)
{
    private const int MostReported = 10;

    /// <summary>A look takes a step for each deadline and machine. Events and passing time earn the steps.</summary>
    private const double StepsPerEvent = 4;

    private const double StepsPerSecond = 50_000;

    private readonly HashSet<int> _reported = [];
    private double _longestDelay;
    private double _lastLook = double.NegativeInfinity;
    private int _eventsSince;

    public void JobFinished(JobState job, double now) => Report(job, now);

    public void Look(double now)
    {
        _eventsSince++;
        double earned = (StepsPerEvent * _eventsSince) + (StepsPerSecond * (now - _lastLook));
        if (backlog.Due.Count == 0 || earned < backlog.Due.Count + fleet.All.Length)
        {
            return;
        }

        _lastLook = now;
        _eventsSince = 0;
        var team = fleet.Team(now);
        if (team.Count == 0 || !AreKnown(team, now))
        {
            foreach (var job in backlog.Due.TakeWhile(job => job.Deadline < now))
            {
                Report(job, now);
            }

            return;
        }

        Project(team, now);
    }

    /// <summary>Guesses may be far off, so a warning waits for the trials that are under way or about to be.</summary>
    private bool AreKnown(List<MachineState> team, double now)
    {
        if (team.TrueForAll(machine => machine.IsUnknown))
        {
            return false;
        }

        bool canMeasure = !workload.WholeJobs && backlog.Waiting.Count + fleet.RunningCount > 0;
        return !canMeasure
            || !team.Exists(machine => !machine.Estimate.IsSettled && fleet.IsUp(machine, now) && IsOnTrial(machine));
    }

    private bool IsOnTrial(MachineState machine) =>
        machine.Running?.IsTrial ?? (backlog.Waiting.Count > 0 || Array.Exists(fleet.All, IsRunningTrial));

    private static bool IsRunningTrial(MachineState machine) => machine.Running is { IsTrial: true };

    private void Project(List<MachineState> team, double now)
    {
        var all = new Supply(fleet, team, now, isShared: true);
        var best = new Supply(fleet, team, now, isShared: false);
        double callWork = team.Average(machine => machine.Pace.CallCost * machine.SpeedAt(now));
        double workDue = 0;
        foreach (var job in backlog.Due)
        {
            double left = job.LeftAfterCall;
            double start = Math.Max(job.Release, now);
            workDue += left + callWork;
            if (job.Stage == Stage.Running)
            {
                start = job.Machine!.FreeAt(now);
                workDue += job.Machine.WorkInHand(now) - callWork;
            }

            Report(job, Math.Max(best.EndOf(left, start), all.EndOf(workDue, now)));
        }
    }

    private void Report(JobState job, double end)
    {
        double delay = end - job.Deadline;
        if (!(delay > 0) || double.IsInfinity(delay))
        {
            return;
        }

        bool isNews = _reported.Count < MostReported || delay > 2 * _longestDelay;
        if (isNews && _reported.Add(job.Index))
        {
            _longestDelay = Math.Max(_longestDelay, delay);
            notices.Add(new DeadlineAtRisk(job.Index, delay));
        }
    }
}
