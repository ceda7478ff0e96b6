using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Solvers.Level;
using Qpmtn.Core.Solvers.TimeWindows;
using Qpmtn.Core.Solvers.WholeUnits;

namespace Qpmtn.Core.Planning;

/// <summary>How a schedule is to be made. At most one of these is set.</summary>
internal readonly record struct Method<T>(bool Level = false, bool WholeJobs = false, T? Granularity = null)
    where T : struct, IScalar<T>;

/// <summary>The way into the core. Where doubles cannot keep the promised tolerance, it solves exactly and rounds.</summary>
internal static class Planner
{
    private const int MostLevelSegmentsHeld = 1_000_000;
    private const int MostJobsRefusedExactly = 100;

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
        where T : struct, IScalar<T>
    {
        try
        {
            var bound = WindowedBound(problem, stop);
            if (problem.HasJobWindows && !Scalar<T>.IsExact)
            {
                _ = Optimal.Witness(problem, bound.Makespan, stop);
            }

            return bound;
        }
        catch (PrecisionException) when (problem is Problem<Real> inDoubles)
        {
            var exact = WindowBound.Of(problem.ToExact(), stop);
            return (Bound<T>)
                (object)(
                    LowerBound.Of(inDoubles) with
                    {
                        Makespan = new Real(exact.Makespan.ToDouble()),
                        Bottleneck = exact.Bottleneck,
                        CriticalJobs = exact.CriticalJobs,
                        CriticalMachines = exact.CriticalMachines,
                    }
                );
        }
    }

    public static Schedule Schedule<T>(Problem<T> problem, Method<T> method, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        try
        {
            if (!method.Level)
            {
                return Solve(problem, method, stop).ToSchedule(problem.Work);
            }

            var level = new LevelSchedule<T>(ForLevel(problem), stop);
            return Scalar<T>.IsExact || !level.HasSlivers || level.Count > MostLevelSegmentsHeld
                ? level.ToSchedule()
                : throw new PrecisionException();
        }
        catch (PrecisionException) when (problem is Problem<Real> { Work: var work })
        {
            var exact = problem.ToExact();
            if (!method.Level)
            {
                var rounded = Solve(
                        exact,
                        new Method<Rational>(false, method.WholeJobs, method.Granularity?.ToRational()),
                        stop
                    )
                    .Rounded(work)
                    .ToSchedule(work);
                return method.Granularity is null ? rounded : NoLaterThanWholeJobs(rounded, problem, stop);
            }

            var level = new LevelSchedule<Rational>(exact, stop);
            return level.Count <= MostLevelSegmentsHeld
                ? level.Pieces().Rounded(work).ToSchedule(work)
                : level.ToSchedule() with
                {
                    Segments = level.ToSchedule().Segments.Select(segment => segment with { Exact = null }),
                };
        }
    }

    public static IEnumerable<TraceRow> Trace<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var phases = new LevelPhases<T>(ForLevel(problem), stop);
        try
        {
            // A dry run, as it would be too late to change to exact numbers once rows have gone out.
            _ = Scalar<T>.IsExact ? null : phases.Read().LastOrDefault();
            return TraceRow.Of(phases, Scalar<T>.IsExact);
        }
        catch (PrecisionException) when (problem is Problem<Real>)
        {
            return TraceRow.Of(new LevelPhases<Rational>(problem.ToExact(), stop), exact: false);
        }
    }

    /// <summary>
    /// A large overload can hide a small one in doubles, and a refusal has no schedule to prove it right.
    /// So it stands only if its extension is shown to be enough, and is left to exact numbers where they are cheap.
    /// </summary>
    private static Bound<T> WindowedBound<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        try
        {
            return WindowBound.Of(problem, stop);
        }
        catch (DeadlinesException refusal) when (problem is Problem<Real> inDoubles)
        {
            var extension = new Real(refusal.Extension.ToDouble() * (1 + Tolerance.Noise));
            _ =
                problem.Work.Length > MostJobsRefusedExactly
                    ? Optimal.Witness(inDoubles.WithDeadlinesMoved(extension), new Real(refusal.Reach), stop)
                    : throw new PrecisionException();
            throw;
        }
    }

    /// <summary>Whole jobs in doubles round differently from exact ones, and may end a hair sooner.</summary>
    private static Schedule NoLaterThanWholeJobs<T>(Schedule inUnits, Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        try
        {
            return
                Schedule(problem, new Method<T>(WholeJobs: true), stop) is var whole
                && whole.Makespan < inUnits.Makespan
                ? whole
                : inUnits;
        }
        catch (NoPlanFoundException)
        {
            return inUnits;
        }
    }

    private static Problem<T> ForLevel<T>(Problem<T> problem)
        where T : struct, IScalar<T>
    {
        Limits.LevelJobsByMachines.Check((long)problem.Work.Length * LowerBound.Of(problem).Terms.Length);
        return problem;
    }

    private static List<Piece<T>> Solve<T>(Problem<T> problem, Method<T> method, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        bool heuristic = method.WholeJobs || method.Granularity is not null;
        Limits.WholeJobsByMachines.Check(
            heuristic ? (long)problem.Work.Length * Math.Min(problem.Work.Length, problem.Fastest.Length) : 0
        );
        var bound = WindowedBound(problem, stop);
        if (!heuristic)
        {
            return Optimal.Solve(problem, bound, stop).WithEmptyJobs(problem);
        }

        var attempt = method.Granularity is { } unit
            ? Granular.Solve(problem, bound, unit, stop)
            : WholeJobs.Solve(problem, bound.Makespan, stop);
        return attempt.Failed is { } job
            ? throw new NoPlanFoundException(job, bound.Makespan.ToDouble())
            : attempt.Pieces.WithEmptyJobs(problem);
    }
}
