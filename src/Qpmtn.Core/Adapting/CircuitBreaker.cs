using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

internal enum Circuit
{
    /// <summary>Work passes.</summary>
    Closed,

    /// <summary>Work is held back until the time of the next probe.</summary>
    Open,

    /// <summary>One probe is let through, and its outcome closes or opens the circuit.</summary>
    HalfOpen,
}

/// <summary>Stops the use of a host or a connection that keeps failing, and probes it with backoff.</summary>
/// <param name="threshold">The consecutive failures that open the circuit.</param>
/// <param name="retries">What the user asked for, which makes an outage count as final later.</param>
internal sealed class CircuitBreaker(int threshold, RetryRule retries)
{
    public const double FirstDelay = 0.25;

    // The longest backoff, and the outage that counts as final, are this share of the time run, within limits.
    private const double ShareOfTimeRun = 0.25;
    private const double MinOutage = 7;
    private const double MaxOutage = 300;

    /// <summary>While others work, the first probe comes after this share of the affordable wait.</summary>
    private const double FirstShareOfWait = 0.03;

    private int _openings;
    private double _openedAt;
    private double _lastFailure;

    public Circuit State { get; private set; }

    /// <summary>The failures since the last success.</summary>
    public int Failures { get; private set; }

    /// <summary>While the circuit is open, the time of the next probe; else 0.</summary>
    public double RetryAt { get; private set; }

    /// <summary>The backoff before a retry, short enough for several to fit in an outage that is waited out.</summary>
    public static double Delay(int retry, double now) => Backoff.Delay(FirstDelay, retry, OutageWait(now) / 3);

    /// <summary>Whether probes have failed for longer than a run waits, the last at or after a time.</summary>
    public bool IsDeadSince(double time)
    {
        double askedFor = retries.Count == 0 ? 0 : (2 * retries.DelayBefore(retries.Count)) - retries.FirstDelay;
        double wait = Math.Max(OutageWait(_openedAt), askedFor);
        return _openings - 1 > retries.Count && _lastFailure >= Math.Max(_openedAt + wait, time);
    }

    /// <param name="now">The time of the failure.</param>
    /// <param name="affordableWait">How long the run can do without this circuit, since others work.</param>
    public void RecordFailure(double now, double affordableWait)
    {
        Failures++;
        _lastFailure = now;
        if (Failures < threshold || State == Circuit.Open)
        {
            return;
        }

        _openedAt = State == Circuit.Closed ? now : _openedAt;
        State = Circuit.Open;
        _openings++;
        double relaxed = Backoff.Delay(FirstShareOfWait * affordableWait, _openings, affordableWait);
        RetryAt = now + Math.Max(Delay(_openings + 1, now), relaxed);
    }

    /// <summary>Brings the next probe forward, for a run that now depends on it.</summary>
    public void Hurry(double now) => RetryAt = Math.Min(RetryAt, now + Delay(_openings + 1, now));

    public void HalfOpen() => (State, RetryAt) = (Circuit.HalfOpen, 0);

    public void Close() => (State, RetryAt, Failures, _openings) = (Circuit.Closed, 0, 0, 0);

    private static double OutageWait(double now) => Math.Min(Math.Max(ShareOfTimeRun * now, MinOutage), MaxOutage);
}
