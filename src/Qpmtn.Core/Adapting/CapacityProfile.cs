using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Adapting;

/// <summary>
/// The work that machines can do from now on, around their downtime: all of them together, or at each moment only the
/// fastest that is up.
/// </summary>
internal sealed class CapacityProfile
{
    /// <summary>Past this many changes, the machines are taken to stay as they are.</summary>
    private const int MaxSteps = 64;

    private readonly List<(double Start, double WorkBefore, double Speed)> _steps = [];

    public CapacityProfile(Fleet fleet, List<MachineState> machines, double now, bool isShared)
    {
        double work = 0;
        for (double start = now; !double.IsInfinity(start); )
        {
            var up = machines.ToLookup(machine => fleet.IsUp(machine, start));
            var speeds = up[true].Select(machine => machine.Throughput.Speed).Append(0);
            double speed = isShared ? speeds.Sum() : speeds.Max();
            _steps.Add((start, work, speed));
            if (_steps.Count >= MaxSteps && speed > 0)
            {
                break;
            }

            var edges = up[true].Select(machine => fleet.DownFrom(machine, start));
            double end = edges.Concat(up[false].Select(machine => fleet.UpFrom(machine, start))).Min();
            work += (end - start) * speed;
            start = end;
        }
    }

    /// <summary>When some work would be done; infinity if never.</summary>
    public double EndOf(double work, double start)
    {
        if (work <= 0)
        {
            return start;
        }

        var first = _steps[Search.First(_steps.Count, index => _steps[index].Start > start) - 1];
        double total = first.WorkBefore + ((start - first.Start) * first.Speed) + work;
        var last = _steps[Search.First(_steps.Count, index => _steps[index].WorkBefore >= total) - 1];
        return last.Start + ((total - last.WorkBefore) / last.Speed);
    }
}
