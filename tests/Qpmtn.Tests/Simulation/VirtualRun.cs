using Qpmtn.Core.Adapting;
using Qpmtn.Core.Running;

namespace Qpmtn.Tests.Simulation;

internal sealed record MadeCall(Slice Slice, double Start, Fate Fate)
{
    public double End => Fate.End;

    public bool Succeeded => Fate.Ending == Ending.Succeeded;
}

/// <summary>Runs the adaptive policy in virtual time, asking it what the real runner would and when.</summary>
internal sealed class VirtualRun(Workload workload, World world)
{
    /// <summary>A run that needs more steps than this for each job and machine is taken never to end.</summary>
    private const int MostSteps = 20_000;

    private readonly Random _random = new(world.Seed);
    private readonly MadeCall[] _running = new MadeCall[world.Machines.Length];
    private readonly double[] _asksAt = [.. world.Machines.Select(machine => machine.AsksFrom)];
    private readonly bool[] _isWarm = new bool[world.Machines.Length];
    private readonly bool[] _isLost = new bool[world.Machines.Length];
    private readonly List<MadeCall> _stuck = [];

    public AdaptivePolicy Policy { get; } = new(workload);

    /// <summary>By start.</summary>
    public List<MadeCall> Calls { get; } = [];

    public List<(double Time, Notice Notice)> Notices { get; } = [];

    public double Now { get; private set; }

    public static VirtualRun Of(Workload workload, World world) =>
        new VirtualRun(workload, world).Until(double.PositiveInfinity);

    /// <summary>Goes on until the run is over, or stops before the first event after a time.</summary>
    public VirtualRun Until(double time)
    {
        long mostSteps = (long)MostSteps * (workload.Jobs.Count + world.Machines.Length);
        TakeNotices();
        for (long step = 0; !Policy.IsOver; step++)
        {
            double next = NextEvent();
            if (next > time)
            {
                Now = time;
                return this;
            }

            if (double.IsInfinity(next) || step > mostSteps)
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
            if (!_isLost[machine])
            {
                next = Math.Min(
                    next,
                    _running[machine]?.End ?? Math.Min(_asksAt[machine], world.Machines[machine].LostAt)
                );
            }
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
                Policy.End(call.Slice, call.Fate.Ending, Now);
                any = true;
                if (call.Fate.Ending == Ending.Stuck)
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
            if (!_isLost[machine] && _running[machine] is null && world.Machines[machine].LostAt <= Now)
            {
                _isLost[machine] = true;
                Policy.Lose(machine, Now);
                any = true;
            }
        }

        return any;
    }

    /// <summary>Threads wake in no fixed order, so the machine that asks first is drawn.</summary>
    private void AskIdleMachines(bool afterEvent)
    {
        int first = _random.Next(_running.Length);
        for (int turn = 0; turn < _running.Length; turn++)
        {
            int machine = (first + turn) % _running.Length;
            bool isIdle = _running[machine] is null && !_isLost[machine] && world.Machines[machine].AsksFrom <= Now;
            if (isIdle && (afterEvent || _asksAt[machine] <= Now))
            {
                Ask(machine);
            }
        }
    }

    private void Ask(int machine)
    {
        if (Policy.TryStart(machine, Now) is not Slice slice)
        {
            _asksAt[machine] = Policy.NextChance(machine, Now);
            if (!(_asksAt[machine] > Now))
            {
                throw new InvalidOperationException(
                    $"Machine {machine} is told to wait until {_asksAt[machine]} at {Now}."
                );
            }

            return;
        }

        var fate = world.FateOf(slice, Now, !_isWarm[machine], workload.Timeout, _random);
        _isWarm[machine] = true;
        _running[machine] = new MadeCall(slice, Now, fate);
        Calls.Add(_running[machine]);
    }
}
