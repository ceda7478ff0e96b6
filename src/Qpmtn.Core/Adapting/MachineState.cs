namespace Qpmtn.Core.Adapting;

/// <summary>A call that has started and not ended.</summary>
internal sealed record RunningCall(Slice Slice, JobState Job, double Start, bool IsTrial);

/// <summary>A machine during a run: what it is doing, and what is known of it.</summary>
internal sealed class MachineState(int index, MachineGuess guess)
{
    public int Index => index;

    public double? Guess => guess.Speed;

    public PaceEstimate Estimate { get; } = new(guess.Learnt is { Speed: > 0, CallCost: >= 0 } ? guess.Learnt : null);

    public MachineHealth Health { get; } = new();

    /// <summary>The speed that is assumed until the machine has made a call.</summary>
    public double AssumedSpeed { get; set; }

    public Pace Pace => Estimate.Pace ?? new Pace(AssumedSpeed, 0);

    /// <summary>Whether its pace is no more than a placeholder.</summary>
    public bool IsUnknown => Estimate.Pace is null && Guess is null;

    /// <summary>Whether it gets no more work in this run.</summary>
    public bool IsOut { get; set; } = guess.Speed == 0;

    /// <summary>Since when it has been waited for; null once it has asked for work.</summary>
    public double? AbsentSince { get; set; } = 0;

    public RunningCall? Running { get; set; }

    public JobState? LastJob { get; set; }

    /// <summary>The job that it has been working on, if that has more to come and has not moved away.</summary>
    public JobState? OwnJob
    {
        get
        {
            bool hasMore = LastJob is { Stage: Stage.Waiting } or { Stage: Stage.Running, LeftAfterCall: > 0 };
            return hasMore && LastJob!.Home == this ? LastJob : null;
        }
    }

    /// <summary>
    /// Whether it has turned down all that there is, with nothing running. Nobody may then count on it.
    /// </summary>
    public bool HasDeclined { get; set; }

    /// <summary>The start of the last downtime for which one of its slices was cut short.</summary>
    public double LastEdge { get; set; } = double.NaN;

    public bool IsIdle => Running is null && AbsentSince is null && !IsOut;

    /// <summary>Its speed, lowered to what a call that is overdue still allows.</summary>
    public double SpeedAt(double now)
    {
        if (Running is not { Slice.Work: > 0 } call)
        {
            return Pace.Speed;
        }

        double allowance = Estimate.Calls == 0 ? PaceEstimate.WarmUp : PaceEstimate.Jitter;
        double workingTime = now - call.Start - Pace.CallCost - allowance;
        if (workingTime <= 0)
        {
            return Pace.Speed;
        }

        return Math.Min(Pace.Speed, call.Slice.Work / workingTime);
    }

    /// <summary>When it should be able to start a call. Whatever is late is expected to be as late again.</summary>
    public double FreeAt(double now)
    {
        double due = AbsentSince ?? now;
        if (Running is { } call)
        {
            due = call.Start + Pace.TimeFor(call.Slice.Work);
        }

        return now + Math.Abs(due - now);
    }

    /// <summary>The work of its running call that is thought to be still undone.</summary>
    public double WorkInHand(double now)
    {
        if (Running is not { } call)
        {
            return 0;
        }

        return Math.Min(call.Slice.Work, (FreeAt(now) - now) * SpeedAt(now));
    }
}
