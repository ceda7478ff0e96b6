namespace Qpmtn.Core.Adapting;

/// <summary>
/// Estimates the time that the released jobs still need, and divides it into rounds. Slices are sized to end with
/// their round, so that jobs can change machines then. No machine waits for a round to end.
/// </summary>
internal sealed class Rounds(Workload workload, Fleet fleet, Backlog backlog)
{
    /// <summary>A choice looks at this many groups, so that its cost does not grow with the jobs.</summary>
    public const int MaxGroups = 32;

    private const double MaxShareOfRun = 0.08;
    private const double MinShareOfRun = 0.015;

    /// <summary>The share of the time left, to the end or to a deadline, that one round may take.</summary>
    private const double MaxShareOfRest = 0.4;

    /// <summary>Calls of cost c make a round at least this times sqrt(c T), as with checkpoint intervals.</summary>
    private const double CostFactor = 3.2;

    /// <summary>The seconds for which a machine that is connecting is counted on.</summary>
    private const double ConnectTime = 2;

    /// <summary>A deadline needs no care if the run would meet it even when the rest took this many times as long.</summary>
    private const double DeadlineMargin = 1.5;

    private double _reviewedAt = double.NegativeInfinity;
    private double _busiestHostShare;
    private long _nextWeighing;

    /// <summary>The machines that can work now, fastest first.</summary>
    public List<MachineState> Team { get; private set; } = [];

    /// <summary>The least time in which the team could do the released jobs.</summary>
    public double Rest { get; private set; }

    /// <summary>The same, if all machines could be kept busy.</summary>
    public double SharedRest { get; private set; }

    /// <summary>The busy time so far, and the rest.</summary>
    public double RunTime { get; private set; }

    /// <summary>The level of the largest job that gets no machine when the largest get one each.</summary>
    public double LargestWaiting { get; private set; }

    /// <summary>The share of the rest that is due to each job running on one machine at a time.</summary>
    public double IdleShare { get; private set; }

    public double Length { get; private set; }

    public double End { get; private set; }

    /// <summary>A deadline after this is met without special care.</summary>
    public double UrgentBefore { get; private set; }

    public bool IsUrgent(JobState job) => job.Deadline < UrgentBefore;

    /// <summary>A call of at most this time is too short to need a fresh review, or a place in the order.</summary>
    public double Negligible(double now) =>
        now < _reviewedAt + (MinShareOfRun * RunTime) ? MinShareOfRun * RunTime / 4 : -1;

    /// <summary>The least time for a slice that the cost of its call calls for.</summary>
    public double CostTime(double callCost) => Math.Max(CostFactor * Math.Sqrt(callCost * Rest), 2 * callCost);

    public double Shortest(double callCost) =>
        Math.Max(Math.Min(MinShareOfRun * RunTime, Length), Math.Max(CostTime(callCost), ThroughputEstimator.Jitter));

    public void Review(double now)
    {
        fleet.Calibrate(now);
        Team =
        [
            .. fleet.Machines.Where(each => IsAvailable(each, now)).OrderByDescending(each => each.Throughput.Speed),
        ];
        if (Team.Count == 0)
        {
            return;
        }

        _reviewedAt = now;
        EstimateRest(now);
        RunTime = fleet.BusyTime(now) + Rest;
        bool isForeseeable = workload.Outages.IsEmpty && double.IsInfinity(backlog.NextWake) && fleet.IsCalibrated;
        UrgentBefore = isForeseeable ? now + (DeadlineMargin * Rest) : double.MaxValue;
        if (!fleet.IsCalibrated)
        {
            // Guesses may be in any unit, so they tell nothing of times.
            (RunTime, Length, End) = (0, 0, now);
            return;
        }

        PlanRound(now);
    }

    private bool IsAvailable(MachineState machine, double now) =>
        machine.IsHealthy && fleet.IsUp(machine, now) && !(now - machine.ConnectingSince > ConnectTime);

    private void PlanRound(double now)
    {
        double cost =
            Team.Sum(each => each.Throughput.CallCost * each.Throughput.Speed)
            / Team.Sum(each => each.Throughput.Speed);
        double length = Math.Min(MaxShareOfRun * RunTime, MaxShareOfRest * Rest);
        length = Math.Max(Math.Max(length, MinShareOfRun * RunTime), CostTime(cost));
        double toDeadline =
            backlog.Due.Take(MaxGroups).FirstOrDefault(job => job.Deadline > now)?.Deadline - now ?? Rest;
        if (toDeadline < Rest)
        {
            double shortest = Math.Max(MinShareOfRun * length, CostFactor * Math.Sqrt(cost * toDeadline));
            length = Math.Min(length, Math.Max(MaxShareOfRest * toDeadline / 2, shortest));
        }

        Length = Math.Max(Math.Min(length, workload.LongestCall), ThroughputEstimator.Jitter);
        bool isRoundOver = End < now + (Length / 2) || End > now + (1.5 * Length);
        End = isRoundOver ? now + Length : End;

        // A job that is released or a machine that comes up may change what is best.
        var comingUp = fleet.Machines.Select(machine => fleet.UpFrom(machine, now)).Where(time => time > now);
        double nextRelease = backlog.Unreleased.Take(1).Select(job => job.Release).Concat(comingUp).Append(End).Min();
        End = Math.Min(End, Math.Max(nextRelease, now + Shortest(cost)));
    }

    /// <summary>The k largest jobs need the k fastest machines, and all jobs need all machines.</summary>
    private void EstimateRest(double now)
    {
        double inHand = Team.Sum(machine => machine.WorkInHand(now));
        double work = backlog.ReleasedWork + inHand;
        int calls = backlog.ReleasedCount;
        Weigh(work);

        // Each machine is taken to get large and small jobs in the same mix.
        SharedRest = 1 / Team.Sum(each => 1 / ((work / each.Throughput.Speed) + (calls * each.Throughput.CallCost)));
        Rest = Math.Max(SharedRest, _busiestHostShare * work);
        if (workload.Unordered && !workload.WholeJobs)
        {
            return;
        }

        var waiting = backlog
            .Groups.Take(MaxGroups)
            .SelectMany(each => each.ByLevel.Take(Team.Count + 1).Concat(each.Retries.Take(1)));
        var running = Team.Where(each => each.Running is { Job.IsOver: false });
        var levels = waiting
            .Select(job => (job.Level, job.Group!.TopSpeed))
            .Concat(
                running.Select(each =>
                    (Level: each.Running!.Job.Level + each.WorkInHand(now), each.Running.Job.Group!.TopSpeed)
                )
            )
            .Where(job => job.TopSpeed > 0)
            .OrderByDescending(job => job.Level);
        double unordered = Rest;
        var (largest, speed, rank) = (0.0, 0.0, 0);
        foreach (var (level, topSpeed) in levels)
        {
            largest += level;
            LargestWaiting = rank == Team.Count ? Math.Max(LargestWaiting, level) : 0;
            speed += rank < Team.Count ? Team[rank++].Throughput.Speed : 0;
            Rest = Math.Max(Rest, Math.Max(largest / speed, level / topSpeed));
        }

        IdleShare = Rest > 0 ? 1 - (unordered / Rest) : 0;
    }

    /// <summary>Weighing costs a step for each group, so with many groups it is done seldom.</summary>
    private void Weigh(double work)
    {
        if (backlog.Changes < _nextWeighing)
        {
            return;
        }

        _nextWeighing = backlog.Changes + (backlog.Groups.Count > MaxGroups ? backlog.Groups.Count / 4 : 0);
        double[] capacity = new double[fleet.Hosts.Count];
        Team.ForEach(machine => capacity[machine.Host.Index] += machine.Throughput.Speed);
        double busiest = Scarcity.Weigh([.. backlog.Groups], capacity);
        _busiestHostShare = work > 0 ? busiest / work : 0;
        backlog.SortGroups();
        foreach (var group in backlog.Groups)
        {
            group.TopSpeed = Team.Find(machine => group.Includes(machine.Host))?.Throughput.Speed ?? 0;
        }
    }
}
