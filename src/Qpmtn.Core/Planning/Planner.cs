using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Solvers.Level;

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
        return (method, setup.IsFree) switch
        {
            ({ WholeJobs: true }, true) => Heuristically().InWholeJobs(),
            ({ WholeJobs: true }, false) => Heuristically().InWholeJobs(setup),
            ({ Granularity: { } unit }, true) => Heuristically().InWholeUnits(unit),
            ({ Granularity: { } unit }, false) => Heuristically().InWholeUnits(unit, setup),
            (_, true) => Optimally(problem, stop),
            (_, false) => Heuristically().CutWhereItPays(setup),
        };

        Heuristics<T> Heuristically() =>
            new(problem, BoundForHeuristics(problem, setup, stop), other => Optimally(other, stop), stop);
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
