using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>
/// Whole jobs given to machines, with no time windows: largest first, each to the machine that would
/// finish it soonest. The choice is a heuristic, so it is made in doubles; the times are in T.
///
/// Cost: O(n log n + n m).
/// </summary>
internal sealed class Assignment<T>
    where T : struct, IScalar<T>
{
    private readonly Problem<T> _problem;
    private readonly int[] _jobs;
    private readonly int[] _machines;
    private readonly double[] _work;
    private readonly double[] _speed;
    private int[] _choice = [];

    private Assignment(Problem<T> problem)
    {
        _problem = problem;
        _jobs = Scalar.RankPositive(problem.Work);
        _machines = [.. problem.Fastest.Take(_jobs.Length).OrderBy(machine => machine)];
        _work = Array.ConvertAll(_jobs, job => problem.Work[job].ToDouble());
        _speed = Array.ConvertAll(_machines, machine => problem.Speed[machine].ToDouble());
    }

    /// <summary>The largest-first schedule, if it ends at the makespan.</summary>
    public static List<Piece<T>>? TryWithin(Problem<T> problem, T makespan, CancellationToken stop)
    {
        var assignment = new Assignment<T>(problem);
        double latest = makespan.ToDouble() * (1 + Tolerance.Promised);
        if (!assignment.PlaceLargestFirst(latest, stop))
        {
            return null;
        }

        var pieces = assignment.ToPieces();
        bool endsInTime = pieces.Makespan() <= makespan + makespan.Margin(Tolerance.Snap);
        return endsInTime ? pieces : null;
    }

    /// <summary>The largest-first schedule, improved by moves and swaps, and by a search where jobs are few.</summary>
    public static List<Piece<T>> Best(Problem<T> problem, T bound, CancellationToken stop)
    {
        var assignment = new Assignment<T>(problem);
        if (!assignment.PlaceLargestFirst(double.MaxValue, stop))
        {
            throw new OutOfRangeException(Magnitude.Makespan);
        }

        new Rebalancing(assignment._work, assignment._speed, assignment._choice).Run(bound.ToDouble(), stop);
        assignment._choice = new BranchAndBound(assignment._work, assignment._speed, assignment._choice).Run();
        return assignment.ToPieces();
    }

    private bool PlaceLargestFirst(double latest, CancellationToken stop)
    {
        double[] load = new double[_speed.Length];
        double[] pace = Array.ConvertAll(_speed, speed => 1 / speed);
        _choice = new int[_work.Length];
        for (int job = 0; job < _work.Length; job++)
        {
            stop.ThrowIfCancellationRequested();
            int best = 0;
            double work = _work[job];
            double toBeat = double.PositiveInfinity;
            for (int machine = 0; machine < load.Length; machine++)
            {
                double finish = (load[machine] + work) * pace[machine];
                if (finish < toBeat)
                {
                    // What only rounding sets apart is a tie, and goes to the earlier machine.
                    best = machine;
                    toBeat = finish * (1 - Tolerance.Saved);
                }
            }

            if (toBeat > latest)
            {
                return false;
            }

            load[best] += work;
            _choice[job] = best;
        }

        return true;
    }

    private List<Piece<T>> ToPieces()
    {
        var pieces = new List<Piece<T>>(_problem.Work.Length);
        var byMachine = Enumerable
            .Range(0, _jobs.Length)
            .GroupBy(rank => _machines[_choice[rank]], rank => _jobs[rank]);
        foreach (var own in byMachine)
        {
            Sum<T> time = default;
            foreach (int job in own)
            {
                T start = time.Value;
                time.Add(_problem.Work[job] / _problem.Speed[own.Key]);
                pieces.Add(new Piece<T>(job, own.Key, start, time.Value, _problem.Work[job]));
            }
        }

        return pieces;
    }
}
