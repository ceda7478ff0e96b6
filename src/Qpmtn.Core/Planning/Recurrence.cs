using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Planning;

/// <summary>
/// Solves under downtime that recurs every week without end, by laying out more of it until the answer
/// lies within what is laid out. Leaving out later windows can only help, so that answer is optimal.
/// </summary>
internal static class Recurrence
{
    // The next attempt lays out this many times as far as the last answer reached, and at least this many weeks more.
    private const double Growth = 1.5;
    private const int MinWeeksAdded = 3;

    public static TResult Solve<T, TResult>(
        RecurringProblem<T> recurring,
        double horizon,
        Func<Problem<T>, TResult> solve,
        Func<TResult, double> endOf
    )
        where T : struct, IScalar<T>
    {
        double settled = LastOneOffEvent(recurring.Problem);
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
                var endOfTime = new Window<T>(null, Scalar<T>.Of((long)horizon), null);
                return solve(laidOut.WithDowntime([.. laidOut.Downtime, endOfTime]));
            }

            if (horizon >= settled)
            {
                overshoot = end - horizon;
            }

            horizon = Math.Ceiling(Math.Max(Growth * end, horizon + (MinWeeksAdded * recurring.Week)));
        }
    }

    /// <summary>From this time on, every week is like the one before.</summary>
    private static double LastOneOffEvent<T>(Problem<T> problem)
        where T : struct, IScalar<T>
    {
        double lastEdge = problem.Timeline.Edges[^1].ToDouble();
        double lastRelease = problem.Release?.Max().ToDouble() ?? 0;
        return Math.Max(lastEdge, lastRelease);
    }
}
