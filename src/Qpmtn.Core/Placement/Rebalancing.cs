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
    private const long MostSteps = 20_000_000;
    private const long StepsToRankAMachine = 20;

    private readonly double[] _work;
    private readonly double[] _speed;
    private readonly int[] _choice;
    private readonly double[] _load;
    private readonly List<int>[] _jobs;
    private long _budget = MostSteps;

    public Rebalancing(double[] work, double[] speed, int[] choice)
    {
        _work = work;
        _speed = speed;
        _choice = choice;
        _load = new double[speed.Length];
        _jobs = Array.ConvertAll(speed, _ => new List<int>());
        for (int job = 0; job < work.Length; job++)
        {
            _jobs[choice[job]].Add(job);
            _load[choice[job]] += work[job];
        }
    }

    public void Run(double bound, CancellationToken stop)
    {
        bool improved = _work.Length > 0;
        while (improved && _budget > 0)
        {
            stop.ThrowIfCancellationRequested();
            improved = TryRelieveLast(bound);
        }
    }

    private bool TryRelieveLast(double bound)
    {
        int[] byFinish = [.. Enumerable.Range(0, _speed.Length).OrderBy(Finish)];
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

    private double Finish(int machine) => _load[machine] / _speed[machine];

    private double WorkOf(int job) => job == NoJob ? 0 : _work[job];

    private bool TryExchange(int late, int early)
    {
        // Handing over this much would make the two end together.
        double ideal = (Finish(late) - Finish(early)) / ((1 / _speed[late]) + (1 / _speed[early]));
        var best = (Finish: Finish(late) * (1 - Tolerance.Snap), Given: NoJob, Taken: NoJob);
        var theirs = _jobs[early];
        int near = 0;
        foreach (int given in _jobs[late])
        {
            while (near < theirs.Count && _work[theirs[near]] > _work[given] - ideal)
            {
                near++;
            }

            // The best swap is with a neighbour of the ideal size; past the smallest job lies a plain move.
            for (int index = Math.Max(near - 1, 0); index <= near; index++)
            {
                int taken = index < theirs.Count ? theirs[index] : NoJob;
                double shift = _work[given] - WorkOf(taken);
                double finish = Math.Max((_load[late] - shift) / _speed[late], (_load[early] + shift) / _speed[early]);
                if (finish < best.Finish)
                {
                    best = (finish, given, taken);
                }
            }
        }

        _budget -= _jobs[late].Count + theirs.Count;
        Move(best.Given, early);
        Move(best.Taken, late);
        return best.Given != NoJob;
    }

    private void Move(int job, int to)
    {
        if (job == NoJob)
        {
            return;
        }

        _jobs[_choice[job]].Remove(job);
        _load[_choice[job]] -= _work[job];
        _jobs[to].Insert(~_jobs[to].BinarySearch(job), job);
        _load[to] += _work[job];
        _choice[job] = to;
    }
}
