namespace Qpmtn.Core.Adapting;

/// <summary>
/// What an idle machine does next: a range that failed, a trial, work for a deadline, or the largest jobs.
/// </summary>
internal sealed class Chooser
{
    private readonly Workload _workload;
    private readonly Fleet _fleet;
    private readonly Backlog _backlog;
    private readonly Rounds _rounds;
    private readonly Outlook _outlook;
    private readonly Slicer _slicer;
    private readonly Trials _trials;
    private readonly Retries _retries;
    private readonly Deadlines _deadlines;
    private readonly WholeCalls _wholeCalls;

    public Chooser(Workload workload, Fleet fleet, Backlog backlog, Rounds rounds, Outlook outlook, Blame blame)
    {
        _workload = workload;
        _fleet = fleet;
        _backlog = backlog;
        _rounds = rounds;
        _outlook = outlook;
        _slicer = new Slicer(fleet, rounds);
        _trials = new Trials(fleet, backlog, rounds, _slicer, blame);
        _retries = new Retries(fleet, backlog, rounds, _slicer, blame);
        _deadlines = new Deadlines(workload, fleet, backlog, rounds, _slicer);
        _wholeCalls = new WholeCalls(fleet, backlog, rounds);
    }

    public Portion? Choose(MachineState machine, double now)
    {
        if (machine.Health.IsFailing)
        {
            return _trials.For(machine, now) ?? _retries.For(machine, now);
        }

        return _retries.For(machine, now) ?? _trials.For(machine, now) ?? NewWork(machine, now);
    }

    public void CallEnded(JobState job) => _deadlines.CallEnded(job);

    public double NextChance(MachineState machine, double now) =>
        Math.Min(_retries.NextChance(machine, now), _deadlines.NextChance(machine, now));

    private Portion? NewWork(MachineState machine, double now)
    {
        int waiting = _backlog.Waiting.Count;
        if (waiting == 0 || (waiting < _fleet.All.Length && waiting <= _trials.Claims(now)))
        {
            return null;
        }

        if (_deadlines.Matter(now))
        {
            return _deadlines.Choose(machine, now);
        }

        var largest = _backlog.Waiting.Min!;
        if (IsOneOfMany(largest, machine, now) && ToEndOfRound(largest, machine, now) is { } quick)
        {
            return quick;
        }

        return _workload.WholeJobs ? Uncut(machine, now) : ByLevel(machine, now);
    }

    /// <summary>
    /// While the largest job is tiny and many are waiting, the choice does not matter and must be quick.
    /// </summary>
    private bool IsOneOfMany(JobState largest, MachineState machine, double now)
    {
        double time = machine.Pace.TimeFor(largest.Left);
        if (time <= PaceEstimate.Jitter && machine.Estimate.IsSettled)
        {
            return true;
        }

        bool isSmall = time <= _rounds.Shortest && now + time <= _rounds.Finish;
        return isSmall && _backlog.Waiting.Count > _fleet.All.Length;
    }

    private Portion? ByLevel(MachineState machine, double now)
    {
        double work = _outlook.ReleasedWork(now);
        if (Lineup.Choose(machine, _fleet, _backlog, _rounds, work, now) is not var (job, until))
        {
            return null;
        }

        if (_slicer.ForTime(job, machine, until - now, now) is not { } portion)
        {
            return Uncut(machine, now);
        }

        double time = machine.Pace.TimeFor(portion.Work);
        bool isCoarse = portion.Work == job.LeastWork && now + time > until + _rounds.Shortest;
        bool outlastsRun = now + time > _rounds.Finish;
        return isCoarse || outlastsRun ? Uncut(machine, now) ?? SmallPart(job, machine, now) : portion;
    }

    /// <summary>A machine too slow to finish any job first can still do a part, if that is over in good time.</summary>
    private Portion? SmallPart(JobState job, MachineState machine, double now)
    {
        bool isWanted = _backlog.OpenCount < _fleet.All.Length;
        bool endsInTime = now + (2 * machine.Pace.TimeFor(job.LeastWork)) <= _rounds.Finish;
        if (isWanted || !endsInTime || _rounds.Finish - now < 2 * _rounds.Shortest)
        {
            return null;
        }

        return _slicer.ForWork(job, machine, machine.Pace.WorkIn(_rounds.Shortest), now);
    }

    private Portion? Uncut(MachineState machine, double now) =>
        _wholeCalls.Choose(machine, [], now) is { } job ? ToEndOfRound(job, machine, now) : null;

    private Portion? ToEndOfRound(JobState job, MachineState machine, double now) =>
        _slicer.ForTime(job, machine, _rounds.End - now, now);
}
