namespace Qpmtn.Core.Adapting;

/// <summary>A machine's failures since its last success.</summary>
internal sealed class MachineHealth
{
    public int Failures { get; private set; }

    /// <summary>How many of the ranges that failed here have since succeeded elsewhere.</summary>
    public int Proofs { get; set; }

    /// <summary>Whether the failures are put down to the machine, and not to its jobs.</summary>
    public bool IsBlamed { get; set; }

    /// <summary>Whether the user has been told that it is rested.</summary>
    public bool IsRested { get; set; }

    public double PausedUntil { get; set; }

    /// <summary>When the first of the failures was noticed.</summary>
    public double FailingSince { get; private set; }

    public double LastFailedStart { get; private set; }

    /// <summary>How long the last failed call held its job.</summary>
    public double TimeToFail { get; private set; }

    public double LastSuccess { get; private set; } = double.NegativeInfinity;

    /// <summary>Counted over the whole run. It shows whether the machine has worked since a given failure.</summary>
    public int Successes { get; private set; }

    public bool IsFailing => Failures > 0;

    public void Fail(double start, double now)
    {
        if (!IsFailing)
        {
            FailingSince = now;
        }

        Failures++;
        LastFailedStart = start;
        TimeToFail = now - start;
    }

    public void Succeed(double now)
    {
        Successes++;
        LastSuccess = now;
        Failures = 0;
        Proofs = 0;
        IsBlamed = false;
        IsRested = false;
        PausedUntil = 0;
    }
}
