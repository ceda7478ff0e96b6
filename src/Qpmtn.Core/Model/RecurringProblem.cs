using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Model;

/// <summary>A problem whose downtime may recur every week without end.</summary>
/// <param name="Problem">The problem with the downtime that does not recur.</param>
/// <param name="WindowsUntil">Every recurring window that starts before a time; null if nothing recurs.</param>
/// <param name="Week">The length of a week in time units.</param>
internal sealed record RecurringProblem<T>(
    Problem<T> Problem,
    Func<double, IEnumerable<Window<T>>>? WindowsUntil,
    long Week
)
    where T : struct, IScalar<T>
{
    public bool Recurs => WindowsUntil is not null;

    /// <summary>The problem as it stands up to a time.</summary>
    public Problem<T> Until(double horizon)
    {
        if (WindowsUntil is null)
        {
            return Problem;
        }

        return Problem.WithDowntime([.. Problem.Downtime, .. WindowsUntil(horizon)]);
    }
}
