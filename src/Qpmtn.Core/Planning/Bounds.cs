using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Solvers.TimeWindows;

namespace Qpmtn.Core.Planning;

/// <summary>The least makespan, or a refusal, with the proof that each needs before doubles may be believed.</summary>
internal static class Bounds
{
    private const int MaxJobsRefusedExactly = 100;

    /// <summary>The bound for a caller that will make no schedule, which would have been its proof.</summary>
    public static Bound<T> Proven<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var bound = Of(problem, stop);
        if (problem.HasJobWindows && !problem.IsRestricted && !Scalar<T>.IsExact)
        {
            Witness.Find(problem, bound.Makespan, stop);
        }

        return bound;
    }

    /// <summary>
    /// A large overload can hide a small one in doubles, and a refusal has no schedule to prove it right. So it
    /// stands only if its extension is shown to be enough, and is left to exact numbers where they are cheap.
    /// </summary>
    public static Bound<T> Of<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        if (problem.IsRestricted)
        {
            return RestrictedBound.Of(problem, stop).Bound;
        }

        try
        {
            return WindowBound.Of(problem, stop);
        }
        catch (DeadlinesException refusal) when (problem is Problem<Real> inDoubles)
        {
            if (problem.Work.Length <= MaxJobsRefusedExactly)
            {
                throw new PrecisionException();
            }

            ProveExtensionIsEnough(inDoubles, refusal, stop);
            throw;
        }
    }

    private static void ProveExtensionIsEnough(
        Problem<Real> problem,
        DeadlinesException refusal,
        CancellationToken stop
    )
    {
        var extension = new Real(refusal.Extension.ToDouble() * (1 + Tolerance.Noise));
        Witness.Find(problem.WithDeadlinesMoved(extension), new Real(refusal.Reach), stop);
    }
}
