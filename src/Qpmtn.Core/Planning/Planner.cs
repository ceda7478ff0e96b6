using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Solvers.Level;
using Qpmtn.Core.Solvers.TimeWindows;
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
        if (method.Level)
        {
            return Precision.Keep(
                problem,
                asGiven: () => LevelPlans.Schedule(problem, stop),
                inFractions: exact => LevelPlans.RoundedSchedule(exact, problem.Work, stop)
            );
        }

        return Precision.Keep(
            problem,
            asGiven: () => Solve(problem, method, stop).ToSchedule(problem.Work),
            inFractions: exact =>
            {
                var pieces = Solve(exact, method.ToExact(), stop).Rounded(problem.Work);
                return KeepPromise(pieces.ToSchedule(problem.Work), problem, method, stop);
            }
        );
    }

    private static List<Piece<T>> Solve<T>(Problem<T> problem, Method<T> method, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var pieces = method switch
        {
            { Granularity: { } unit } => InWholeUnits(problem, unit, stop),
            { WholeJobs: true } => InWholeJobs(problem, stop),
            _ => Optimal.Solve(problem, Bounds.Of(problem, stop), stop),
        };
        return pieces.WithEmptyJobs(problem);
    }

    private static List<Piece<T>> InWholeJobs<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var bound = BoundForHeuristic(problem, stop);
        return WholeJobs.Solve(problem, bound.Makespan, stop).ValidPieces(bound.Makespan);
    }

    private static List<Piece<T>> InWholeUnits<T>(Problem<T> problem, T unit, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var bound = BoundForHeuristic(problem, stop);
        var granular = new Granular<T>(problem, unit, OptimalPlanOf, stop);
        return granular.Solve(bound.Makespan).ValidPieces(bound.Makespan);

        List<Piece<T>> OptimalPlanOf(Problem<T> other) =>
            Optimal.Solve(other, other == problem ? bound : WindowBound.Of(other, stop), stop);
    }

    private static Bound<T> BoundForHeuristic<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        int machinesUsed = Math.Min(problem.Work.Length, problem.Fastest.Length);
        Limits.WholeJobsByMachines.Check((long)problem.Work.Length * machinesUsed);
        return Bounds.Of(problem, stop);
    }

    /// <summary>Whole units end no later than whole jobs, which in doubles may round to a hair sooner.</summary>
    private static Schedule KeepPromise<T>(
        Schedule rounded,
        Problem<T> problem,
        Method<T> method,
        CancellationToken stop
    )
        where T : struct, IScalar<T>
    {
        if (method.Granularity is null)
        {
            return rounded;
        }

        try
        {
            var whole = Schedule(problem, new Method<T>(WholeJobs: true), stop);
            return whole.Makespan < rounded.Makespan ? whole : rounded;
        }
        catch (NoPlanFoundException)
        {
            return rounded;
        }
    }
}
