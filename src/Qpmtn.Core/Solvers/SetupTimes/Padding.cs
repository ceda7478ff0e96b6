using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.SetupTimes;

/// <summary>
/// Drafts that leave room for setups within every time window. Each is the optimal plan for jobs that are padded
/// with the work that their setups cost: at first one setup where it costs least, and then the most that the job
/// has needed in any draft. A draft in which no job needs more than its padding keeps every window.
/// </summary>
internal static class Padding
{
    public static IEnumerable<List<Piece<T>>> Drafts<T>(
        Problem<T> problem,
        Setup<T> setup,
        Func<Problem<T>, List<Piece<T>>> optimalPlanOf
    )
        where T : struct, IScalar<T>
    {
        T min = problem.Fastest.Min(machine => setup.Overhead(problem, machine));
        T[] padding = Array.ConvertAll(problem.Work, _ => min);
        while (TryPlan(problem, padding, optimalPlanOf) is { } plan)
        {
            yield return plan.ConvertAll(piece => LessOverhead(piece, setup.Overhead(problem, piece.Machine)));

            var needed = new T[padding.Length];
            plan.ForEach(piece => needed[piece.Job] += setup.Overhead(problem, piece.Machine));
            if (!needed.Where((amount, job) => amount > padding[job]).Any())
            {
                yield break;
            }

            padding = [.. padding.Zip(needed, Scalar.Max)];
        }
    }

    private static Piece<T> LessOverhead<T>(Piece<T> piece, T overhead)
        where T : struct, IScalar<T> => piece with { Work = Scalar.Max(piece.Work - overhead, Scalar<T>.Zero) };

    /// <summary>Null if the padded jobs are too much for the windows, or for doubles.</summary>
    private static List<Piece<T>>? TryPlan<T>(
        Problem<T> problem,
        T[] padding,
        Func<Problem<T>, List<Piece<T>>> optimalPlanOf
    )
        where T : struct, IScalar<T>
    {
        T[] work = [.. problem.Work.Zip(padding, (amount, extra) => amount + extra)];
        try
        {
            return optimalPlanOf(problem.WithWork(work));
        }
        catch (Exception failure) when (failure is NoScheduleException or OutOfRangeException)
        {
            return null;
        }
    }
}
