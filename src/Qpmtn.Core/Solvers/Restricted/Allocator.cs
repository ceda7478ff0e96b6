using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.Restricted;

/// <summary>Reduces a problem with allowed machines, and finds its optimal allocation.</summary>
internal static class Allocator
{
    /// <summary>The allocation for a problem without time windows.</summary>
    public static Allocation<T> Solve<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        int[][] bySet = problem.JobsWithWorkBySet();
        Limits.AllowedSets.Check(bySet.Length);
        int[] kindOf = MachineKinds(problem, bySet, stop);
        int[][] kindsOfSets = Array.ConvertAll(bySet, jobs => KindsOf(problem, jobs[0], kindOf));
        int kindCount = kindsOfSets.SelectMany(kinds => kinds).Distinct().Count();
        Limits.RestrictedMachines.Check(kindCount);
        Limits.AllowedPairs.Check(kindsOfSets.Sum(kinds => (long)kinds.Length));

        var stranded = bySet.Where((_, set) => kindsOfSets[set].Length == 0).SelectMany(jobs => jobs).ToList();
        if (stranded.Count > 0)
        {
            throw new CapacityException(stranded.Sum(job => problem.Work[job].ToDouble()), reach: 0);
        }

        var classes = Array.ConvertAll(bySet, jobs => JobClass<T>.Of(problem, jobs));
        var unlimited = (long.MaxValue, long.MaxValue);
        var reduced = ReducedProblem<T>.Within(problem, classes, kindOf, [Scalar<T>.Zero], unlimited)!;
        var allocation = AllocationProgram<T>.Solve(reduced, hasBudget: false, stop) ?? throw new PrecisionException();
        if (classes.Length > 0)
        {
            LowerBound.InRange(allocation.Makespan);
        }

        return allocation;
    }

    /// <summary>
    /// The allocation for a problem with time windows, which does not end before a bound. Null if there is none, or
    /// if the program is too expensive.
    /// </summary>
    public static Allocation<T>? TrySolveInWindows<T>(Problem<T> problem, T bound, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        int[][] bySet = problem.JobsWithWorkBySet();
        int[][] byWindow = [.. bySet.SelectMany(jobs => ByWindow(problem, jobs))];
        if (byWindow.Length >= MaxSize<T>().Rows)
        {
            return null;
        }

        var classes = Array.ConvertAll(byWindow, jobs => JobClass<T>.Of(problem, jobs));
        try
        {
            return InFirstPeriodPossible(problem, classes, MachineKinds(problem, bySet, stop), bound, stop);
        }
        catch (BudgetException)
        {
            return null;
        }
    }

    /// <summary>The largest program that is tried with windows: its classes and groups, and pairs of them.</summary>
    private static (long Rows, long Pairs) MaxSize<T>()
        where T : struct, IScalar<T> => Scalar<T>.IsExact ? (200, 2_000) : (1_000, 10_000);

    /// <summary>Searches for the period in which the schedule ends. Most often it is that of the bound.</summary>
    private static Allocation<T>? InFirstPeriodPossible<T>(
        Problem<T> problem,
        JobClass<T>[] classes,
        int[] kindOf,
        T bound,
        CancellationToken stop
    )
        where T : struct, IScalar<T>
    {
        T[] edges = Edges(problem, classes);
        Allocation<T>? found = null;
        int first = Math.Max(Search.First(edges.Length, edge => edges[edge] >= bound) - 1, 0);
        if (!IsLateEnough(first))
        {
            Search.First(edges.Length - first - 1, step => IsLateEnough(first + 1 + step));
        }

        return found;

        bool IsLateEnough(int period)
        {
            T[] starts = [.. edges.Take(period + 1)];
            if (ReducedProblem<T>.Within(problem, classes, kindOf, starts, MaxSize<T>()) is not { } reduced)
            {
                // Later periods would be larger still.
                return true;
            }

            bool allHaveMachines = reduced.GroupsOf.All(groups => groups.Length > 0);
            if (!allHaveMachines || AllocationProgram<T>.Solve(reduced, hasBudget: true, stop) is not { } allocation)
            {
                return false;
            }

            T periodEnd = period + 1 < edges.Length ? edges[period + 1] : allocation.Makespan;
            if (allocation.Makespan.Exceeds(periodEnd))
            {
                return false;
            }

            found = allocation with { Makespan = Scalar.Min(allocation.Makespan, periodEnd) };
            return true;
        }
    }

    private static IEnumerable<int[]> ByWindow<T>(Problem<T> problem, int[] jobs)
        where T : struct, IScalar<T> =>
        jobs.GroupBy(
            job => new JobWindow<T>(problem.ReleaseOf(job), problem.DeadlineOf(job)),
            (_, own) => own.ToArray()
        );

    /// <summary>The distinct times at which a window opens or closes, in order.</summary>
    private static T[] Edges<T>(Problem<T> problem, JobClass<T>[] classes)
        where T : struct, IScalar<T>
    {
        var releases = classes.Select(jobs => problem.ReleaseOf(jobs.First));
        var deadlines = classes.Select(jobs => problem.DeadlineOf(jobs.First).GetValueOrDefault());
        var times = problem.Timeline.Edges.Concat(releases).Concat(deadlines);
        return [.. new SortedSet<T>(times.Where(time => time >= Scalar<T>.Zero))];
    }

    /// <summary>A number for each machine, which it shares with those of its speed in the same sets.</summary>
    private static int[] MachineKinds<T>(Problem<T> problem, int[][] bySet, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        int[] kindOf = new int[problem.Speed.Length];
        int kinds = 0;
        T speed = Scalar<T>.Zero;
        foreach (int machine in problem.Fastest)
        {
            kindOf[machine] = problem.Speed[machine].Is(speed) ? kinds : ++kinds;
            speed = problem.Speed[machine];
        }

        foreach (int[] jobs in bySet)
        {
            stop.ThrowIfCancellationRequested();
            foreach (var alike in problem.Allowed!.Of(jobs[0]).GroupBy(machine => kindOf[machine]).ToList())
            {
                kinds++;
                foreach (int machine in alike)
                {
                    kindOf[machine] = kinds;
                }
            }
        }

        return kindOf;
    }

    private static int[] KindsOf<T>(Problem<T> problem, int job, int[] kindOf)
        where T : struct, IScalar<T>
    {
        var usable = problem.Allowed!.Of(job).Where(machine => problem.Speed[machine].IsPositive);
        return [.. usable.Select(machine => kindOf[machine]).Distinct()];
    }
}
