using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Solvers.Plain;
using Qpmtn.Core.Solvers.TimeWindows;

namespace Qpmtn.Core.Planning;

/// <summary>Chooses how to reach the least makespan. The pieces cover the jobs that have work.</summary>
internal static class Optimal
{
    // The most jobs times machines for which whole jobs are tried.
    private const long WholeTrial = 10_000_000;
    private const long WholeTrialAroundDowntime = 100_000;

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
        if (Size(problem) > WholeTrial)
        {
            return pieces.Joined();
        }

        return new FewPieces<T>(problem, horizon, stop).Improve(pieces);
    }

    /// <summary>Nothing is split for nothing: whole jobs, placed greedily, may already meet the bound.</summary>
    private static List<Piece<T>>? TryWhole<T>(Problem<T> problem, T makespan, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        long size = Size(problem);
        if (!problem.HasWindows && size <= WholeTrial)
        {
            return Assignment<T>.TryWithin(problem, makespan, stop);
        }

        // With job windows alone, FewPieces begins with this same trial.
        if (problem.Downtime.Count == 0 || size > WholeTrialAroundDowntime)
        {
            return null;
        }

        var listed = new ListSchedule<T>(problem, Pausing<T>.Never, stop).Best(problem.Demands());
        return listed.Meets(makespan) ? listed.Pieces : null;
    }

    private static long Size<T>(Problem<T> problem)
        where T : struct, IScalar<T> => (long)problem.Work.Length * problem.Fastest.Length;
}
