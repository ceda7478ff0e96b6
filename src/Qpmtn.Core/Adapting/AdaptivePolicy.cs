using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

/// <summary>
/// Runs jobs on machines whose speeds are only guessed, and which may fail. Jobs go out in slices, each call teaches
/// its machine's pace, and what is left is solved again. docs/adapting.md describes the method.
///
/// This class keeps the books. <see cref="Chooser"/> says what starts, and <see cref="Blame"/> what a failure means.
/// </summary>
internal sealed class AdaptivePolicy : IPolicy
{
    /// <summary>A failed call that lasted this share of the timeout is taken to have timed out.</summary>
    private const double TimedOutShare = 0.9;

    /// <summary>A call that takes this share of the run is as good a measure as the run can afford.</summary>
    private const double LongCallShare = 0.025;

    private const double ShrinkAfterTimeout = 8;
    private const double RegrowthAfterTimeout = 1.5;

    /// <summary>A machine that turned work down thinks again after this share of a round.</summary>
    private const double SecondThoughts = 0.1;

    private readonly List<Notice> _notices = [];
    private readonly Workload _workload;
    private readonly Backlog _backlog;
    private readonly Fleet _fleet;
    private readonly Outlook _outlook;
    private readonly Rounds _rounds;
    private readonly Blame _blame;
    private readonly Chooser _chooser;
    private readonly DeadlineWatch _watch;
    private bool _isHalted;
    private double _lastEvent;
    private double _lastDecline;

    public AdaptivePolicy(Workload workload)
    {
        _workload = workload;
        _backlog = new Backlog(workload);
        _fleet = new Fleet(workload, _backlog.TotalWork);
        _outlook = new Outlook(_fleet, _backlog);
        _rounds = new Rounds(workload, _fleet, _backlog, _outlook);
        _blame = new Blame(workload, _fleet, _backlog, _rounds, _notices);
        _chooser = new Chooser(workload, _fleet, _backlog, _rounds, _outlook, _blame);
        _watch = new DeadlineWatch(workload, _fleet, _backlog, _notices);
        EndIfNoMachineWorks(0);
    }

    public bool IsOver => _fleet.RunningCount == 0 && (_isHalted || _backlog.OpenCount == 0);

    public bool TryReconnect(int machine, double now) => false;

    public Call? TryStart(int machine, double now)
    {
        var state = _fleet.All[machine];
        if (_isHalted || state.IsOut || state.Running is not null)
        {
            return null;
        }

        CatchUp(state, now);
        if (Choose(state, now) is not { } portion)
        {
            Decline(state, now);
            return null;
        }

        var slice = portion.Job.SliceFor(state, portion.Work);
        _backlog.Move(portion.Job, Stage.Running);

        _fleet.Start(state, new RunningCall(slice, portion.Job, now, portion.IsTrial));
        _lastEvent = now;
        _watch.Look(now);
        return slice;
    }

    public double NextChance(int machine, double now)
    {
        var state = _fleet.All[machine];
        if (_isHalted || state.IsOut)
        {
            return double.PositiveInfinity;
        }

        double chance = _backlog.NextRelease;
        if (_backlog.Waiting.Count + _backlog.Troubled.Count > 0)
        {
            chance = Math.Min(chance, NextChanceOfWaitingWork(state, now));
        }

        chance = _fleet.UpFrom(state, Math.Max(chance, now));

        // A machine that goes down for good asks once more then, which may be what ends the run.
        bool hasLastWord = double.IsInfinity(chance) && _backlog.OpenCount > 0 && _fleet.IsUp(state, now);
        return hasLastWord ? _fleet.DownFrom(state, now) : chance;
    }

    public void End(Call call, Ending ending, double now)
    {
        var machine = _fleet.All[call.Machine];
        var running = machine.Running!;
        _fleet.End(machine, now);
        _lastEvent = now;
        _chooser.CallEnded(running.Job);
        if (ending == Ending.Succeeded)
        {
            Succeed(machine, running, now);
        }
        else
        {
            Fail(machine, running, ending, now);
        }

        GiveUpIfAllAreHeld();
        _watch.Look(now);
    }

    public void Release(Call call, double now)
    {
        var job = _backlog.All[call.Job];
        if (job.Stage == Stage.Held)
        {
            _backlog.Move(job, job.Trouble is null ? Stage.Waiting : Stage.Troubled);
            _rounds.Outdate();
            _fleet.ForgetDeclines();
        }
    }

    public void Lose(int machine, double now)
    {
        _fleet.All[machine].IsOut = true;
        _rounds.Outdate();
        _fleet.ForgetDeclines();
        EndIfNoMachineWorks(now);
        EndIfNoUpTimeIsLeft(now);
    }

    public void Halt() => _isHalted = true;

    public IReadOnlyList<Notice> TakeNotices()
    {
        if (_notices.Count == 0)
        {
            return [];
        }

        Notice[] notices = [.. _notices];
        _notices.Clear();
        return notices;
    }

    /// <summary>
    /// What has been learnt of a machine, in this run or an earlier one; null if nothing reliable has.
    /// </summary>
    public Pace? PaceOf(int machine)
    {
        var estimate = _fleet.All[machine].Estimate;
        return estimate.IsSettled ? estimate.Pace : null;
    }

    public Forecast Forecast(double now)
    {
        _watch.Look(now);
        double?[] speeds = [.. _fleet.All.Select(machine => PresentSpeed(machine, now))];
        bool isKnown = _fleet.All.Any(machine => !machine.IsUnknown && !machine.IsOut);
        double? end = isKnown ? _outlook.ExpectedEnd(now) : null;
        return new Forecast(_backlog.WorkDone, _backlog.TotalWork, speeds, end);
    }

    private double? PresentSpeed(MachineState machine, double now)
    {
        if (machine.IsOut || machine.Health.IsBlamed)
        {
            return 0;
        }

        return PaceOf(machine.Index) is null ? null : machine.SpeedAt(now);
    }

    private void CatchUp(MachineState machine, double now)
    {
        if (machine.AbsentSince is not null)
        {
            machine.AbsentSince = null;
            _rounds.Outdate();
        }

        machine.HasDeclined = false;
        if (now > _lastDecline + PaceEstimate.Jitter && _fleet.RunningCount == 0)
        {
            _fleet.ForgetDeclines();
        }

        double released = _backlog.ReleaseUntil(now);
        if (released > _rounds.Shortest * machine.Pace.Speed)
        {
            _rounds.Outdate();
        }
    }

    private Portion? Choose(MachineState machine, double now)
    {
        if (_backlog.Waiting.Count + _backlog.Troubled.Count == 0 || !_fleet.IsUp(machine, now))
        {
            return null;
        }

        _rounds.Review(now);
        return _chooser.Choose(machine, now);
    }

    private void Decline(MachineState machine, double now)
    {
        if (_fleet.RunningCount > 0)
        {
            return;
        }

        machine.HasDeclined = true;
        _lastDecline = now;
        _watch.Look(now);
        EndIfNoMachineWorks(now);
        EndIfNoUpTimeIsLeft(now);
    }

    private double NextChanceOfWaitingWork(MachineState machine, double now)
    {
        if (!_fleet.IsUp(machine, now))
        {
            return now;
        }

        double nextTry = _blame.NextTry(machine, now);
        if (nextTry > now)
        {
            return nextTry;
        }

        // A long wait is not worth many second thoughts, but what it is for must not be missed.
        double pause = Math.Max(SecondThoughts * Math.Max(_rounds.Length, now - _lastEvent), PaceEstimate.Jitter);
        double chance = Math.Min(now + pause, _fleet.DownFrom(machine, now));
        return Math.Min(chance, _chooser.NextChance(machine, now));
    }

    private void Succeed(MachineState machine, RunningCall call, double now)
    {
        var job = call.Job;
        double? guess = machine.Guess is null ? null : machine.AssumedSpeed;
        bool isNews = machine.Estimate.Add(call.Slice.Work, now - call.Start, guess);
        if (now - call.Start > Math.Max(LongCallShare * _rounds.RunTime, 2 * PaceEstimate.WarmUp))
        {
            machine.Estimate.Settle();
        }

        if (isNews || machine.Health.IsFailing)
        {
            _rounds.Outdate();
        }

        _blame.Succeed(machine, job, now);
        _backlog.Advance(job, call.Slice);
        job.MostWork *= RegrowthAfterTimeout;
        if (job.Stage == Stage.Over)
        {
            _watch.JobFinished(job, now);
        }
    }

    private void Fail(MachineState machine, RunningCall call, Ending ending, double now)
    {
        bool timedOut = ending == Ending.Stuck || now - call.Start >= TimedOutShare * _workload.Timeout;
        if (timedOut && !machine.Health.IsBlamed && call.Slice.Work > 0)
        {
            call.Job.MostWork = call.Slice.Work / ShrinkAfterTimeout;
        }

        var stage = _blame.Fail(machine, call, now);
        if (ending == Ending.Stuck)
        {
            machine.AbsentSince = now;
        }

        _backlog.Move(call.Job, ending == Ending.Stuck && stage != Stage.Over ? Stage.Held : stage);
        _rounds.Outdate();
        EndIfNoMachineWorks(now);
    }

    private void GiveUpIfAllAreHeld()
    {
        if (_isHalted || _backlog.HeldCount == 0 || _backlog.HeldCount < _backlog.OpenCount)
        {
            return;
        }

        foreach (var job in _backlog.Open)
        {
            _notices.Add(new JobGivenUp(job.Index, job.Done, job.Trouble?.Tries ?? 1, IsStuck: true));
            _backlog.Move(job, Stage.Over);
        }
    }

    private void EndIfNoMachineWorks(double now)
    {
        if (!_isHalted && _backlog.OpenCount > 0 && _blame.NoMachineWorks(now))
        {
            _isHalted = true;
            _notices.Add(new NoMachineWorks(OpenJobs(), _backlog.Open.Sum(job => job.Left)));
        }
    }

    private void EndIfNoUpTimeIsLeft(double now)
    {
        if (_isHalted || _fleet.Outages.IsEmpty || _fleet.RunningCount > 0 || _backlog.OpenCount == 0)
        {
            return;
        }

        var machines = _fleet.All.Where(machine => !machine.IsOut).ToList();
        var startable = _backlog.Waiting.Reverse().Concat(_backlog.Troubled).Concat(_backlog.Unreleased);
        if (!startable.Any(job => machines.Exists(machine => _fleet.CanEverRun(machine, job, now))))
        {
            _isHalted = true;
            _notices.Add(new NoUpTimeLeft(OpenJobs(), _backlog.Open.Sum(job => job.Left)));
        }
    }

    private int[] OpenJobs() => [.. _backlog.Open.Select(job => job.Index)];
}
