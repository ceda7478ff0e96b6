using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>How many jobs a run completed, and how its calls ended on each machine.</summary>
internal sealed class Outcomes(int machines)
{
    private readonly int[,] _counts = new int[machines, All.Length];

    public static Status[] All { get; } = [Status.Succeeded, Status.Failed, Status.Skipped];

    /// <summary>The job of each segment that has no bar, since it did not run.</summary>
    public List<int> NotDrawn { get; } = [];

    /// <summary>False for results that have lost their real times, which are drawn at the planned ones.</summary>
    public bool HaveRealTimes { get; init; }

    /// <summary>For each job that has results, whether it was completed.</summary>
    public bool[] IsCompleted { get; init; } = [];

    public int CompletedJobs => IsCompleted.Count(isCompleted => isCompleted);

    public List<int> IncompleteJobs => [.. Enumerable.Range(0, IsCompleted.Length).Where(job => !IsCompleted[job])];

    /// <summary>The jobs that the run had to do, as far as its results show.</summary>
    public int JobCount { get; init; }

    /// <summary>Whether jobs that never started may be missing from that count.</summary>
    public bool MayLackJobs { get; init; }

    /// <summary>Whether the run was resumed, and the results of its earlier runs are absent.</summary>
    public bool LacksEarlierRuns { get; init; }

    /// <summary>The time between the runs of one journal that lies within the chart.</summary>
    public double PausedTime { get; set; }

    public string Completion => $"{Figures.Count(CompletedJobs)} of {Figures.Count(JobCount, "job")} completed";

    public string Calls => string.Join(", ", All.Select(status => $"{Figures.Count(Count(status))} {Word(status)}"));

    public static string Heading(Status status) => $"Calls {Word(status)}";

    public void Add(int machine, Status status) => _counts[machine, (int)status]++;

    public int Count(Status status, int machine) => _counts[machine, (int)status];

    public int Count(Status status) => Enumerable.Range(0, machines).Sum(machine => Count(status, machine));

    private static string Word(Status status) => Printable.Lower($"{status}");
}
