using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Planning;

/// <summary>
/// Solves under downtime that recurs every week without end, by laying out more of it until the answer
/// lies within what is laid out. Leaving out later windows can only help, so that answer is optimal.
/// </summary>
internal static class Recurrence
{
    public static TResult Solve<T, TResult>(
        RecurringProblem<T> recurring,
        double horizon,
        Func<Problem<T>, TResult> solve,
        Func<TResult, double> endOf
    )
        where T : struct, IScalar<T>
    {
        var problem = recurring.Problem;
        double settled = Math.Max(problem.Timeline.Edges[^1].ToDouble(), problem.Release?.Max().ToDouble() ?? 0);
        double overshoot = double.PositiveInfinity;
        while (true)
        {
            var laidOut = recurring.Until(horizon);
            double end;
            try
            {
                var result = solve(laidOut);
                end = endOf(result);
                if (end <= horizon)
                {
                    return result;
                }
            }
            catch (NoScheduleException failure) when (failure.Reach > horizon)
            {
                end = failure.Reach;
            }

            if (end - horizon >= overshoot * (1 - Tolerance.Promised))
            {
                // Weeks more brought no progress, so none will come. The solver says what is left if time ends here.
                return solve(
                    laidOut.WithDowntime([.. laidOut.Downtime, new Window<T>(null, Scalar<T>.Of((long)horizon), null)])
                );
            }

            overshoot = horizon >= settled ? end - horizon : overshoot;
            horizon = Math.Ceiling(Math.Max(1.5 * end, horizon + (3 * recurring.Week)));
        }
    }
}
