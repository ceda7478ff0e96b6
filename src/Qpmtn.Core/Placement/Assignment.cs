using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>
/// Whole jobs given to machines, with no time windows. The choice is a heuristic, so it is made in doubles, on
/// a <see cref="Placement.Packing"/>; the times are in T.
///
/// Cost: O(n log n), and O(n m) for a largest-first choice.
/// </summary>
internal sealed class Assignment<T>
    where T : struct, IScalar<T>
{
    private readonly Problem<T> _problem;
    private readonly Setup<T> _setup;
    private readonly int[] _jobs;
    private readonly int[] _machines;

    private Assignment(Problem<T> problem, Setup<T> setup, int[] jobs, int[] machines)
    {
        _problem = problem;
        _setup = setup;
        _jobs = jobs;
        _machines = machines;
        Packing = new Packing(
            Array.ConvertAll(jobs, job => problem.Work[job].ToDouble()),
            Array.ConvertAll(machines, machine => problem.Speed[machine].ToDouble()),
            Array.ConvertAll(machines, machine => setup.Overhead(problem, machine).ToDouble()),
            problem.IsRestricted ? Renumbered(problem.Allowed!) : null
        );
    }

    public Packing Packing { get; }

    public static Assignment<T> Of(Problem<T> problem, Setup<T> setup)
    {
        int[] jobs = Scalar.RankPositive(problem.Work);
        if (!setup.IsFree)
        {
            var empty = Enumerable.Range(0, problem.Work.Length).Where(job => !problem.Work[job].IsPositive);
            jobs = [.. jobs, .. empty];
        }

        int[] machines = [.. Machines(problem, setup, jobs.Length).OrderBy(machine => machine)];
        return new Assignment<T>(problem, setup, jobs, machines);
    }

    /// <summary>The machines worth trying. The slowest may be the quickest to start, or a job's only one.</summary>
    public static IEnumerable<int> Machines(Problem<T> problem, Setup<T> setup, int jobCount) =>
        setup.IsFree && !problem.IsRestricted ? problem.Fastest.Take(jobCount) : problem.Fastest;

    /// <summary>The largest-first schedule, if it ends at the makespan.</summary>
    public static List<Piece<T>>? TryWithin(Problem<T> problem, T makespan, CancellationToken stop)
    {
        var assignment = Of(problem, setup: default);
        double latest = makespan.ToDouble() * (1 + Tolerance.Promised);
        if (assignment.Packing.LargestFirst(latest, stop) is not { } choice)
        {
            return null;
        }

        var pieces = assignment.ToPieces(choice);
        bool endsInTime = pieces.Makespan() <= makespan + makespan.Margin(Tolerance.Snap);
        return endsInTime ? pieces : null;
    }

    /// <summary>The choice that gives each job to the machine of its largest piece in a plan.</summary>
    public int[] ChoiceNearest(List<Piece<T>> plan)
    {
        var largest = new Piece<T>?[_problem.Work.Length];
        foreach (var piece in plan)
        {
            if (largest[piece.Job] is not { } other || other.Work < piece.Work)
            {
                largest[piece.Job] = piece;
            }
        }

        return Array.ConvertAll(_jobs, job => PositionOf(largest[job]!.Value.Machine));
    }

    public List<Piece<T>> ToPieces(int[] choice)
    {
        var pieces = new List<Piece<T>>(_problem.Work.Length);
        var byMachine = Enumerable.Range(0, _jobs.Length).GroupBy(rank => _machines[choice[rank]], rank => _jobs[rank]);
        foreach (var own in byMachine)
        {
            Sum<T> time = default;
            foreach (int job in own)
            {
                T start = time.Value;
                time.Add(_setup[own.Key] + (_problem.Work[job] / _problem.Speed[own.Key]));
                pieces.Add(new Piece<T>(job, own.Key, start, time.Value, _problem.Work[job]));
            }
        }

        return pieces;
    }

    /// <summary>Negative for a machine that is not tried.</summary>
    private int PositionOf(int machine) => Array.BinarySearch(_machines, machine);

    private AllowedMachines Renumbered(AllowedMachines allowed) =>
        new(
            Array.ConvertAll(allowed.Sets, set => set.Select(PositionOf).Where(position => position >= 0).ToArray()),
            Array.ConvertAll(_jobs, job => allowed.SetOfJob[job])
        );
}
