namespace Qpmtn.Core.Adapting;

/// <summary>
/// Hands out the ranges that have failed: to another machine where there is one, and before other work.
/// </summary>
internal sealed class Retries(Fleet fleet, Backlog backlog, Rounds rounds, Slicer slicer, Blame blame)
{
    /// <summary>For how many rounds a range waits for another machine, before the same one may try it again.</summary>
    private const double RoundsToWait = 3;

    private const int MostLookedAt = 256;

    public Portion? For(MachineState machine, double now)
    {
        if (backlog.Troubled.Count == 0 || !blame.MayTry(machine, now))
        {
            return null;
        }

        foreach (var job in backlog.Troubled.TakeWhile(job => job.Trouble!.NotBefore <= now).Take(MostLookedAt))
        {
            if (IsTurnOf(machine, job, now) && PortionOf(job, machine, now) is { } portion)
            {
                return portion;
            }
        }

        return null;
    }

    /// <summary>The next moment at which a range comes due for a machine.</summary>
    public double NextChance(MachineState machine, double now) =>
        backlog
            .Troubled.Take(MostLookedAt)
            .Select(job => DueAt(machine, job.Trouble!))
            .Where(time => time > now)
            .Append(double.PositiveInfinity)
            .Min();

    private static double DueAt(MachineState machine, Trouble trouble)
    {
        trouble.Mishaps.TryGetValue(machine, out var mishap);
        return Math.Max(trouble.NotBefore, mishap.RepeatAt);
    }

    /// <summary>Lower is better: a machine that works, and then one that has not failed this range.</summary>
    private static int Suitability(MachineState machine, Trouble trouble)
    {
        const int Blamed = 2;
        if (machine.Health.IsBlamed)
        {
            return Blamed + 1;
        }

        if (!trouble.Mishaps.ContainsKey(machine))
        {
            return machine.Health.IsFailing ? 0 : -1;
        }

        return machine.Health.IsFailing ? Blamed : 1;
    }

    /// <summary>Whether a try here could well succeed, so that a better machine is not worth a long wait.</summary>
    private static bool IsFairTry(MachineState machine, Trouble trouble)
    {
        if (!trouble.Mishaps.TryGetValue(machine, out var mishap))
        {
            return !machine.Health.IsBlamed;
        }

        return mishap.Count == 1 && !machine.Health.IsFailing;
    }

    private bool IsTurnOf(MachineState machine, JobState job, double now)
    {
        var trouble = job.Trouble!;
        if (now < DueAt(machine, trouble))
        {
            return false;
        }

        int own = Suitability(machine, trouble);
        bool hasWaitedEnough = now >= trouble.LastFailure + Math.Max(RoundsToWait * rounds.Length, 1);
        bool isFairTry = IsFairTry(machine, trouble);
        foreach (var other in fleet.All.Where(other => other != machine && IsOnHand(other, job, now)))
        {
            int theirs = Suitability(other, trouble);
            bool isFarOff = isFairTry && other.FreeAt(now) > now + rounds.Shortest;
            bool mustGiveWay = machine.Health.IsBlamed && !other.Health.IsFailing;
            if (theirs < own && (mustGiveWay || !(hasWaitedEnough || isFarOff)))
            {
                return false;
            }

            if (theirs == own && !other.Health.IsFailing && WouldEndSooner(other, machine, job, now))
            {
                return false;
            }
        }

        return true;
    }

    private bool IsOnHand(MachineState machine, JobState job, double now) =>
        machine is { IsOut: false, AbsentSince: null, HasDeclined: false }
        && fleet.IsUp(machine, now)
        && fleet.CanEverRun(machine, job, now);

    private bool WouldEndSooner(MachineState other, MachineState machine, JobState job, double now)
    {
        double work = job.Cut(machine.Pace.WorkIn(rounds.Shortest));
        double start = Math.Max(other.FreeAt(now), DueAt(other, job.Trouble!));
        return start + other.Pace.TimeFor(work) < now + machine.Pace.TimeFor(work);
    }

    /// <summary>
    /// A short slice, as this machine may be a poor one for the job; longer if the job keeps needing it.
    /// </summary>
    private Portion? PortionOf(JobState job, MachineState machine, double now)
    {
        if (!machine.Estimate.IsSettled)
        {
            const double UnmeasuredShare = 1e-3;
            double work = Math.Max(UnmeasuredShare * job.Left, 4 * machine.Estimate.LargestWork);
            return slicer.ForWork(job, machine, Math.Max(work, UnmeasuredShare * backlog.WaitingWork / 10), now);
        }

        double time = Math.Min(rounds.Shortest * (1 + job.Recoveries), rounds.Length);
        return slicer.ForTime(job, machine, time, now);
    }
}
