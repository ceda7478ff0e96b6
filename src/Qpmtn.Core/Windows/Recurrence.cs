namespace Qpmtn.Core;

/// <summary>
/// Solves under downtime that recurs every week without end, by laying out more of it until the answer
/// lies within what is laid out. Leaving out later windows can only help, so that answer is optimal.
/// </summary>
/// <param name="problem">The problem with the downtime that does not recur.</param>
/// <param name="windowsUntil">Every recurring window that starts before a time; null if nothing recurs.</param>
/// <param name="week">The length of a week in time units.</param>
internal sealed class Recurrence<T>(Problem<T> problem, Func<double, IEnumerable<Window<T>>>? windowsUntil, long week)
    where T : struct, IScalar<T>
{
    public Problem<T> Problem => problem;

    /// <summary>The problem as it stands up to a time.</summary>
    public Problem<T> Until(double horizon) => windowsUntil is null ? problem : problem.WithDowntime([.. problem.Downtime, .. windowsUntil(horizon)]);

    public Bound<T> Bound(CancellationToken stop) => windowsUntil is null
        ? Planner.Bound(problem, stop)
        : Solve(week, laidOut => Planner.Bound(laidOut, stop), bound => bound.Makespan.ToDouble());

    public Schedule Schedule(Method<T> method, CancellationToken stop) => windowsUntil is null
        ? Planner.Schedule(problem, method, stop)
        : Solve(Math.Ceiling(Bound(stop).Makespan.ToDouble()) + week, laidOut => Planner.Schedule(laidOut, method, stop), schedule => schedule.Makespan);

    private TResult Solve<TResult>(double horizon, Func<Problem<T>, TResult> solve, Func<TResult, double> endOf)
    {
        double settled = Math.Max(problem.Timeline.Edges[^1].ToDouble(), problem.Release?.Max().ToDouble() ?? 0);
        double overshoot = double.PositiveInfinity;
        while (true)
        {
            var laidOut = Until(horizon);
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
                return solve(laidOut.WithDowntime([.. laidOut.Downtime, new Window<T>(null, Scalar<T>.Of((long)horizon), null)]));
            }

            overshoot = horizon >= settled ? end - horizon : overshoot;
            horizon = Math.Ceiling(Math.Max(1.5 * end, horizon + (3 * week)));
        }
    }
}
