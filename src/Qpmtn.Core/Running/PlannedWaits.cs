using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Running;

/// <summary>Finds where a plan waits for the clock, as for a release time, and not for another step.</summary>
internal static class PlannedWaits
{
    /// <summary>The first step that starts later than its machine and its job would let it.</summary>
    /// <param name="order">The plan.</param>
    /// <param name="ends">Each step's planned end.</param>
    /// <param name="upFrom">The first planned time, from a given one on, at which a machine is up.</param>
    public static int? First(StepOrder order, IReadOnlyList<double> ends, Func<int, double, double> upFrom)
    {
        double rounding = Tolerance.Promised * ends.DefaultIfEmpty().Max();
        HashSet<double> endTimes = [.. ends];
        Dictionary<int, double> machineFree = [];
        foreach (int index in order.Sequence)
        {
            var step = order.Steps[index];
            machineFree.TryGetValue(step.Machine, out double ready);
            machineFree[step.Machine] = Math.Max(ready, ends[index]);

            // A later part may wait for one that is not there: filtered out, or a sliver too small to be planned.
            int? earlier = order.EarlierPart(index);
            if (step.Part > 1 && (earlier is null || endTimes.Contains(step.Start)))
            {
                continue;
            }

            if (earlier is not null)
            {
                ready = Math.Max(ready, ends[earlier.Value]);
            }

            if (step.Start > upFrom(step.Machine, ready) + rounding)
            {
                return index;
            }
        }

        return null;
    }
}
