using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.WholeUnits;

/// <summary>
/// Looks for an assignment that fills given capacities with next to no waste, where machines have no overhead.
/// With two or three jobs a machine, such an assignment is too far from any other for a local search to reach.
///
/// The largest job that is left opens a machine, and others fill it, as few as possible first. All machines
/// together may waste no more than the capacities exceed the work, which ends most branches at once.
/// A machine may take some extra jobs beyond an even share of those that are left.
/// </summary>
internal sealed class PerfectFit(Packing packing, double[] capacity, int extraJobs, long budget)
{
    private const int Unplaced = -1;
    private const int StepsToListAJob = 5;

    private readonly int[] _choice = [.. Enumerable.Repeat(Unplaced, packing.Work.Length)];
    private readonly List<int> _unused =
    [
        .. Enumerable.Range(0, capacity.Length).OrderBy(machine => capacity[machine]),
    ];
    private long _budget = budget;

    /// <summary>Null if there is none, or if the budget ran out.</summary>
    public int[]? Find()
    {
        double slack = (capacity.Sum() * (1 + Tolerance.Noise)) - packing.Work.Sum();
        return TryPlaceRest(slack) ? _choice : null;
    }

    private bool TryPlaceRest(double slack)
    {
        var rest = ListRest();
        if (rest.Jobs.Length == 0 || _unused.Count == 0)
        {
            return rest.Jobs.Length == 0;
        }

        int evenShare = (rest.Jobs.Length + _unused.Count - 1) / _unused.Count;
        int max = Math.Min(evenShare + extraJobs, rest.Jobs.Length);
        for (int count = 1; count <= max && _budget > 0; count++)
        {
            if (TryOpenMachine(rest, count, slack))
            {
                return true;
            }
        }

        return false;
    }

    private bool TryOpenMachine(Rest rest, int count, double slack)
    {
        int largest = rest.Jobs[0];
        for (int index = 0; index < _unused.Count && _budget-- > 0; index++)
        {
            int machine = _unused[index];
            double room = capacity[machine] - packing.Work[largest];
            bool likeTheLast = index > 0 && capacity[_unused[index - 1]] == capacity[machine];
            if (room < 0 || likeTheLast)
            {
                continue;
            }

            _unused.RemoveAt(index);
            _choice[largest] = machine;
            if (TryFill(rest, first: 1, count - 1, room, slack))
            {
                return true;
            }

            _choice[largest] = Unplaced;
            _unused.Insert(index, machine);
        }

        return false;
    }

    /// <summary>Adds this many jobs, from the first on, to the machine that the largest has opened.</summary>
    private bool TryFill(Rest rest, int first, int count, double room, double slack)
    {
        if (count == 0)
        {
            return room <= slack && TryPlaceRest(slack - room);
        }

        for (int index = first; index + count <= rest.Jobs.Length && _budget-- > 0; index++)
        {
            double maxAdded = rest.WorkFrom[index] - rest.WorkFrom[index + count];
            if (room - maxAdded > slack)
            {
                return false;
            }

            int job = rest.Jobs[index];
            bool likeTheLast = index > first && packing.Work[rest.Jobs[index - 1]] == packing.Work[job];
            if (packing.Work[job] > room || likeTheLast)
            {
                continue;
            }

            _choice[job] = _choice[rest.Jobs[0]];
            if (TryFill(rest, index + 1, count - 1, room - packing.Work[job], slack))
            {
                return true;
            }

            _choice[job] = Unplaced;
        }

        return false;
    }

    private Rest ListRest()
    {
        _budget -= StepsToListAJob * _choice.Length;
        int[] jobs = [.. Enumerable.Range(0, _choice.Length).Where(job => _choice[job] == Unplaced)];
        double[] workFrom = new double[jobs.Length + 1];
        for (int index = jobs.Length - 1; index >= 0; index--)
        {
            workFrom[index] = workFrom[index + 1] + packing.Work[jobs[index]];
        }

        return new Rest(jobs, workFrom);
    }

    /// <summary>The jobs that have no machine yet, largest first, and their work from each one on.</summary>
    private sealed record Rest(int[] Jobs, double[] WorkFrom);
}
