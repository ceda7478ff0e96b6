using static Qpmtn.Core.Adapting.ThroughputEstimator;

namespace Qpmtn.Core.Adapting;

/// <summary>Decides how much of a job's next range a machine gets in one call.</summary>
internal sealed class SliceSizer(Workload workload, Fleet fleet, Backlog backlog, Rounds rounds)
{
    // Shares of one machine's part of the work. The first probe shows the cost of a call, and later ones the speed.
    private const double FirstProbe = 1e-6;
    private const double MaxProbe = 0.02;

    /// <summary>Until some host is measured, a probe is sized as if the run lasted this many seconds.</summary>
    private const double AssumedRunTime = 100;

    /// <summary>A large probe that showed too little is followed by one at most this many times as large.</summary>
    private const double ProbeGrowth = 6;

    /// <summary>The share of the time before downtime or the stop time that a slice is planned to take.</summary>
    private const double ShareOfRoom = 0.8;

    private readonly double _largestJob = backlog.Jobs.Select(job => job.Left).DefaultIfEmpty().Max();

    /// <summary>The work for each of the machines that can be busy at once.</summary>
    private readonly double _part =
        backlog.Open.Sum(job => job.Left)
        / Math.Max(Math.Min(fleet.Machines.Count, workload.Unordered ? int.MaxValue : backlog.OpenCount), 1);

    /// <summary>The work of the largest probe.</summary>
    public double ProbeWork => ProbeGrowth * MaxProbe * _part;

    /// <summary>A host that stands idle on an estimate that no call has confirmed may have had bad luck.</summary>
    public bool NeedsProbe(MachineState machine, double now)
    {
        var host = machine.Host;
        bool isInDoubt = !host.Estimator.IsConfirmed && host.LastEnd < now - rounds.Length && host.IsIdle;
        return !workload.WholeJobs && (!host.IsMeasured || isInDoubt);
    }

    /// <summary>Whether a call was so large that a larger probe cannot be had, or would cost too much.</summary>
    public bool EndsProbing(Slice slice, Host host)
    {
        bool isAsLargeAsAny = slice.Remaining == 0 && ProbeGrowth * slice.Work >= _largestJob;
        double enough = host.Estimator.HasContrast ? ProbeWork / 2 : MaxProbe * _part / 2;
        return workload.WholeJobs || isAsLargeAsAny || slice.Work >= enough;
    }

    /// <summary>The time that the least useful slice of a range needs; 0 if that is unknown.</summary>
    public double MinTime(JobState job, PendingRange range, MachineState machine)
    {
        var host = machine.Host;
        bool goesByGuess = workload.WholeJobs && (fleet.IsCalibrated || host.Guess is not null);
        if (!host.IsMeasured && !goesByGuess)
        {
            return host.Estimator.Throughput is null ? 0 : host.Estimator.ShortestTime;
        }

        var throughput = job.ThroughputOn(machine);
        double useful = Math.Max(throughput.CallCost, Jitter) * throughput.Speed;
        return throughput.TimeFor(job.Cut(range, useful)) + Jitter;
    }

    /// <summary>Whether a useful slice of a job can end before the machine's downtime and the stop time.</summary>
    public bool Fits(JobState job, MachineState machine, double now)
    {
        double room = fleet.Room(machine, now);
        return double.IsInfinity(room) || MinTime(job, job.Next!, machine) <= room;
    }

    /// <summary>A slice that ends with the round, or the whole range where a cut would gain too little.</summary>
    public double ForRound(JobState job, MachineState machine, double now)
    {
        if (NeedsProbe(machine, now))
        {
            return ForProbe(job, machine, now);
        }

        var throughput = job.ThroughputOn(machine);
        var range = job.Next!;
        double shortest = rounds.Shortest(throughput.CallCost);
        double time = range.Failures is null ? Math.Max(rounds.End - now, shortest / 2) : shortest;
        double withSliver = time + Math.Max(shortest / 4, throughput.CallCost);

        // Where calls are costly a job goes whole, if it ends in time and leaves time for the job that must wait.
        double spare = rounds.Rest + (2 * throughput.CallCost) - (rounds.LargestWaiting / machine.Throughput.Speed);
        double wholeWithin = Math.Max(withSliver, Math.Min(3 * rounds.CostTime(throughput.CallCost), spare));
        bool goesWhole = throughput.TimeFor(range.Work) <= wholeWithin;
        double work = goesWhole ? range.Work : WorkIn(throughput, time);
        return Limit(job, machine, Math.Min(work, MaxTrusted(machine)), now);
    }

    /// <summary>The smallest slice that shows something new of a machine.</summary>
    public double ForProbe(JobState job, MachineState machine, double now)
    {
        // Tiny probes would succeed short of a bad spot in a job, and so creep up to it for hours.
        if (!machine.IsHealthy && job.Next!.FailedWork is { } failed)
        {
            return Limit(job, machine, failed, now);
        }

        var estimator = machine.Host.Estimator;
        if (estimator.Throughput is not { } throughput || !machine.IsHealthy)
        {
            return Limit(job, machine, FirstProbe * _part, now);
        }

        // Its work should take about as long as a call costs, and long enough for a clock to show.
        double cost = Math.Min(estimator.ShortestTime, estimator.IsMeasured ? throughput.CallCost : double.MaxValue);
        double work = (cost + (5 * Jitter)) * throughput.Speed;
        if (!estimator.IsMeasured)
        {
            double likelySpeed = fleet.IsCalibrated ? machine.Throughput.Speed : _part / AssumedRunTime;
            double max = Math.Max(MaxProbe * _part, ProbeGrowth * estimator.LargestWork);
            work = Math.Max(Math.Min(Math.Max(work, cost * likelySpeed / 2), max), 2 * estimator.LargestWork);
        }

        return Limit(job, machine, Math.Min(work, ProbeWork), now);
    }

    /// <summary>A call whose cost takes most of the time still does some work, or the run would never end.</summary>
    private static double WorkIn(Throughput throughput, double time) =>
        Math.Max(throughput.WorkIn(time), Math.Max(time, throughput.CallCost) / 4 * throughput.Speed);

    /// <summary>Slices stay small until a call confirms the estimate, as far as the cost of calls allows.</summary>
    private double MaxTrusted(MachineState machine)
    {
        var estimator = machine.Host.Estimator;
        if (estimator.IsConfirmed)
        {
            return double.PositiveInfinity;
        }

        double growth = machine.Throughput.CallCost > Jitter ? ProbeGrowth * ProbeGrowth : 0;
        return Math.Max(2 * MaxProbe * _part, growth * estimator.LargestWork);
    }

    /// <summary>Applies the slice time, the timeout and the room before downtime, and cuts at a unit.</summary>
    private double Limit(JobState job, MachineState machine, double work, double now)
    {
        var estimator = machine.Host.Estimator;
        if (estimator.Throughput is { } own)
        {
            double room = ShareOfRoom * (fleet.Room(machine, now) - Jitter);
            double max = WorkIn(own, Math.Min(workload.LongestCall, room)) / job.Weight;

            // Only larger probes can show that a call's time is mostly its cost.
            work = Math.Min(work, Math.Max(max, estimator.IsMeasured ? 0 : 2 * estimator.LargestWork));
        }

        return job.Cut(job.Next!, Math.Min(work, job.Next!.MaxWork));
    }
}
