using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

/// <summary>What the slots of one host share: a speed, a circuit breaker and the jobs that may run there.</summary>
internal sealed class Host(int index, MachineGuess guess, RetryRule retries)
{
    public const int FailureThreshold = 3;

    public int Index => index;

    public double? Guess => guess.Speed;

    public List<MachineState> Slots { get; } = [];

    public ThroughputEstimator Estimator { get; } =
        new(guess.Learned is { Speed: > 0 and < double.MaxValue, CallCost: >= 0 } ? guess.Learned : null);

    public bool IsMeasured => Estimator.IsMeasured;

    /// <summary>What plans assume: the estimate or, until it is measured, the guess scaled by the others.</summary>
    public Throughput Throughput { get; set; }

    public CircuitBreaker Breaker { get; } = new(FailureThreshold, retries);

    /// <summary>The slot that makes the probe while the circuit is half open.</summary>
    public MachineState? Prober { get; set; }

    /// <summary>The ranges that failed here since the last success, and then succeeded elsewhere.</summary>
    public int Faults { get; set; }

    public bool IsReportedSuspended { get; set; }

    /// <summary>When the latest of its successful calls started.</summary>
    public double LastSuccess { get; set; } = double.NegativeInfinity;

    /// <summary>When it ended.</summary>
    public double LastEnd { get; set; } = double.PositiveInfinity;

    /// <summary>The groups of jobs that may run here, by ascending weight. Some may have become empty.</summary>
    public List<JobGroup> Groups { get; } = [];

    /// <summary>The scarcest groups that have a job which can start, scarcest first.</summary>
    public IEnumerable<JobGroup> ReadyGroups()
    {
        for (int index = Groups.Count - 1, found = 0; index >= 0 && found < Rounds.MaxGroups; index--)
        {
            if (Groups[index].Count == 0)
            {
                Groups.RemoveAt(index);
            }
            else if (Groups[index].HasReadyJob)
            {
                found++;
                yield return Groups[index];
            }
        }
    }

    public bool IsIdle => Slots.TrueForAll(slot => slot.Running is null);
}

/// <summary>One slot of a host during a run. It has its own connection, and makes one call at a time.</summary>
internal sealed class MachineState(int index, Host host, RetryRule retries)
{
    public int Index => index;

    public Host Host => host;

    public Throughput Throughput => host.Throughput;

    public CircuitBreaker Connection { get; } = new(threshold: 1, retries);

    /// <summary>Null once it has asked for work on its present connection.</summary>
    public double? ConnectingSince { get; set; } = 0;

    public bool MustReconnect { get; set; }

    /// <summary>Whether a call has succeeded on its present connection.</summary>
    public bool IsWarm { get; set; }

    /// <summary>Its own failures since its last success or reconnect.</summary>
    public int Failures { get; set; }

    public RunningCall? Running { get; set; }

    public JobState? LastJob { get; set; }

    /// <summary>It took no work while nothing ran, so no other machine leaves work to it.</summary>
    public bool HasDeclined { get; set; }

    public bool IsHealthy => host.Breaker.State == Circuit.Closed && Connection.State == Circuit.Closed;

    /// <summary>The time before which a failure keeps it from work.</summary>
    public double RetryAt => Math.Max(host.Breaker.RetryAt, Connection.RetryAt);

    /// <summary>A call that is late is expected to be as late again.</summary>
    public double FreeAt(double now)
    {
        if (Running is not { } call)
        {
            return now;
        }

        return now + Math.Abs(call.Start + call.Job.ThroughputOn(this).TimeFor(call.Slice.Work) - now);
    }

    /// <summary>The work that its running call is thought to have left.</summary>
    public double WorkInHand(double now) =>
        Running is { } call ? Math.Min((FreeAt(now) - now) * Throughput.Speed, call.Slice.Work * call.Job.Weight) : 0;
}

internal sealed record RunningCall(Slice Slice, JobState Job, PendingRange Range, double Start)
{
    public bool IsReportedOverdue { get; set; }
}
