using Qpmtn.Core.Adapting;
using Qpmtn.Core.Model;
using Qpmtn.Core.Running;

namespace Qpmtn.Tests.Simulation;

internal sealed record MadeCall(Slice Slice, double Start, Fate Fate)
{
    public double End => Fate.End;

    public bool Succeeded => Fate.Status == Status.Succeeded;

    /// <summary>When it is no longer at work.</summary>
    public double FreeAt => Fate.Status == Status.Stuck ? Fate.ReleasedAt : End;
}

/// <summary>Runs the adaptive policy in virtual time, asking it what the real runner would and when.</summary>
internal sealed class VirtualRun(Workload workload, World world)
{
    /// <summary>A run that needs more steps than this for each job and machine is taken never to end.</summary>
    private const int MaxSteps = 20_000;

    private readonly Random _random = new(world.Seed);
    private readonly MadeCall[] _running = new MadeCall[world.Machines.Length];
    private readonly double[] _asksAt = [.. world.Machines.Select(machine => machine.AsksFrom)];
    private readonly bool[] _isWarm = new bool[world.Machines.Length];
    private readonly double[] _connectedAt = [.. world.Machines.Select(machine => machine.AsksFrom)];
    private readonly bool[] _isConnectionNew = [.. world.Machines.Select(_ => true)];
    private readonly bool[] _wasLost = new bool[world.Machines.Length];
    private readonly List<MadeCall> _stuck = [];

    public Workload Workload => workload;

    public AdaptivePolicy Policy { get; } = new(workload);

    /// <summary>By start.</summary>
    public List<MadeCall> Calls { get; } = [];

    public List<(double Time, Notice Notice)> Notices { get; } = [];

    public List<(double Time, int Machine)> Reconnects { get; } = [];

    public double Now { get; private set; }

    public static VirtualRun Of(Workload workload, World world) =>
        new VirtualRun(workload, world).Until(double.PositiveInfinity);

    /// <summary>Goes on until the run is over, or stops before the first event after a time.</summary>
    public VirtualRun Until(double time)
    {
        long maxSteps = (long)MaxSteps * (workload.Jobs.Count + world.Machines.Length);
        TakeNotices();
        for (long step = 0; !Policy.IsOver; step++)
        {
            double next = NextEvent();
            if (next > time)
            {
                Now = time;
                return this;
            }

            if (double.IsInfinity(next) || step > maxSteps)
            {
                throw new InvalidOperationException($"The run does not end: step {step} at {Now}, next at {next}.");
            }

            Now = next;
            AskIdleMachines(afterEvent: EndCalls() | ReleaseStuckCalls() | LoseMachines());
            TakeNotices();
        }

        return this;
    }

    private void TakeNotices()
    {
        foreach (var notice in Policy.TakeNotices())
        {
            Notices.Add((Now, notice));
        }
    }

    private double NextEvent()
    {
        double next = _stuck.Count == 0 ? double.PositiveInfinity : _stuck.Min(call => call.Fate.ReleasedAt);
        for (int machine = 0; machine < _running.Length; machine++)
        {
            double lostAt = _wasLost[machine] ? double.PositiveInfinity : world.Machines[machine].LostAt;
            double idleEvent = Math.Min(_asksAt[machine], Math.Max(lostAt, _connectedAt[machine]));
            next = Math.Min(next, _running[machine]?.End ?? idleEvent);
        }

        return next;
    }

    private bool EndCalls()
    {
        bool any = false;
        for (int machine = 0; machine < _running.Length; machine++)
        {
            if (_running[machine] is { } call && call.End <= Now)
            {
                _running[machine] = null;
                Policy.End(call.Slice, call.Fate.Status, Now);
                any = true;
                if (call.Fate.Status == Status.Stuck)
                {
                    _stuck.Add(call);
                }
            }
        }

        return any;
    }

    private bool ReleaseStuckCalls()
    {
        var returned = _stuck.FindAll(call => call.Fate.ReleasedAt <= Now);
        returned.ForEach(call => Policy.Release(call.Slice, Now));
        return _stuck.RemoveAll(returned.Contains) > 0;
    }

    private bool LoseMachines()
    {
        bool any = false;
        for (int machine = 0; machine < _running.Length; machine++)
        {
            var truth = world.Machines[machine];
            if (!IsIdle(machine))
            {
                continue;
            }

            bool failsToConnect = _isConnectionNew[machine] && Now < truth.BackAt;
            _isConnectionNew[machine] = false;
            if (truth.LostAt <= Now && (failsToConnect || !_wasLost[machine]))
            {
                _wasLost[machine] = true;
                Policy.FailConnection(machine, Now);
                any = true;
            }
        }

        return any;
    }

    private bool IsIdle(int machine) => _running[machine] is null && _connectedAt[machine] <= Now;

    /// <summary>Threads wake in no fixed order, so the first to ask is drawn. Each start wakes the others.</summary>
    private void AskIdleMachines(bool afterEvent)
    {
        int first = _random.Next(_running.Length);
        for (int turn = 0, end = _running.Length; turn < end && !Policy.IsOver; turn++)
        {
            int machine = (first + turn) % _running.Length;
            if (IsIdle(machine) && (afterEvent || _asksAt[machine] <= Now) && Ask(machine))
            {
                afterEvent = true;
                end = turn + _running.Length;
            }
        }
    }

    /// <summary>Whether a call starts.</summary>
    private bool Ask(int machine)
    {
        if (Policy.TryReconnect(machine, Now))
        {
            Reconnects.Add((Now, machine));
            _asksAt[machine] = _connectedAt[machine] = Now + World.TimeToFail;
            _isConnectionNew[machine] = true;
            _isWarm[machine] = false;
            return false;
        }

        if (Policy.TryStart(machine, Now) is not Slice slice)
        {
            _asksAt[machine] = Policy.NextChance(machine, Now);
            return _asksAt[machine] > Now
                ? false
                : throw new InvalidOperationException($"Machine {machine} waits until {_asksAt[machine]} at {Now}.");
        }

        double breaksAt = world.Machines[machine].BreaksAt;
        var fate =
            _connectedAt[machine] < breaksAt && breaksAt <= Now
                ? new Fate(Status.Failed, Now + World.TimeToFail)
                : world.FateOf(slice, Now, !_isWarm[machine], workload.Timeout, _random);
        _isWarm[machine] = true;
        _running[machine] = new MadeCall(slice, Now, fate);
        Calls.Add(_running[machine]);
        return true;
    }
}
