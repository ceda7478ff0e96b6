using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.WholeUnits;

/// <summary>
/// Searches every assignment of a few whole jobs for one that ends sooner than the best known.
///
/// Jobs are placed largest first. A branch ends when the room that is left, not counting gaps too small for any
/// job, cannot hold the work that is left. Of machines that are alike and equally loaded, only one is tried.
/// </summary>
internal sealed class BranchAndBound(Incumbent best, long budget)
{
    private readonly Packing _packing = best.Packing;
    private readonly double[] _load = new double[best.Packing.Speed.Length];
    private readonly int[] _trial = new int[best.Packing.Work.Length];
    private long _budget = budget;

    /// <summary>Whether the search was complete, which proves the best known to be the best.</summary>
    public bool Run()
    {
        Place(0);
        return _budget > 0;
    }

    private void Place(int job)
    {
        if (job == _trial.Length)
        {
            best.Offer(_trial);
            return;
        }

        _budget -= _load.Length;
        for (int machine = 0; machine < _load.Length && _budget > 0 && !best.IsProven; machine++)
        {
            double before = _load[machine];
            double after = before + _packing.SizeOn(machine, job);
            if (after > best.Capacity[machine] || !_packing.Permits(job, machine) || HasEarlierEquivalent(machine))
            {
                continue;
            }

            _load[machine] = after;
            _trial[job] = machine;
            if (HasRoomFrom(job + 1))
            {
                Place(job + 1);
            }

            _load[machine] = before;
        }
    }

    private bool HasEarlierEquivalent(int machine)
    {
        _budget -= machine;
        for (int other = 0; other < machine; other++)
        {
            if (_load[other] == _load[machine] && _packing.AreAlike(other, machine))
            {
                return true;
            }
        }

        return false;
    }

    private bool HasRoomFrom(int job)
    {
        _budget -= _load.Length;
        double usable = 0;
        for (int machine = 0; machine < _load.Length; machine++)
        {
            // A better schedule found since may have overtaken the jobs placed so far.
            double room = best.Capacity[machine] - _load[machine];
            if (room < 0)
            {
                return false;
            }

            if (room >= _packing.Work[^1] + _packing.Overhead[machine])
            {
                usable += room - _packing.Overhead[machine];
            }
        }

        return usable >= best.Bounds.WorkFrom(job);
    }
}
