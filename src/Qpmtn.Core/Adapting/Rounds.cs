namespace Qpmtn.Core.Adapting;

/// <summary>
/// Estimates the time that the released jobs still need, and divides it into rounds. Slices are sized to end with
/// their round, so that jobs can change machines then. No machine waits for a round to end.
/// </summary>
internal sealed class Rounds(Workload workload, Fleet fleet, Backlog backlog)
{
    /// <summary>A choice looks at this many groups, so that its cost does not grow with the jobs.</summary>
    public const int MaxGroups = 32;

    private const double MaxShareOfRun = 0.07;
    private const double MinShareOfRun = 0.015;

    /// <summary>The share of the time left, to the end or to a deadline, that one round may take.</summary>
    private const double MaxShareOfRest = 0.4;

    /// <summary>Calls of cost c make a round at least this times sqrt(c T), as with checkpoint intervals.</summary>
    private const double CostFactor = 3.2;

    /// <summary>The seconds for which a machine that is connecting is counted on.</summary>
    private const double ConnectTime = 2;

    /// <summary>A deadline is urgent if the run could miss it, were the rest this many times as long.</summary>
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
            // Guesses may be in any unit, so they say nothing about times.
            (RunTime, Length, End) = (0, 0, now);
            return;
        }

        PlanRound(now);
    }

    private bool IsAvailable(MachineState machine, double now) =>
        machine.IsHealthy && fleet.IsUp(machine, now) && !(now - machine.ConnectingSince > ConnectTime);

    private void PlanRound(double now)
    {
        double workLostPerCall = Team.Sum(each => each.Throughput.CallCost * each.Throughput.Speed);
        double cost = workLostPerCall / Team.Sum(each => each.Throughput.Speed);
        double length = Math.Min(MaxShareOfRun * RunTime, MaxShareOfRest * Rest);
        length = Math.Max(Math.Max(length, MinShareOfRun * RunTime), CostTime(cost));
        var nextDue = backlog.Due.Take(MaxGroups).FirstOrDefault(job => job.Deadline > now);
        double toDeadline = nextDue is null ? Rest : nextDue.Deadline - now;
        if (toDeadline < Rest)
        {
            double shortest = Math.Max(MinShareOfRun * length, CostFactor * Math.Sqrt(cost * toDeadline));
            length = Math.Min(length, Math.Max(MaxShareOfRest * toDeadline / 2, shortest));
        }

        Length = Math.Max(Math.Min(length, workload.LongestCall), ThroughputEstimator.Jitter);
        if (End < now + (Length / 2))
        {
            // A slice that starts late in a round ends with the next one.
            End = Math.Max(End, now) + Length;
        }
        else if (End > now + (1.5 * Length))
        {
            End = now + Length;
        }

        // A job that is released or a machine that comes up may change what is best.
        var comingUp = fleet.Machines.Select(machine => fleet.UpFrom(machine, now)).Where(time => time > now);
        double nextRelease = backlog.Unreleased.Take(1).Select(job => job.Release).Concat(comingUp).Append(End).Min();
        End = Math.Min(End, Math.Max(nextRelease, now + Shortest(cost)));
    }

    /// <summary>All jobs need all machines, and the busiest host needs its part.</summary>
    private void EstimateRest(double now)
    {
        double inHand = Team.Sum(machine => machine.WorkInHand(now));
        double work = backlog.ReleasedWork + inHand;
        int calls = backlog.ReleasedCount;
        Weigh(work);

        // Each machine is taken to get large and small jobs in the same mix.
        SharedRest = 1 / Team.Sum(each => 1 / ((work / each.Throughput.Speed) + (calls * each.Throughput.CallCost)));
        Rest = Math.Max(SharedRest, _busiestHostShare * work);
        if (!workload.Unordered || workload.WholeJobs)
        {
            double restIfUnordered = Rest;
            AllowForLargestJobs(now);
            IdleShare = Rest > 0 ? 1 - (restIfUnordered / Rest) : 0;
        }
    }

    /// <summary>A job runs on one machine at a time, so the k largest jobs need the k fastest machines.</summary>
    private void AllowForLargestJobs(double now)
    {
        double work = 0;
        double speed = 0;
        int rank = 0;
        foreach (var (level, topSpeed) in LargestJobs(now))
        {
            LargestWaiting = rank == Team.Count ? Math.Max(LargestWaiting, level) : 0;
            work += level;
            speed += rank < Team.Count ? Team[rank++].Throughput.Speed : 0;
            Rest = Math.Max(Rest, Math.Max(work / speed, level / topSpeed));
        }
    }

    /// <summary>The largest jobs that the team can run, in order, each with the speed of its fastest host.</summary>
    private IEnumerable<(double Level, double TopSpeed)> LargestJobs(double now)
    {
        var waiting = backlog
            .Groups.Take(MaxGroups)
            .SelectMany(group => group.ByLevel.Take(Team.Count + 1).Concat(group.Retries.Take(1)))
            .Select(job => (Job: job, job.Level));
        var running = Team.Where(machine => machine.Running is { Job.IsOver: false })
            .Select(machine => (machine.Running!.Job, Level: machine.Running.Job.Level + machine.WorkInHand(now)));
        return waiting
            .Concat(running)
            .Select(each => (each.Level, each.Job.Group!.TopSpeed))
            .Where(each => each.TopSpeed > 0)
            .OrderByDescending(each => each.Level);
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
