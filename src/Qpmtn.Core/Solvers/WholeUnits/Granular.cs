using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.WholeUnits;

/// <summary>
/// A schedule that cuts jobs only after whole units. A heuristic.
///
/// Take the optimal schedule, move each cut to the nearest whole unit, and replay the parts in their old
/// order, each as early as its machine and its job allow. No cut moves by more than half a unit, so the
/// end moves little. What downtime crowds out is list-scheduled afterwards. The result must beat
/// the schedule of whole jobs and, with windows, a list schedule that pauses over downtime.
/// </summary>
internal sealed class Granular<T>(
    Problem<T> problem,
    T unit,
    Func<Problem<T>, List<Piece<T>>> optimalPlanOf,
    CancellationToken stop
)
    where T : struct, IScalar<T>
{
    public Attempt<T> Solve(Attempt<T> wholeJobs, T bound)
    {
        var best = wholeJobs;
        if (best.Meets(bound))
        {
            return best;
        }

        best = Attempt<T>.Better(best, Replayed(problem));
        if (problem.HasWindows)
        {
            var pausing = new ListSchedule<T>(problem, new Pausing<T>(unit), stop);
            best = Attempt<T>.Better(best, pausing.Best(problem.Demands()));
        }

        if (problem.Deadline is null)
        {
            return best;
        }

        // The optimal schedule runs right up to deadlines, so one planned for earlier deadlines may round better.
        foreach (T speed in ExtremeSpeeds())
        {
            best = WithLeads(best, unit / speed, bound);
        }

        return best;
    }

    private IEnumerable<T> ExtremeSpeeds()
    {
        T fastest = problem.Speed[problem.Fastest[0]];
        yield return fastest;

        T slowest = problem.Speed[problem.Fastest[^1]];
        if (slowest < fastest)
        {
            yield return slowest;
        }
    }

    /// <summary>Tries one lead for a better plan, and others near it only while there is no plan at all.</summary>
    private Attempt<T> WithLeads(Attempt<T> best, T lead, T bound)
    {
        if (!best.Meets(bound))
        {
            best = WithEarlierDeadlines(best, lead);
        }

        foreach (T other in new[] { lead / 2, lead * 2, lead * 4 })
        {
            if (best.Failed is not null)
            {
                best = WithEarlierDeadlines(best, other);
            }
        }

        return best;
    }

    /// <summary>The better of an attempt and of one planned with every deadline earlier by the lead.</summary>
    private Attempt<T> WithEarlierDeadlines(Attempt<T> best, T lead)
    {
        try
        {
            return Attempt<T>.Better(best, Replayed(problem.WithDeadlinesMoved(-lead)));
        }
        catch (NoScheduleException)
        {
            return best;
        }
    }

    private Attempt<T> Replayed(Problem<T> planned) =>
        new Replay<T>(problem, setup: default, new Pausing<T>(unit), stop).Run(optimalPlanOf(planned));
}
