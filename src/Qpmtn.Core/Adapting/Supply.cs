using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Adapting;

/// <summary>
/// The work that machines can do from now on, around their downtime: all of them together, or at each moment only the
/// fastest that is up. It is laid out as far as it is asked about.
/// </summary>
internal sealed class Supply(Fleet fleet, List<MachineState> fastestFirst, double now, bool isShared)
{
    /// <summary>Past this many changes, the machines are taken to stay as they are.</summary>
    private const int MostSteps = 200;

    private readonly List<(double Start, double WorkBefore, double Speed)> _steps = [];
    private readonly double _now = now;
    private double _laidOutUntil = now;

    /// <summary>When some work would be done; infinity if never.</summary>
    public double EndOf(double work, double start)
    {
        if (work <= 0)
        {
            return start;
        }

        while (_laidOutUntil <= start && _steps.Count < MostSteps)
        {
            AddStep();
        }

        var first = _steps[Search.First(_steps.Count, index => _steps[index].Start > start) - 1];
        double total = first.WorkBefore + ((start - first.Start) * first.Speed) + work;
        while (WorkLaidOut() < total && _laidOutUntil < double.MaxValue && _steps.Count < MostSteps)
        {
            AddStep();
        }

        var last = _steps[Math.Max(Search.First(_steps.Count, index => _steps[index].WorkBefore >= total) - 1, 0)];
        return last.Start + ((total - last.WorkBefore) / last.Speed);
    }

    private double WorkLaidOut()
    {
        if (_steps is not [.., var last])
        {
            return 0;
        }

        return last.Speed == 0 ? last.WorkBefore : last.WorkBefore + ((_laidOutUntil - last.Start) * last.Speed);
    }

    private void AddStep()
    {
        double start = _laidOutUntil;
        var speeds = fastestFirst.Where(machine => fleet.IsUp(machine, start)).Select(machine => machine.SpeedAt(_now));
        _steps.Add((start, WorkLaidOut(), isShared ? speeds.Sum() : speeds.FirstOrDefault()));
        _laidOutUntil = fastestFirst.Min(machine => fleet.NextEdge(machine, start));
    }
}
