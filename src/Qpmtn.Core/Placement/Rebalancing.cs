using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>
/// Improves an assignment of whole jobs, given largest first. While it can, the machine that ends last
/// hands a job to another machine, or swaps it for a smaller one, so that both end sooner than it did.
/// Each step lowers the ordered list of finish times, and a fixed budget bounds the steps.
/// </summary>
internal sealed class Rebalancing
{
    private const int NoJob = -1;
    private const long MaxSteps = 20_000_000;
    private const long StepsToRankAMachine = 20;

    private readonly Packing _packing;
    private readonly int[] _choice;
    private readonly double[] _load;
    private readonly List<int>[] _jobs;
    private long _budget = MaxSteps;

    public Rebalancing(Packing packing, int[] choice)
    {
        _packing = packing;
        _choice = choice;
        _load = packing.Loads(choice);
        _jobs = packing.JobsByMachine(choice);
    }

    private double[] Work => _packing.Work;

    private double[] Speed => _packing.Speed;

    public void Run(double bound, CancellationToken stop)
    {
        bool improved = Work.Length > 0;
        while (improved && _budget > 0)
        {
            stop.ThrowIfCancellationRequested();
            improved = TryUnloadLast(bound);
        }
    }

    private bool TryUnloadLast(double bound)
    {
        int[] byFinish = [.. Enumerable.Range(0, Speed.Length).OrderBy(Finish)];
        _budget -= StepsToRankAMachine * byFinish.Length;
        int last = byFinish[^1];
        if (Finish(last) <= bound * (1 + Tolerance.Snap))
        {
            return false;
        }

        for (int rank = 0; rank < byFinish.Length - 1 && _budget > 0; rank++)
        {
            if (TryExchange(last, byFinish[rank]))
            {
                return true;
            }
        }

        return false;
    }

    private double Finish(int machine) => _load[machine] / Speed[machine];

    private bool TryExchange(int late, int early)
    {
        // Handing over this much would make the two end together.
        double ideal = (Finish(late) - Finish(early)) / ((1 / Speed[late]) + (1 / Speed[early]));
        var best = (Finish: Finish(late) * (1 - Tolerance.Snap), Given: NoJob, Taken: NoJob);
        var theirs = Movable(early, to: late);
        int near = 0;
        foreach (int given in Movable(late, to: early))
        {
            while (near < theirs.Count && Work[theirs[near]] > Work[given] - ideal)
            {
                near++;
            }

            // The best swap is with a neighbour of the ideal size.
            for (int index = Math.Max(near - 1, 0); index <= near && index < theirs.Count; index++)
            {
                double shift = Work[given] - Work[theirs[index]];
                Consider(given, theirs[index], shift, shift);
            }

            Consider(given, NoJob, _packing.SizeOn(late, given), _packing.SizeOn(early, given));
        }

        _budget -= _jobs[late].Count + _jobs[early].Count;
        Move(best.Given, early);
        Move(best.Taken, late);
        return best.Given != NoJob;

        void Consider(int given, int taken, double removed, double added)
        {
            double finish = Math.Max((_load[late] - removed) / Speed[late], (_load[early] + added) / Speed[early]);
            if (finish < best.Finish)
            {
                best = (finish, given, taken);
            }
        }
    }

    private List<int> Movable(int from, int to) =>
        _packing.Allowed is null ? _jobs[from] : _jobs[from].FindAll(job => _packing.Permits(job, to));

    private void Move(int job, int to)
    {
        if (job == NoJob)
        {
            return;
        }

        _jobs[_choice[job]].Remove(job);
        _load[_choice[job]] -= _packing.SizeOn(_choice[job], job);
        _jobs[to].Insert(~_jobs[to].BinarySearch(job), job);
        _load[to] += _packing.SizeOn(to, job);
        _choice[job] = to;
    }
}
