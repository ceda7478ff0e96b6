namespace Qpmtn.Core.Adapting;

/// <summary>A range of a job that is not done, and the failures at its start.</summary>
internal sealed record PendingRange(double Start, double End)
{
    public double Work => End - Start;

    /// <summary>The failed calls that held this work, however it was cut.</summary>
    public int Attempts { get; set; }

    /// <summary>Null until a call that starts here has failed.</summary>
    public Dictionary<Host, RangeFailures>? Failures { get; private set; }

    public int FailureCount => Failures?.Values.Sum(failures => failures.Count) ?? 0;

    public double NotBefore { get; set; }

    /// <summary>The most work for its next call, which a timeout lowers.</summary>
    public double MaxWork { get; set; } = double.PositiveInfinity;

    /// <summary>The work of the smallest call that has failed here; null if none has.</summary>
    public double? FailedWork { get; private set; }

    public RangeFailures FailuresOn(Host host) =>
        Failures is not null && Failures.TryGetValue(host, out var failures) ? failures : default;

    public void RecordFailure(Host host, double now)
    {
        var earlier = FailuresOn(host);
        double first = earlier.Count > 0 ? earlier.First : now;
        bool blamesJob = earlier.Count > 0 && host.LastSuccess >= first;
        Failures ??= [];
        Failures[host] = new RangeFailures(earlier.Count + 1, first, blamesJob);
        FailedWork = Math.Min(FailedWork ?? Work, Work);
        Attempts++;
    }
}

/// <summary>The failures of one range on one host.</summary>
/// <param name="Count">How many there were.</param>
/// <param name="First">When the first ended.</param>
/// <param name="BlamesJob">Whether the host did other work between two of them.</param>
internal readonly record struct RangeFailures(int Count, double First, bool BlamesJob);
