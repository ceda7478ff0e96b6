namespace Qpmtn.Core.Adapting;

/// <summary>
/// Chooses an idle machine's work while some deadline could be missed. A few deadlines get an optimal plan, and other
/// jobs fill its gaps. Many deadlines, and jobs that are not cut, go by the earliest deadline.
/// </summary>
internal sealed class Deadlines(Workload workload, Fleet fleet, Backlog backlog, Rounds rounds, Slicer slicer)
{
    /// <summary>
    /// A deadline is safe if the run would meet it even when it took this many times as long as expected.
    /// </summary>
    private const double Safety = 2;

    /// <summary>No slice of the plan need be shorter than this share of the time to the next deadline.</summary>
    private const double LeastShare = 0.1;

    private readonly WholeCalls _wholeCalls = new(fleet, backlog, rounds);
    private DeadlinePlan? _plan;
    private int? _plannedInRound;

    /// <summary>Whether deadlines call for anything but the least makespan.</summary>
    public bool Matter(double now)
    {
        if (backlog.Due.Count == 0)
        {
            return false;
        }

        bool allShareOne =
            backlog.Due.Count == backlog.OpenCount && backlog.Due.Min!.Deadline == backlog.Due.Max!.Deadline;
        return !allShareOne && IsInPlay(backlog.Due.Min!, now);
    }

    public void CallEnded(JobState job)
    {
        if (job.HasDeadline || _plan?.Jobs.Contains(job) == true)
        {
            _plannedInRound = null;
        }
    }

    public Portion? Choose(MachineState machine, double now)
    {
        if (_plannedInRound != rounds.Number || NextBooking(machine)?.End < now)
        {
            Plan(now);
        }

        if (_plan is null)
        {
            return ByDeadline(machine, now);
        }

        double shortest = Shortest(machine, now);
        _plan.Bookings.RemoveAll(each => each.Machine == machine && IsSliver(each, shortest));
        var booking = NextBooking(machine);
        if (booking is null || booking.Start > now + shortest)
        {
            return Filler(machine, Math.Min(booking?.Start ?? rounds.End, rounds.End), shortest, now);
        }

        return Keep(booking, shortest, now);
    }

    /// <summary>When a machine's next booking starts.</summary>
    public double NextChance(MachineState machine, double now) =>
        _plan?.Bookings.Find(booking => booking.Machine == machine && booking.Start > now)?.Start
        ?? double.PositiveInfinity;

    /// <summary>
    /// A turn that is too short for a call. Drawn out, it would keep the next turn from ever starting.
    /// </summary>
    private static bool IsSliver(Booking booking, double shortest) =>
        booking.End - booking.Start < shortest / 2
        && booking.Machine.Pace.TimeFor(booking.Job.LeftAfterCall) > shortest;

    private Booking? NextBooking(MachineState machine) => _plan?.Bookings.Find(booking => booking.Machine == machine);

    private bool IsInPlay(JobState job, double now) =>
        !fleet.Outages.IsEmpty || backlog.Unreleased.Count > 0 || job.Deadline < now + (Safety * (rounds.Finish - now));

    private void Plan(double now)
    {
        _plannedInRound = rounds.Number;
        _plan = null;
        if (workload.WholeJobs)
        {
            return;
        }

        var due = backlog.Due.TakeWhile(job => IsInPlay(job, now)).Take(DeadlinePlan.MostDeadlines + 1).ToList();
        if (due.Count <= DeadlinePlan.MostDeadlines)
        {
            _plan = DeadlinePlan.Make(due, fleet, backlog, rounds, now);
        }
    }

    private double Shortest(MachineState machine, double now)
    {
        var next = backlog.Due.FirstOrDefault(job => job.Deadline > now);
        double shortest = Math.Min(rounds.Shortest, LeastShare * (next?.Deadline - now) ?? rounds.Shortest);
        return Math.Max(shortest, (2 * machine.Pace.CallCost) + PaceEstimate.Jitter);
    }

    private Portion? Keep(Booking booking, double shortest, double now)
    {
        var (job, machine, start, end) = booking;
        if (job.Stage != Stage.Waiting)
        {
            // With nothing running, only a release is worth waiting for.
            return job.Stage is Stage.Running or Stage.Unreleased ? null : ByDeadline(machine, now);
        }

        double time = Math.Max(end - Math.Max(start, now), shortest / 2);
        if (machine.Pace.TimeFor(job.LeastWork) > 2 * Math.Max(time, shortest))
        {
            return ByDeadline(machine, now);
        }

        _plan!.Bookings.Remove(booking);
        time = Math.Min(time, Math.Max(rounds.End - now, shortest));
        return slicer.Within(job, machine, time + (shortest / 2), time, now) ?? Replanned();
    }

    private Portion? Replanned()
    {
        _plannedInRound = null;
        return null;
    }

    /// <summary>Work that is over before the plan needs the machine or the job.</summary>
    private Portion? Filler(MachineState machine, double until, double shortest, double now)
    {
        var plan = _plan!;
        var early = plan.Jobs.Where(job => job.Stage == Stage.Waiting).OrderBy(job => job.Deadline);
        var unplanned = backlog.Waiting.Where(job => !plan.Jobs.Contains(job)).Take(1);
        foreach (var job in early.Concat(unplanned))
        {
            double wantedAt = plan.Bookings.Find(booking => booking.Job == job)?.Start ?? until;
            double time = Math.Min(until, wantedAt) - now;
            if (
                time < Math.Min(shortest, until - now)
                || machine.Pace.TimeFor(job.LeastWork) > Math.Max(time, shortest)
            )
            {
                continue;
            }

            time = Math.Max(time, shortest);
            if (slicer.Within(job, machine, time, time, now) is { } portion)
            {
                return portion;
            }
        }

        bool isUnbooked = !plan.Bookings.Exists(booking => booking.Machine == machine);
        return isUnbooked && fleet.RunningCount == 0 && plan.Bookings.Count == 0 ? ByDeadline(machine, now) : null;
    }

    private Portion? ByDeadline(MachineState machine, double now)
    {
        var job = backlog.DueAndWaiting.Min;
        if (job is null || !IsInPlay(job, now))
        {
            job = backlog.Waiting.Min!;
        }

        double time = machine.Pace.TimeFor(job.Left);
        bool isHarmless = time <= rounds.Shortest && (now + time <= job.Deadline || job.Deadline < now);
        if (isHarmless && slicer.ForTime(job, machine, time, now) is { } quick)
        {
            return quick;
        }

        var urgent = backlog.Due.TakeWhile(due => IsInPlay(due, now));
        urgent = urgent.Where(due => due.Stage is Stage.Waiting or Stage.Unreleased);
        if (_wholeCalls.Choose(machine, urgent, now) is { } chosen)
        {
            return slicer.ForTime(chosen, machine, rounds.End - now, now);
        }

        // Too slow to finish any job first, the machine can still help with the one that is wanted last.
        var spare = backlog.Waiting.Max!;
        bool canHelp = machine.Pace.TimeFor(spare.LeastWork) <= rounds.Shortest;
        bool isLeftOver =
            backlog.Waiting.Count >= fleet.All.Length || fleet.RunningCount == 0 && !fleet.Outages.IsEmpty;
        return canHelp && isLeftOver ? slicer.ForTime(spare, machine, rounds.End - now, now) : null;
    }
}
