using System.Diagnostics;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Solvers.Plain;
using Qpmtn.Core.Solvers.Restricted;
using Qpmtn.Core.Solvers.TimeWindows;

namespace Qpmtn.Core.Planning;

/// <summary>Chooses how to reach the least makespan. The pieces cover the jobs that have work.</summary>
internal static class Optimal
{
    // The most jobs times machines for which whole jobs are tried.
    private const long MaxSizeTriedWhole = 10_000_000;
    private const long MaxSizeTriedWholeInWindows = 100_000;

    /// <summary>
    /// Null only with both allowed machines and time windows, where the problem may be too large or have no plan.
    /// </summary>
    public static List<Piece<T>>? TrySolve<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        if (problem.IsRestricted)
        {
            return TrySolveRestricted(problem, stop);
        }

        var bound = Bounds.Of(problem, stop);
        var pieces = Solve(problem, bound, stop);
        Debug.Assert(!Scalar<T>.IsExact || pieces.Makespan() <= bound.Makespan, "The plan ends at the bound.");
        return pieces;
    }

    /// <summary>The plan for a problem in which every job may use every machine.</summary>
    public static List<Piece<T>> Solve<T>(Problem<T> problem, Bound<T> bound, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        if (TryWhole(problem, bound.Makespan, stop) is { } whole)
        {
            return whole;
        }

        if (!problem.HasJobWindows)
        {
            return GonzalezSahni.Solve(problem, bound, stop);
        }

        var (pieces, horizon) = Witness.Find(problem, bound.Makespan, stop);
        if (Size(problem) > MaxSizeTriedWhole)
        {
            return pieces.Joined();
        }

        return new PreemptionReduction<T>(problem, horizon, stop).Improve(pieces);
    }

    private static List<Piece<T>>? TrySolveRestricted<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        if (RestrictedBound.Of(problem, stop).Allocation is not { } allocation)
        {
            return null;
        }

        return TryWhole(problem, allocation.Makespan, stop) ?? Timetable.Of(problem, allocation, stop);
    }

    /// <summary>Nothing is split for nothing: whole jobs, placed greedily, may already meet the bound.</summary>
    private static List<Piece<T>>? TryWhole<T>(Problem<T> problem, T makespan, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        long size = Size(problem);
        if (!problem.HasWindows && size <= MaxSizeTriedWhole)
        {
            return Assignment<T>.TryWithin(problem, makespan, stop);
        }

        // With job windows alone, and every machine allowed, PreemptionReduction begins with this same trial.
        bool isTriedLater = problem.Downtime.Count == 0 && !problem.IsRestricted;
        if (isTriedLater || size > MaxSizeTriedWholeInWindows)
        {
            return null;
        }

        var listed = new ListSchedule<T>(problem, Pausing<T>.Never, stop).Best(problem.Demands());
        return listed.Meets(makespan) ? listed.Pieces : null;
    }

    private static long Size<T>(Problem<T> problem)
        where T : struct, IScalar<T> => (long)problem.Work.Length * problem.Fastest.Length;
}
