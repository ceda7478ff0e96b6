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

    /// <summary>Whether, since the last success, a probe has failed on a range that had failed nowhere else.</summary>
    public bool HasFailedProbe { get; set; }

    public bool IsReportedSuspended { get; set; }

    /// <summary>When the latest of its successful calls started.</summary>
    public double LastSuccess { get; private set; } = double.NegativeInfinity;

    /// <summary>When that call ended.</summary>
    public double LastEnd { get; set; } = double.PositiveInfinity;

    /// <summary>The groups of jobs that may run here, by ascending weight. Some may have become empty.</summary>
    public List<JobGroup> Groups { get; } = [];

    public bool IsIdle => Slots.TrueForAll(slot => slot.Running is null);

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

    public void RecordSuccess(double callStart)
    {
        Breaker.Close();
        LastSuccess = Math.Max(LastSuccess, callStart);
        Faults = 0;
        HasFailedProbe = false;
        IsReportedSuspended = false;
    }
}
