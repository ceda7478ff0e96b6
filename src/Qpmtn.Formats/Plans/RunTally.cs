using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;

namespace Qpmtn.Formats.Plans;

/// <summary>What the results of a run add up to: all of them, or those of one machine or job.</summary>
internal sealed class RunTally(int unitSeconds, Pauses pauses)
{
    private double _start = double.PositiveInfinity;
    private double _end = double.NegativeInfinity;
    private double _timedWork;
    private double _timeTaken;
    private double _plannedWork;
    private double _plannedTime;

    public int Succeeded { get; private set; }

    public int Failed { get; private set; }

    public int Skipped { get; private set; }

    public int Count => Succeeded + Failed + Skipped;

    /// <summary>
    /// From the first start to the last end, with failures and without the time between runs; null if nothing ran.
    /// </summary>
    public double? ElapsedSeconds => _end >= _start ? Seconds(_end - _start - pauses.Within(_start, _end)) : null;

    /// <summary>Work a second in the calls that succeeded; null if they show none.</summary>
    public double? ObservedSpeed => SpeedOf(_timedWork, Seconds(_timeTaken));

    /// <summary>Work in a time unit of the plan, as Start and End have it.</summary>
    public double? PlannedSpeed => SpeedOf(_plannedWork, _plannedTime);

    public static RunTally[] By(Func<Entry, int> owner, int count, IReadOnlyList<Entry> entries, Run run)
    {
        RunTally[] tallies = [.. Enumerable.Range(0, count).Select(_ => new RunTally(run.UnitSeconds, run.Pauses))];
        for (int index = 0; index < entries.Count; index++)
        {
            tallies[owner(entries[index])].Add(entries[index], run.Results[index]);
        }

        return tallies;
    }

    private static double? SpeedOf(double work, double time) => work > 0 && time > 0 ? work / time : null;

    /// <summary>Dates have seven decimals of a second. Any more would be noise from the change of unit.</summary>
    private double Seconds(double time) => Math.Round(time * unitSeconds, digits: 7);

    private void Add(Entry entry, Result result)
    {
        CountIn(result.Status);
        if (entry.Work is { } planned)
        {
            _plannedWork += planned;
            _plannedTime += entry.End - entry.Start;
        }

        if (result is not { Start: { } start, End: { } end })
        {
            return;
        }

        _start = Math.Min(_start, start);
        _end = Math.Max(_end, end);
        if (result.Status == Status.Succeeded && entry.Work is { } work)
        {
            _timedWork += work;
            _timeTaken += end - start;
        }
    }

    private void CountIn(Status status)
    {
        switch (status)
        {
            case Status.Succeeded:
                Succeeded++;
                break;
            case Status.Failed:
                Failed++;
                break;
            default:
                Skipped++;
                break;
        }
    }
}
