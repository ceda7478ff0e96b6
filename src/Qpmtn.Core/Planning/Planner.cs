using System.Diagnostics;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Solvers.Level;

namespace Qpmtn.Core.Planning;

/// <summary>The way into the core: which method serves which problem.</summary>
internal static class Planner
{
    /// <summary>
    /// Whether the method's plan is certain to be the shortest. For the default method, that is also whether some plan
    /// is certain to reach the bound.
    /// </summary>
    public static bool IsSolvedOptimally<T>(this RecurringProblem<T> recurring, Method<T> method)
        where T : struct, IScalar<T>
    {
        var problem = recurring.Problem;
        bool cutsFreely = !method.WholeJobs && method.Granularity is null && Setup<T>.Of(problem, method.Setup).IsFree;
        bool hasWindows = problem.HasWindows || recurring.Recurs;
        return cutsFreely && !(problem.IsRestricted && hasWindows);
    }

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
        var schedule = method.Level ? ByLevel(problem, stop) : Solve(problem, method, stop).ToSchedule(problem.Work);
        if (method.WholeRanges)
        {
            return schedule.InWholeRanges(problem.Work);
        }

        return schedule;
    }

    private static List<Piece<T>> Solve<T>(Problem<T> problem, Method<T> method, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var setup = Setup<T>.Of(problem, method.Setup);
        var pieces = (method, setup.IsFree) switch
        {
            ({ WholeJobs: true }, true) => Heuristically().InWholeJobs(),
            ({ WholeJobs: true }, false) => Heuristically().InWholeJobs(setup),
            ({ Granularity: { } unit }, true) => Heuristically().InWholeUnits(unit),
            ({ Granularity: { } unit }, false) => Heuristically().InWholeUnits(unit, setup),
            (_, true) => TryOptimally(problem, stop) ?? Heuristically().CutAnywhere(),
            (_, false) => Heuristically().CutWhereItPays(setup),
        };
        Debug.Assert(pieces.All(piece => problem.Permits(piece.Job, piece.Machine)), "Every machine is allowed.");
        Debug.Assert(pieces.Select(piece => piece.Job).Distinct().Count() == problem.Work.Length, "No job is lost.");
        return pieces;

        Heuristics<T> Heuristically() => new(problem, BoundForHeuristics(problem, setup, stop), DraftOf, stop);

        // The heuristics time every draft again, so one that ignores some windows still serves.
        List<Piece<T>> DraftOf(Problem<T> other) => TryOptimally(other, stop) ?? DraftOf(other.WithFewerWindows());
    }

    private static Schedule ByLevel<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T> =>
        Precision.Keep(
            problem,
            asGiven: () => LevelPlans.Schedule(problem, stop),
            inFractions: exact => LevelPlans.RoundedSchedule(exact, problem.Work, stop)
        );

    /// <summary>Null only for a problem with both allowed machines and time windows.</summary>
    private static List<Piece<T>>? TryOptimally<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T> =>
        Precision.Keep(
            problem,
            asGiven: () => Optimal.TrySolve(problem, stop)?.WithEmptyJobs(problem),
            inFractions: exact => TryOptimally(exact, stop)?.Rounded(problem.Work)
        );

    private static T BoundForHeuristics<T>(Problem<T> problem, Setup<T> setup, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        int machinesUsed = Assignment<T>.Machines(problem, setup, problem.Work.Length).Count();
        Limits.WholeJobsByMachines.Check((long)problem.Work.Length * machinesUsed);
        return Precision.Keep(
            problem,
            asGiven: () => Bounds.Of(problem, stop).Makespan,
            inFractions: exact => Bounds.Of(exact, stop).Rounded(problem).Makespan
        );
    }
}
