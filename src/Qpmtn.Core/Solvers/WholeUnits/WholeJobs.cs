using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.WholeUnits;

/// <summary>
/// A schedule without preemption. Finding the best one is NP-hard, so this is a heuristic: with no windows,
/// the <see cref="BestChoice"/>; with them, the best of that and of several list schedules,
/// whose order is then improved by moving and swapping jobs while a fixed budget lasts.
/// </summary>
internal static class WholeJobs
{
    // The budget for improving one order, in tries of a job on a machine.
    private const long StepsInDoubles = 1_000_000;
    private const long StepsInFractions = 100_000;

    public static Attempt<T> Solve<T>(Problem<T> problem, Setup<T> setup, T bound, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var assignment = Assignment<T>.Of(problem, setup);
        var assigned = assignment.ToPieces(BestChoice.Find(assignment.Packing, bound.ToDouble(), stop));
        if (!problem.HasWindows)
        {
            return Attempt<T>.Of(problem, assigned);
        }

        int[] machineOf = new int[problem.Work.Length];
        assigned.ForEach(piece => machineOf[piece.Job] = piece.Machine);
        var lists = new ListSchedule<T>(problem, Pausing<T>.Never, stop, setup: setup);
        return lists
            .Orders(setup.Demands(problem))
            .SelectMany(order => new[] { Reordered(problem, lists, order, bound), lists.Thrifty(order, machineOf) })
            .Aggregate(Attempt<T>.Better);
    }

    private static Attempt<T> Reordered<T>(Problem<T> problem, ListSchedule<T> lists, Demand<T>[] order, T bound)
        where T : struct, IScalar<T>
    {
        var best = lists.Thrifty(order);
        long steps = bound.IsExact ? StepsInFractions : StepsInDoubles;
        long stepsPerTry = (order.Length + (long)problem.Timeline.Edges.Count) * problem.Fastest.Length;
        long triesLeft = steps / stepsPerTry;
        bool improved = true;
        while (improved && !best.Meets(bound))
        {
            improved = false;
            foreach (var neighbour in Neighbours(order))
            {
                if (triesLeft-- <= 0)
                {
                    return best;
                }

                var attempt = lists.Thrifty(neighbour);
                if (attempt.Beats(best))
                {
                    best = attempt;
                    order = neighbour;
                    improved = true;
                    break;
                }
            }
        }

        return best;
    }

    /// <summary>Every order with one job moved forward, or two jobs swapped, nearest first.</summary>
    private static IEnumerable<TItem[]> Neighbours<TItem>(TItem[] order)
    {
        for (int distance = 1; distance < order.Length; distance++)
        {
            for (int early = 0, late = distance; late < order.Length; early++, late++)
            {
                var swapped = (TItem[])order.Clone();
                (swapped[early], swapped[late]) = (order[late], order[early]);
                yield return swapped;
                if (distance > 1)
                {
                    var moved = (TItem[])swapped.Clone();
                    Array.Copy(order, early, moved, early + 1, distance);
                    yield return moved;
                }
            }
        }
    }
}
