using Qpmtn.Core.Adapting;
using Qpmtn.Core.Model;

namespace Qpmtn.Tests.Simulation;

/// <summary>A machine as it really is. At one moment its speed may be multiplied by a factor; 0 is its death.</summary>
internal sealed record TrueMachine(double Speed)
{
    public double ChangeAt { get; init; } = double.PositiveInfinity;

    public double Factor { get; init; } = 1;

    public double CallCost { get; init; }

    /// <summary>What its first call takes beyond the others.</summary>
    public double WarmUp { get; init; }

    /// <summary>When it first asks for work.</summary>
    public double AsksFrom { get; init; }

    /// <summary>From when it cannot connect. It reports that once it is idle.</summary>
    public double LostAt { get; init; } = double.PositiveInfinity;

    /// <summary>From when it can connect again.</summary>
    public double BackAt { get; init; } = double.PositiveInfinity;

    /// <summary>A connection that was opened before this time fails every call after it.</summary>
    public double BreaksAt { get; init; } = double.PositiveInfinity;

    public double SpeedAt(double time) => time < ChangeAt ? Speed : Speed * Factor;

    /// <summary>When some work ends; infinity if the machine dies first.</summary>
    public double EndOf(double work, double start)
    {
        double end = start + (work / Speed);
        if (end <= ChangeAt)
        {
            return end;
        }

        double changed = Math.Max(start, ChangeAt);
        double left = work - ((changed - start) * Speed);
        return Factor == 0 ? double.PositiveInfinity : changed + (left / (Speed * Factor));
    }
}

/// <summary>How a call ends, and when a stuck one returns.</summary>
internal readonly record struct Fate(Status Status, double End, double ReleasedAt = double.PositiveInfinity);

/// <summary>Everything about a run that the policy has to find out for itself.</summary>
internal sealed record World(params TrueMachine[] Machines)
{
    /// <summary>What a call takes to fail when it fails at once.</summary>
    public const double TimeToFail = 0.01;

    /// <summary>The standard deviation of the logarithm of each call's time. The mean time stays as it is.</summary>
    public double Noise { get; init; }

    /// <summary>The same for each call's cost.</summary>
    public double CostNoise { get; init; }

    /// <summary>The work that a slice really takes.</summary>
    public Func<Slice, double> TrueWork { get; init; } = slice => slice.Work;

    /// <summary>The share of calls that fail, each at any point of its time.</summary>
    public double FailureRate { get; init; }

    /// <summary>Each call takes up to this much longer.</summary>
    public double Jitter { get; init; }

    /// <summary>
    /// Whether a call that its machine dies under fails only when it should have ended, and not at once.
    /// </summary>
    public bool DeathIsNoticedLate { get; init; }

    /// <summary>Calls that fail at once, by their slice and their start.</summary>
    public Func<Slice, double, bool> Fails { get; init; } = (_, _) => false;

    /// <summary>Calls that run until the timeout.</summary>
    public Func<Slice, double, bool> Hangs { get; init; } = (_, _) => false;

    /// <summary>For how long a call goes on after its timeout; 0 if it can be stopped.</summary>
    public double StuckFor { get; init; }

    public int Seed { get; init; }

    public static World Of(params double[] speeds) => new([.. speeds.Select(speed => new TrueMachine(speed))]);

    public World With(int machine, Func<TrueMachine, TrueMachine> change) =>
        this with
        {
            Machines = [.. Machines.Select((each, index) => index == machine ? change(each) : each)],
        };

    public World WithAll(Func<TrueMachine, TrueMachine> change) =>
        this with
        {
            Machines = [.. Machines.Select(change)],
        };

    public Fate FateOf(Slice slice, double start, bool isFirst, double? timeout, Random random)
    {
        if (Fails(slice, start))
        {
            return new Fate(Status.Failed, start + TimeToFail);
        }

        var fate = Hangs(slice, start)
            ? new Fate(Status.Failed, double.PositiveInfinity)
            : Run(slice, start, isFirst, random);
        if (timeout is not { } limit || fate.End <= start + limit)
        {
            return fate;
        }

        return new Fate(StuckFor > 0 ? Status.Stuck : Status.Failed, start + limit, start + limit + StuckFor);
    }

    private Fate Run(Slice slice, double start, bool isFirst, Random random)
    {
        var machine = Machines[slice.Machine];
        double cost = CostNoise > 0 ? machine.CallCost * LogNormal(CostNoise, random) : machine.CallCost;
        double overhead = cost + (Jitter * random.NextDouble()) + (isFirst ? machine.WarmUp : 0);
        double work = TrueWork(slice) * LogNormal(Noise, random);
        double end = machine.EndOf(work, start + overhead);
        if (double.IsFinite(end))
        {
            return FailureRate > 0 && random.NextDouble() < FailureRate
                ? new Fate(Status.Failed, start + ((end - start) * random.NextDouble()))
                : new Fate(Status.Succeeded, end);
        }

        bool diesUnderIt = start < machine.ChangeAt;
        double noticed = DeathIsNoticedLate ? start + overhead + (work / machine.Speed) : machine.ChangeAt;
        return new Fate(Status.Failed, diesUnderIt ? noticed : start + TimeToFail);
    }

    private static double LogNormal(double deviation, Random random) =>
        Math.Exp((deviation * Normal(random)) - (deviation * deviation / 2));

    private static double Normal(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
}
