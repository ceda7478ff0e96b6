using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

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

    /// <summary>Reconnects before a probe, and when the backoff of a failed connection ends.</summary>
    public bool TryReconnect(double now)
    {
        bool anotherSlotProbes = host.Breaker.State == Circuit.HalfOpen && host.Prober != this;
        if (now < RetryAt || anotherSlotProbes)
        {
            return false;
        }

        if (host.Breaker.State == Circuit.Open)
        {
            host.Breaker.HalfOpen();
            host.Prober = this;
            host.Slots.ForEach(slot => slot.MustReconnect = true);
        }

        if (Connection.State == Circuit.Open)
        {
            Connection.HalfOpen();
        }
        else if (!MustReconnect)
        {
            return false;
        }

        StartConnecting(now);
        return true;
    }

    public void StartConnecting(double now)
    {
        ConnectingSince = now;
        MustReconnect = false;
        IsWarm = false;
        Failures = 0;
    }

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
