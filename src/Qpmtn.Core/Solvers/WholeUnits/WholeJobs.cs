using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.WholeUnits;

/// <summary>
/// A schedule without preemption. Finding the best one is NP-hard, so this is a heuristic: with no windows,
/// the <see cref="BestChoice"/>; with them, the best that a <see cref="ListSearch{T}"/> makes of that choice and of
/// several list schedules.
/// </summary>
internal static class WholeJobs
{
    public static Attempt<T> Solve<T>(Problem<T> problem, Setup<T> setup, T bound, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var assignment = Assignment<T>.Of(problem, setup);
        var assigned = assignment.ToPieces(BestChoice.Find(assignment.Packing, bound.ToDouble(), stop));
        if (!problem.HasWindows)
        {
            return Attempt<T>.Of(problem, assigned);
        }

        var lists = new ListSchedule<T>(problem, Pausing<T>.Never, stop, setup: setup);
        var search = new ListSearch<T>(problem, lists, bound);
        return lists
            .Orders(setup.Demands(problem))
            .SelectMany(order => new[] { search.Reordered(order), search.Reassigned(order, assigned) })
            .Aggregate(Attempt<T>.Better);
    }
}
