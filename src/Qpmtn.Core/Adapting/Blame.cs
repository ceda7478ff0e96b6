using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

/// <summary>
/// Tells a bad machine from a bad job, and both from an outage of everything.
///
/// One failure proves nothing. A machine is at fault if its failed ranges succeed elsewhere. A job is at fault if it
/// fails on a machine before and after that machine does other work. Where nothing at all succeeds there is no proof
/// either way, so all machines keep trying for a while, and then the number of failing jobs decides.
/// </summary>
internal sealed class Blame(Workload workload, Fleet fleet, Backlog backlog, Rounds rounds, List<Notice> notices)
{
    /// <summary>The outage of all machines that a run outlasts with no option given.</summary>
    private const double Patience = 7;

    private const int ProofsToRest = 2;
    private const int FailuresWithoutPause = 2;
    private const double ShortestPause = 0.02;
    private const double ShortestRest = 0.25;
    private const double LongestWait = 3600;

    /// <summary>The longest rest is a second, or this share of the run.</summary>
    private const double RestShare = 0.06;

    private const int LeastTries = 3;
    private const int MostTries = 20;

    /// <summary>The chance that is accepted of giving up a sound range after a streak of bad luck.</summary>
    private const double AcceptedRisk = 1e-6;

    /// <summary>So many different jobs are unlikely to be bad all at once.</summary>
    private const int TooManyToBeBad = 4;

    private const int MostDoublings = 6;

    private int _successes;
    private int _passingFailures;

    public bool AnyWorks(double now) =>
        Array.Exists(fleet.All, machine =>
            machine is { IsOut: false, AbsentSince: null, Health.IsFailing: false } && fleet.IsUp(machine, now)
        );

    public bool MayTry(MachineState machine, double now) => now >= NextTry(machine, now);

    /// <summary>However long its rest, a machine gets a last try before the run is given up.</summary>
    public double NextTry(MachineState machine, double now)
    {
        var health = machine.Health;
        if (health.PausedUntil <= now || AnyWorks(now))
        {
            return health.PausedUntil;
        }

        double lastChance = LastChance(fleet.Remaining(now));
        return health.LastFailedStart < lastChance ? Math.Min(health.PausedUntil, lastChance) : health.PausedUntil;
    }

    public void Succeed(MachineState machine, JobState job, double now)
    {
        _successes++;
        if (machine.Health.IsRested)
        {
            notices.Add(new MachineRecovered(machine.Index));
        }

        machine.Health.Succeed(now);
        if (job.Trouble is not { } trouble)
        {
            return;
        }

        job.Trouble = null;
        job.Recoveries++;
        _passingFailures += trouble.Mishaps.Count;
        foreach (var mishap in trouble.Mishaps.Where(mishap => mishap.Value.Successes == mishap.Key.Health.Successes))
        {
            ProveFault(mishap.Key);
        }
    }

    /// <summary>Takes in a failure, and gives the stage that the job goes to.</summary>
    public Stage Fail(MachineState machine, RunningCall call, double now)
    {
        var job = call.Job;
        bool isExcused = machine.Health.IsBlamed;
        if (!isExcused)
        {
            Record(job, machine, now);
        }

        if (isExcused || !job.Trouble!.IsProven || machine.Health.IsFailing)
        {
            machine.Health.Fail(call.Start, now);
            Pause(machine, now);
        }

        if (job.Trouble is null)
        {
            return Stage.Waiting;
        }

        if (isExcused || !FailsEverywhere(job, machine, now))
        {
            return Stage.Troubled;
        }

        notices.Add(new JobGivenUp(job.Index, job.Done, job.Trouble.Tries, IsStuck: false));
        return Stage.Over;
    }

    /// <summary>
    /// Whether the machines are lost, or have all kept failing in a way that bad jobs do not explain.
    /// </summary>
    public bool NoMachineWorks(double now)
    {
        if (Array.TrueForAll(fleet.All, machine => machine.IsOut))
        {
            return true;
        }

        if (AnyWorks(now))
        {
            return false;
        }

        var machines = fleet.Remaining(now);
        return machines.Count > 0 && HaveHadLastChance(machines) && LookGuilty(machines);
    }

    /// <summary>The machines whose word on a job counts.</summary>
    public List<MachineState> Judges(JobState job, double now) =>
        fleet.Remaining(now).FindAll(machine => !machine.Health.IsBlamed && fleet.CanEverRun(machine, job, now));

    private void ProveFault(MachineState machine)
    {
        var health = machine.Health;
        if (!health.IsFailing || health.IsRested || ++health.Proofs < ProofsToRest)
        {
            return;
        }

        health.IsBlamed = true;
        health.IsRested = true;
        rounds.Outdate();
        notices.Add(new MachineRested(machine.Index, health.Failures));
    }

    private void Record(JobState job, MachineState machine, double now)
    {
        var trouble = job.Trouble ??= new Trouble();
        int successes = machine.Health.Successes;
        if (!trouble.Mishaps.TryGetValue(machine, out var before))
        {
            before = new Mishap(0, now, now, successes);
        }

        trouble.Tries++;
        trouble.LastFailure = now;
        trouble.IsProven |= successes > before.Successes;
        double longestWait = Math.Min(Math.Max((now - before.First) / 4, 1), LongestWait);
        double repeatAt = now + Math.Min(ShortestRest * Growth(before.Count + 1), longestWait);
        trouble.Mishaps[machine] = new Mishap(before.Count + 1, before.First, repeatAt, successes);

        trouble.NotBefore = now + (workload.RetryDelay * Growth(trouble.Tries));
        if (Array.TrueForAll(fleet.All, other => other.IsOut || trouble.Mishaps.ContainsKey(other)))
        {
            trouble.NotBefore = Math.Max(trouble.NotBefore, trouble.Mishaps.Values.Min(mishap => mishap.RepeatAt));
        }
    }

    /// <summary>1, 2, 4 and so on at first, and then by equal steps.</summary>
    private static double Growth(int failures)
    {
        int doublings = Math.Min(failures - 1, MostDoublings);
        return Math.Pow(2, doublings) * (failures - doublings);
    }

    private void Pause(MachineState machine, double now)
    {
        var health = machine.Health;
        if (health.Failures <= FailuresWithoutPause && !health.IsBlamed)
        {
            return;
        }

        double age = now - health.FailingSince;
        double pause = Math.Max(age / 4, ShortestPause);
        if (AnyWorks(now))
        {
            health.IsBlamed = true;
            double longest = Math.Max(RestShare * rounds.RunTime, 1);
            pause = Math.Min(Math.Max(age, longest / 4), longest);
        }

        health.PausedUntil = now + Math.Min(pause, LongestWait);
    }

    private bool FailsEverywhere(JobState job, MachineState machine, double now)
    {
        var trouble = job.Trouble!;
        if (trouble.Tries - workload.RetryCount < TriesNeeded())
        {
            return false;
        }

        var judges = Judges(job, now);
        if (trouble.Tries - workload.RetryCount < judges.Count || !judges.TrueForAll(trouble.Mishaps.ContainsKey))
        {
            return false;
        }

        if (trouble.IsProven && !machine.Health.IsFailing)
        {
            return true;
        }

        var machines = fleet.Remaining(now).FindAll(other => fleet.CanEverRun(other, job, now));
        return HaveHadLastChance(machines) && (trouble.IsProven || !NoMachineWorks(now));
    }

    /// <summary>
    /// The more often failures have passed in this run, the more tries it takes to rule out bad luck.
    /// </summary>
    private int TriesNeeded()
    {
        const double AssumedCalls = 10;
        const double AssumedFailures = 0.5;
        double chance = (_passingFailures + AssumedFailures) / (_successes + _passingFailures + AssumedCalls);
        double tries = Math.Ceiling(Math.Log(AcceptedRisk) / Math.Log(chance));
        return (int)Math.Min(Math.Max(tries, LeastTries), MostTries);
    }

    /// <summary>From when a failure is final, if all these machines are failing; else infinity.</summary>
    private double LastChance(List<MachineState> machines)
    {
        if (machines.Count == 0 || !machines.TrueForAll(machine => machine.Health.IsFailing))
        {
            return double.PositiveInfinity;
        }

        double patience = Math.Max(Patience, workload.RetryDelay * Growth(workload.RetryCount + 1));
        return machines.Max(machine => machine.Health.FailingSince) + patience;
    }

    private bool HaveHadLastChance(List<MachineState> machines)
    {
        double lastChance = LastChance(machines);
        return machines.TrueForAll(machine =>
            machine.Health.LastFailedStart >= lastChance && machine.Health.Failures > workload.RetryCount
        );
    }

    private bool LookGuilty(List<MachineState> machines)
    {
        if (machines.TrueForAll(machine => machine.Health.IsBlamed))
        {
            return true;
        }

        var suspects = backlog.Open.Where(job => job.Trouble is { IsProven: false }).Take(TooManyToBeBad).ToList();
        bool workedBefore = suspects.Exists(job => job.Parts > 0);
        return suspects.Count == TooManyToBeBad || (suspects.Count > 1 && (_successes == 0 || workedBefore));
    }
}
