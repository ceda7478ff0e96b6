using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Solvers.Level;
using Qpmtn.Core.Solvers.WholeUnits;

namespace Qpmtn.Core.Planning;

/// <summary>The way into the core: which method serves which problem.</summary>
internal static class Planner
{
    public static Bound<T> Bound<T>(this RecurringProblem<T> recurring, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        if (!recurring.Recurs)
        {
            return Bound(recurring.Problem, stop);
        }

        return Recurrence.Solve(
            recurring,
            recurring.Week,
            laidOut => Bound(laidOut, stop),
            bound => bound.Makespan.ToDouble()
        );
    }

    public static Schedule Schedule<T>(this RecurringProblem<T> recurring, Method<T> method, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        if (!recurring.Recurs)
        {
            return Schedule(recurring.Problem, method, stop);
        }

        double horizon = Math.Ceiling(Bound(recurring, stop).Makespan.ToDouble()) + recurring.Week;
        return Recurrence.Solve(
            recurring,
            horizon,
            laidOut => Schedule(laidOut, method, stop),
            schedule => schedule.Makespan
        );
    }

    public static Bound<T> Bound<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T> =>
        Precision.Keep(
            problem,
            asGiven: () => Bounds.Proven(problem, stop),
            inFractions: exact => Bounds.Proven(exact, stop).Rounded(problem)
        );

    public static IEnumerable<TraceRow> Trace<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T> =>
        Precision.Keep(
            problem,
            asGiven: () => LevelPlans.Trace(problem, stop),
            inFractions: exact => LevelPlans.RoundedTrace(exact, stop)
        );

    public static Schedule Schedule<T>(Problem<T> problem, Method<T> method, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var schedule = method switch
        {
            { Level: true } => ByLevel(problem, stop),
            { WholeJobs: true } => InWholeJobs(problem, stop).ToSchedule(problem.Work),
            { Granularity: { } unit } => InWholeUnits(problem, unit, stop).ToSchedule(problem.Work),
            _ => Optimally(problem, stop).ToSchedule(problem.Work),
        };
        return method.WholeRanges ? schedule.InWholeRanges(problem.Work) : schedule;
    }

    private static Schedule ByLevel<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T> =>
        Precision.Keep(
            problem,
            asGiven: () => LevelPlans.Schedule(problem, stop),
            inFractions: exact => LevelPlans.RoundedSchedule(exact, problem.Work, stop)
        );

    private static List<Piece<T>> Optimally<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T> =>
        Precision.Keep(
            problem,
            asGiven: () => Optimal.Solve(problem, Bounds.Of(problem, stop), stop).WithEmptyJobs(problem),
            inFractions: exact => Optimally(exact, stop).Rounded(problem.Work)
        );

    private static List<Piece<T>> InWholeJobs<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        T bound = BoundForHeuristic(problem, stop);
        return WholeJobs.Solve(problem, bound, stop).ValidPieces(bound).WithEmptyJobs(problem);
    }

    private static List<Piece<T>> InWholeUnits<T>(Problem<T> problem, T unit, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        T bound = BoundForHeuristic(problem, stop);
        var granular = new Granular<T>(problem, unit, other => Optimally(other, stop), stop);
        return granular.Solve(bound).ValidPieces(bound).WithEmptyJobs(problem);
    }

    private static T BoundForHeuristic<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        int machinesUsed = Math.Min(problem.Work.Length, problem.Fastest.Length);
        Limits.WholeJobsByMachines.Check((long)problem.Work.Length * machinesUsed);
        return Precision.Keep(
            problem,
            asGiven: () => Bounds.Of(problem, stop).Makespan,
            inFractions: exact => Bounds.Of(exact, stop).Rounded(problem).Makespan
        );
    }
}
