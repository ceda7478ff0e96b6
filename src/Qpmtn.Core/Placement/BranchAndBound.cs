using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>
/// Searches the assignments of a few whole jobs, given largest first, for one that ends sooner than the
/// best known. Moves and swaps do worst where jobs are few, and there the search is short: its budget
/// covers every assignment of 10 jobs to 3 machines.
/// </summary>
internal sealed class BranchAndBound(double[] work, double[] speed, int[] known)
{
    private const int MostJobs = 24;
    private const int MostSteps = 300_000;

    private readonly double[] _load = new double[speed.Length];
    private readonly int[] _trial = new int[work.Length];
    private int[] _best = known;
    private double _toBeat;
    private int _budget = MostSteps;

    public int[] Run()
    {
        if (work.Length is > 0 and <= MostJobs)
        {
            Adopt(_best);
            Place(0);
        }

        return _best;
    }

    private void Adopt(int[] choice)
    {
        _best = (int[])choice.Clone();
        var byMachine = Enumerable.Range(0, work.Length).GroupBy(job => choice[job]);
        double makespan = byMachine.Max(own => own.Sum(job => work[job]) / speed[own.Key]);
        _toBeat = (1 - Tolerance.Snap) * makespan;
    }

    private void Place(int job)
    {
        if (job == work.Length)
        {
            Adopt(_trial);
            return;
        }

        for (int machine = 0; machine < speed.Length && _budget-- > 0 && AllInTime(); machine++)
        {
            double before = _load[machine];
            if ((before + work[job]) / speed[machine] < _toBeat)
            {
                _load[machine] = before + work[job];
                _trial[job] = machine;
                Place(job + 1);
                _load[machine] = before;
            }
        }
    }

    /// <summary>A better schedule found below may have overtaken the jobs placed above.</summary>
    private bool AllInTime()
    {
        for (int machine = 0; machine < speed.Length; machine++)
        {
            if (_load[machine] >= _toBeat * speed[machine])
            {
                return false;
            }
        }

        return true;
    }
}
