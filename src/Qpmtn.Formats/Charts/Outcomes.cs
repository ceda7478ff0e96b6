using Qpmtn.Core.Checking;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>How the segments of a run ended, on each machine.</summary>
internal sealed class Outcomes(int machines)
{
    private readonly int[,] _counts = new int[machines, All.Length];

    public static Status[] All { get; } = [Status.Succeeded, Status.Failed, Status.Skipped];

    /// <summary>The job of each segment that has no bar, since it did not run.</summary>
    public List<int> NotDrawn { get; } = [];

    /// <summary>False for results that have lost their real times, which are drawn at the planned ones.</summary>
    public bool HaveRealTimes { get; init; }

    public void Add(int machine, Status status) => _counts[machine, (int)status]++;

    public int Count(Status status, int machine) => _counts[machine, (int)status];

    public int Count(Status status) => Enumerable.Range(0, machines).Sum(machine => Count(status, machine));

    public override string ToString() =>
        string.Join(", ", All.Select(status => $"{Figures.Count(Count(status))} {Printable.Lower($"{status}")}"));
}
