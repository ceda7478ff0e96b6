using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Solvers.Plain;
using Qpmtn.Core.Solvers.TimeWindows;

namespace Qpmtn.Core.Planning;

/// <summary>Chooses how to reach the least makespan. The pieces cover the jobs that have work.</summary>
internal static class Optimal
{
    private const long WholeTrial = 10_000_000;
    private const long WholeTrialAroundDowntime = 100_000;

    public static List<Piece<T>> Solve<T>(Problem<T> problem, Bound<T> bound, CancellationToken stop)
        where T : struct, IScalar<T> =>
        TryWhole(problem, bound.Makespan, stop)
        ?? (
            problem.HasJobWindows
                ? WithJobWindows(problem, bound.Makespan, stop)
                : GonzalezSahni.Solve(problem, bound, stop)
        );

    /// <summary>Some schedule that ends at the makespan. In doubles, it is also the proof that the makespan is right.</summary>
    public static (List<Piece<T>> Pieces, T Horizon) Witness<T>(Problem<T> problem, T makespan, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        // A makespan that was rounded down leaves a small job short, and a hair more time is within the promise.
        var demands = problem.Demands();
        foreach (T horizon in new[] { makespan, makespan + makespan.Margin(Tolerance.Noise) })
        {
            if (Feasibility.TryPlace(problem, demands, horizon, stop) is { } pieces && pieces.DoesAllWork(problem))
            {
                return (pieces, horizon);
            }
        }

        throw new PrecisionException();
    }

    private static List<Piece<T>> WithJobWindows<T>(Problem<T> problem, T makespan, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var (pieces, horizon) = Witness(problem, makespan, stop);
        return new FewPieces<T>(problem, horizon, stop).Improve(pieces);
    }

    /// <summary>Nothing is split for nothing: whole jobs, placed greedily, may already meet the bound.</summary>
    private static List<Piece<T>>? TryWhole<T>(Problem<T> problem, T makespan, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        long size = (long)problem.Work.Length * problem.Fastest.Length;
        if (!problem.HasWindows)
        {
            return size <= WholeTrial ? Assignment<T>.TryWithin(problem, makespan, stop) : null;
        }

        // With job windows alone, FewPieces begins with this same trial.
        return
            problem.Downtime.Count > 0
            && size <= WholeTrialAroundDowntime
            && new ListSchedule<T>(problem, Pausing<T>.Never, stop).Best(problem.Demands()) is var listed
            && listed.Meets(makespan)
            ? listed.Pieces
            : null;
    }
}
