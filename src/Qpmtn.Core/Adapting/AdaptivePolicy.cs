using System.Diagnostics;
using Qpmtn.Core.Model;
using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

/// <summary>
/// Runs jobs on machines whose speeds are only guessed, and which may fail. Jobs go out in slices, and each call
/// improves the estimate of its machine's throughput. docs/adapting.md describes the method.
///
/// This class applies events to the state. <see cref="Chooser"/> says what starts, <see cref="FailureHandler"/> what
/// a failure means, and <see cref="StallDetector"/> when nothing more can be done.
/// </summary>
internal sealed class AdaptivePolicy : IPolicy
{
    /// <summary>A machine that waits asks again after this share of a round, or of the time since an event.</summary>
    private const double PollShare = 0.1;

    private readonly List<Notice> _notices = [];
    private readonly List<RunningCall> _stuck = [];
    private readonly Dictionary<int, string> _waitReasons = [];
    private readonly JobWeights _weights = new();
    private readonly Workload _workload;
    private readonly Fleet _fleet;
    private readonly Backlog _backlog;
    private readonly Rounds _rounds;
    private readonly SliceSizer _sizer;
    private readonly Chooser _chooser;
    private readonly FailureHandler _failures;
    private readonly StallDetector _stalls;
    private readonly Forecaster _forecaster;
    private bool _isHalted;
    private bool _anyHasDeclined;
    private double _lastEvent;

    public AdaptivePolicy(Workload workload)
    {
        _workload = workload;
        _fleet = new Fleet(workload);
        _backlog = new Backlog(workload, _fleet);
        _rounds = new Rounds(workload, _fleet, _backlog);
        _sizer = new SliceSizer(workload, _fleet, _backlog, _rounds);
        _chooser = new Chooser(workload, _fleet, _backlog, _rounds, _sizer);
        _failures = new FailureHandler(workload, _fleet, _backlog, _rounds, _notices);
        _stalls = new StallDetector(workload, _fleet, _backlog, _sizer);
        _forecaster = new Forecaster(workload, _fleet, _backlog, _rounds, _notices);
        EndIfStalled(0);
    }

    public bool IsOver => _fleet.RunningCount == 0 && (_isHalted || _backlog.OpenCount == 0);

    public bool TryReconnect(int machine, double now)
    {
        if (Idle(machine, now) is not { } state || !_fleet.IsUp(state, now) || !state.TryReconnect(now))
        {
            return false;
        }

        Log(machine, "reconnects", "its calls or its connection have failed");
        return true;
    }

    public Call? TryStart(int machine, double now)
    {
        if (Idle(machine, now) is not { } state)
        {
            return null;
        }

        if (state.ConnectingSince is not null)
        {
            state.ConnectingSince = null;
            state.Connection.Close();
        }

        if (_backlog.Wake(now))
        {
            NoteEvent(now);
        }

        state.HasDeclined = false;
        var choice = Choose(state, now);
        if (choice.Job is not { } job)
        {
            Wait(state, choice.Reason, now);
            return null;
        }

        Debug.Assert(job.Allowed is null || job.Allowed.Contains(machine), "A job runs only where it is allowed.");
        _backlog.Update(job, now, () => _fleet.SetRunning(state, job.Start(state, choice.Work, now), now));
        var slice = state.Running!.Slice;
        Log(machine, "runs", choice.Reason, slice, state.Host.IsMeasured ? state.FreeAt(now) - now : null);
        NoteEvent(now);
        _forecaster.CallStarted(now);
        return slice;
    }

    public double NextChance(int machine, double now)
    {
        if (_isHalted || _fleet[machine] is not { } state)
        {
            return double.PositiveInfinity;
        }

        double chance = _fleet.UpFrom(state, now);
        if (chance == now)
        {
            chance = Math.Min(
                _fleet.DownFrom(state, now),
                state.RetryAt > now ? state.RetryAt : double.PositiveInfinity
            );
            if (state.Host.ReadyGroups().Any())
            {
                // What it leaves to others now may be its to take once estimates have aged.
                double pause = PollShare * Math.Max(_rounds.Length, now - _lastEvent);
                chance = Math.Min(chance, now + Math.Max(pause, ThroughputEstimator.Jitter));
            }
        }

        chance = Math.Min(chance, _backlog.NextWake);
        return now < _workload.Until ? Math.Min(chance, _workload.Until) : chance;
    }

    public void End(Call call, Status status, double now)
    {
        var machine = _fleet[call.Machine]!;
        var running = machine.Running!;
        Debug.Assert(ReferenceEquals(running.Slice, call), "A machine makes one call at a time.");
        _fleet.SetRunning(machine, null, now);
        NoteEvent(now);
        if (status == Status.Succeeded)
        {
            _backlog.Update(running.Job, now, () => Succeed(machine, running, now));
        }
        else
        {
            _backlog.Update(running.Job, now, () => Fail(machine, running, status, now));
            EndIfStalled(now);
        }
    }

    public void Release(Call call, double now)
    {
        if (_stuck.Find(stuck => ReferenceEquals(stuck.Slice, call)) is { } returned)
        {
            _stuck.Remove(returned);
            _backlog.Update(returned.Job, now, () => returned.Job.Requeue(returned.Range));
            NoteEvent(now);
        }
    }

    public void FailConnection(int machine, double now)
    {
        if (_fleet[machine] is { } state)
        {
            _failures.RecordFailedConnection(state, now);
            EndIfStalled(now);
        }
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

    /// <summary>What has been measured of a machine, in this run or an earlier one; null if nothing has.</summary>
    public Throughput? ThroughputOf(int machine) =>
        _fleet[machine]?.Host is { IsMeasured: true } host ? host.Throughput : null;

    public Forecast Forecast(double now) => _forecaster.Forecast(now);

    /// <summary>The machine, if it may be given something to do.</summary>
    private MachineState? Idle(int machine, double now)
    {
        _isHalted |= now >= _workload.Until;
        return !_isHalted && _fleet[machine] is { Running: null } state ? state : null;
    }

    private Choice Choose(MachineState machine, double now)
    {
        if (!_fleet.IsUp(machine, now))
        {
            return new Choice("it is in downtime");
        }

        if (machine.Connection.State == Circuit.Open)
        {
            return new Choice("it could not connect");
        }

        // Probes that overlap would keep a run without hope from ever ending.
        if (!machine.IsHealthy && _fleet.RunningCount > 0 && _stalls.IsStalled(now))
        {
            return new Choice("it is suspended");
        }

        return _chooser.Choose(machine, now);
    }

    private void Wait(MachineState machine, string reason, double now)
    {
        if (_workload.LogsDecisions && !(_waitReasons.TryGetValue(machine.Index, out string? last) && last == reason))
        {
            Log(machine.Index, "waits", reason);
            _waitReasons[machine.Index] = reason;
        }

        if (_fleet.RunningCount == 0)
        {
            machine.HasDeclined = _anyHasDeclined = true;
            _failures.HurryIfIdle(now);
            EndIfStalled(now);
        }
    }

    private void Succeed(MachineState machine, RunningCall call, double now)
    {
        var (host, job) = (machine.Host, call.Job);
        Learn(machine, call, now - call.Start);
        host.LastEnd = now;
        _failures.RecordSuccess(machine, call, now);
        machine.IsWarm = true;
        machine.LastJob = job;
        _backlog.AddDone(call.Slice.Work);
        bool wasOpen = !job.IsOver;
        job.Complete(call.Slice);
        if (wasOpen && job.IsOver)
        {
            _forecaster.ReportIfLate(job, now);
        }
    }

    private void Learn(MachineState machine, RunningCall call, double time)
    {
        var (host, job) = (machine.Host, call.Job);
        _weights.Learn(job, machine, call.Slice.Work, time);
        host.Estimator.Add(call.Slice.Work * job.Weight, time, machine.IsWarm);
        if (machine.IsHealthy && _sizer.EndsProbing(call.Slice, host))
        {
            host.Estimator.Accept();
        }

        host.Throughput = host.IsMeasured ? host.Estimator.Throughput!.Value : host.Throughput;
    }

    private void Fail(MachineState machine, RunningCall call, Status status, double now)
    {
        _failures.RecordFailure(machine, call, status, now);
        if (status == Status.Stuck)
        {
            // Its range may still be at work, and its machine continues on a new connection.
            _stuck.Add(call);
            machine.StartConnecting(now);
            return;
        }

        call.Job.Requeue(call.Range);
    }

    private void NoteEvent(double now)
    {
        _lastEvent = now;
        if (_anyHasDeclined)
        {
            _anyHasDeclined = false;
            _fleet.Machines.ForEach(machine => machine.HasDeclined = false);
        }
    }

    private void EndIfStalled(double now)
    {
        if (!_isHalted && _backlog.OpenCount > 0 && _fleet.RunningCount == 0 && _stalls.IsStalled(now))
        {
            _isHalted = true;
            _notices.AddRange(_stalls.Explain(_stuck, now));
        }
    }

    private void Log(int machine, string action, string reason, Slice? slice = null, double? seconds = null)
    {
        if (_workload.LogsDecisions)
        {
            _waitReasons.Remove(machine);
            _notices.Add(new Decision(machine, action, reason, slice, seconds));
        }
    }
}
