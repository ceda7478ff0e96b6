using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.WholeUnits;

/// <summary>
/// A schedule without preemption. Finding the best one is NP-hard, so this is a heuristic: with no windows,
/// that of the <see cref="AssignmentSearch"/>; with them, the best that a <see cref="ListSearch{T}"/> makes of that
/// choice and of several list schedules.
/// </summary>
internal static class WholeJobs
{
    /// <summary>A draft is a plan with cuts, whose choice of machines is one more place to start from.</summary>
    public static Attempt<T> Solve<T>(
        Problem<T> problem,
        Setup<T> setup,
        T bound,
        List<Piece<T>>? draft,
        CancellationToken stop
    )
        where T : struct, IScalar<T>
    {
        var assignment = Assignment<T>.Of(problem, setup);
        int[]? drafted = draft is null ? null : assignment.ChoiceNearest(draft);
        var assigned = assignment.ToPieces(AssignmentSearch.Find(assignment.Packing, bound.ToDouble(), drafted, stop));
        if (!problem.HasWindows)
        {
            return Attempt<T>.Of(problem, assigned);
        }

        var lists = new ListSchedule<T>(problem, Pausing<T>.Never, stop, setup: setup);
        var search = new ListSearch<T>(problem, lists, bound);
        return lists.Orders(setup.Demands(problem)).SelectMany(Attempts).Aggregate(Attempt<T>.Better);

        IEnumerable<Attempt<T>> Attempts(Demand<T>[] order)
        {
            yield return search.Reordered(order);
            yield return search.Reassigned(order, assigned);
            if (drafted is not null)
            {
                yield return search.Reassigned(order, assignment.ToPieces(drafted));
            }
        }
    }
}
