namespace Qpmtn.Core.Adapting;

/// <summary>A job, and the work of it that a machine is to do now.</summary>
internal readonly record struct Portion(JobState Job, double Work, bool IsTrial = false);

/// <summary>Turns the time that a job is given on a machine into the work of one call.</summary>
internal sealed class Slicer(Fleet fleet, Rounds rounds)
{
    /// <summary>No call has more work than this many times the machine's largest so far.</summary>
    private const double MostGrowth = 64;

    /// <summary>
    /// The speeds of an earlier run may be out of date, so the first call gets this share of a round.
    /// </summary>
    private const double FirstShareOfRound = 0.25;

    /// <summary>A slice is planned to leave at least this share of the time before downtime unused.</summary>
    private const double LeastMargin = 0.05;

    /// <summary>A job that takes at most this share of a round goes whole, even past the round's end.</summary>
    private const double SmallShareOfRound = 0.5;

    private const double MostMargin = 0.5;
    private const double NoisesInMargin = 3;

    // What a margin leaves over gets a call if it is this share of the shortest slice, and this many call costs.
    private const double LeastShareLeftOver = 0.05;
    private const double CallCostsLeftOver = 4;

    /// <summary>A slice of about some length; null if none fits before the machine goes down.</summary>
    public Portion? ForTime(JobState job, MachineState machine, double time, double now)
    {
        if (machine == rounds.Fastest && time > rounds.SafeLength)
        {
            time /= Math.Max(Math.Round(time / rounds.SafeLength), 1);
        }

        double small = Math.Max(SmallShareOfRound * rounds.Length, rounds.Shortest);
        double wholeWithin = Math.Max(time + (rounds.Shortest / 2), small + machine.Pace.CallCost);
        return Within(job, machine, wholeWithin, time, now);
    }

    /// <summary>The rest of a job if that can be done within one time, and else a slice of another.</summary>
    public Portion? Within(JobState job, MachineState machine, double wholeWithin, double time, double now)
    {
        var pace = machine.Pace;
        double work = pace.TimeFor(job.Left) <= wholeWithin ? job.Left : WorkIn(pace, time);
        return ForWork(job, machine, Math.Min(work, TrustedWork(machine)), now);
    }

    /// <summary>A slice of at most some work, if the job can be cut so finely.</summary>
    public Portion? ForWork(JobState job, MachineState machine, double work, double now)
    {
        work = Math.Min(work, job.MostWork);
        if (machine.IsUnknown)
        {
            return new Portion(job, job.Cut(work));
        }

        work = job.Cut(Math.Min(work, WorkIn(machine.Pace, rounds.Longest)));
        return BeforeDowntime(job, machine, work, now);
    }

    /// <summary>
    /// A call whose cost takes up most of the time allowed still does some work, or the run would never end.
    /// </summary>
    private static double WorkIn(Pace pace, double time)
    {
        const double LeastWorkShare = 0.25;
        return Math.Max(pace.WorkIn(time), LeastWorkShare * time * pace.Speed);
    }

    private double TrustedWork(MachineState machine)
    {
        if (machine.Estimate.LargestWork > 0)
        {
            return MostGrowth * machine.Estimate.LargestWork;
        }

        return FirstShareOfRound * rounds.Length * machine.Pace.Speed;
    }

    private Portion? BeforeDowntime(JobState job, MachineState machine, double work, double now)
    {
        var pace = machine.Pace;
        double edge = fleet.DownFrom(machine, now);
        double margin = Math.Min(Math.Max(NoisesInMargin * machine.Estimate.Noise, LeastMargin), MostMargin);
        double room = ((edge - now) * (1 - margin)) - PaceEstimate.Jitter;
        if (pace.TimeFor(work) <= room)
        {
            return new Portion(job, work);
        }

        // What a margin leaves over may not be worth a further call, but a short spell of up time is worth one.
        double worthwhile = Math.Max(LeastShareLeftOver * rounds.Shortest, CallCostsLeftOver * pace.CallCost);
        bool isLeftOver = machine.LastEdge == edge && room < worthwhile;
        double shortened = job.Cut(Math.Min(work, Math.Max(pace.WorkIn(room), WorkIn(pace, (edge - now) / 2))));
        if (isLeftOver || now + pace.TimeFor(shortened) > edge)
        {
            return null;
        }

        machine.LastEdge = edge;
        return new Portion(job, shortened);
    }
}
