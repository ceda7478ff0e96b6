using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

/// <summary>What is to be run, and on what. Every time is in seconds from the start of the run.</summary>
internal sealed record Workload(IReadOnlyList<JobLoad> Jobs, IReadOnlyList<MachineGuess> Machines)
{
    public Outages Outages { get; init; } = Outages.None;

    /// <summary>Whether what is left of a job goes out in one call.</summary>
    public bool WholeJobs { get; init; }

    /// <summary>Whether the ranges of one job may run in any order and at the same time.</summary>
    public bool Unordered { get; init; }

    /// <summary>The longest that a call is planned to take; null to leave it to the policy.</summary>
    public double? SliceTime { get; init; }

    /// <summary>Extra attempts for each failed range.</summary>
    public int RetryCount { get; init; }

    /// <summary>The wait after a range's first failure. Later waits are longer.</summary>
    public double RetryDelay { get; init; }

    /// <summary>The most calls for one range, probes included; null to leave it to the policy.</summary>
    public int? MaxAttempts { get; init; }

    /// <summary>The time after which the caller stops a call; null if it never does.</summary>
    public double? Timeout { get; init; }

    /// <summary>No call starts at or after this time, and slices are sized to end before it.</summary>
    public double Until { get; init; } = double.PositiveInfinity;

    /// <summary>Whether each choice brings a <see cref="Decision"/>.</summary>
    public bool LogsDecisions { get; init; }

    /// <summary>The longest that a call is planned to take, which leaves ample room before a timeout.</summary>
    public double LongestCall =>
        Math.Min(SliceTime ?? double.PositiveInfinity, 0.3 * Timeout ?? double.PositiveInfinity);
}

/// <summary>A job, and how far earlier runs got with it.</summary>
internal sealed record JobLoad(double Work)
{
    /// <summary>The ranges that earlier runs finished: sorted, disjoint and merged.</summary>
    public IReadOnlyList<WorkRange> Completed { get; init; } = [];

    /// <summary>The highest part number among the successful calls of earlier runs.</summary>
    public int Parts { get; init; }

    /// <summary>A job without work needs one call, so this does not follow from the work done.</summary>
    public bool IsFinished { get; init; }

    public double Release { get; init; }

    public double? Deadline { get; init; }

    /// <summary>The job is cut only at multiples of this; 0 for anywhere.</summary>
    public double Unit { get; init; }

    /// <summary>Ascending machine positions; null for any machine. Jobs with the same set share one array.</summary>
    public int[]? Allowed { get; init; }
}

/// <param name="Speed">The user's guess; null if there is none, and 0 for a machine that is to get no work.</param>
/// <param name="Learned">What an earlier run measured.</param>
internal sealed record MachineGuess(double? Speed, Throughput? Learned = null)
{
    /// <summary>Machines with the same number are slots of one host; null for a host of its own.</summary>
    public int? Host { get; init; }
}

/// <summary>A call takes CallCost + work / Speed seconds.</summary>
internal readonly record struct Throughput(double Speed, double CallCost)
{
    public double TimeFor(double work) => CallCost + (work / Speed);

    public double WorkIn(double time) => Math.Max(time - CallCost, 0) * Speed;
}
