using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.WholeUnits;

/// <summary>Improves a list schedule of whole jobs by small changes, while a fixed budget lasts.</summary>
internal sealed class ListSearch<T>(Problem<T> problem, ListSchedule<T> lists, T bound)
    where T : struct, IScalar<T>
{
    // The budget for improving one schedule, in attempts to fit a job on a machine.
    private const long StepsInDoubles = 1_000_000;
    private const long StepsInFractions = 100_000;

    /// <summary>Changes the order in which jobs choose their machines.</summary>
    public Attempt<T> Reordered(Demand<T>[] order) => Improved(order, OtherOrders, each => lists.EarliestFinish(each));

    /// <summary>Keeps the order, and changes the machines that some pieces have given the jobs.</summary>
    public Attempt<T> Reassigned(Demand<T>[] order, List<Piece<T>> pieces)
    {
        int[] machineOf = new int[problem.Work.Length];
        pieces.ForEach(piece => machineOf[piece.Job] = piece.Machine);
        return Improved(
            machineOf,
            each => Moves(order, each).Concat(Swaps(order, each)),
            each => lists.EarliestFinish(order, each)
        );
    }

    /// <summary>Every order with one job moved forward, or two jobs swapped, nearest first.</summary>
    private static IEnumerable<Demand<T>[]> OtherOrders(Demand<T>[] order)
    {
        for (int distance = 1; distance < order.Length; distance++)
        {
            for (int early = 0, late = distance; late < order.Length; early++, late++)
            {
                var swapped = (Demand<T>[])order.Clone();
                (swapped[early], swapped[late]) = (order[late], order[early]);
                yield return swapped;
                if (distance > 1)
                {
                    var moved = (Demand<T>[])swapped.Clone();
                    Array.Copy(order, early, moved, early + 1, distance);
                    yield return moved;
                }
            }
        }
    }

    /// <summary>Every assignment with two jobs swapped, nearest in the order first.</summary>
    private static IEnumerable<int[]> Swaps(Demand<T>[] order, int[] machineOf)
    {
        for (int distance = 1; distance < order.Length; distance++)
        {
            for (int early = 0; early + distance < order.Length; early++)
            {
                int one = order[early].Job;
                int other = order[early + distance].Job;
                int[] swapped = (int[])machineOf.Clone();
                (swapped[one], swapped[other]) = (machineOf[other], machineOf[one]);
                yield return swapped;
            }
        }
    }

    /// <summary>Every assignment with one job on another machine, the last in the order first.</summary>
    private IEnumerable<int[]> Moves(Demand<T>[] order, int[] machineOf)
    {
        foreach (int job in order.Select(demand => demand.Job).Reverse())
        {
            var others = problem.Fastest.Where(machine => machine != machineOf[job] && problem.Permits(job, machine));
            foreach (int machine in others)
            {
                int[] moved = (int[])machineOf.Clone();
                moved[job] = machine;
                yield return moved;
            }
        }
    }

    private Attempt<T> Improved<TChoice>(
        TChoice choice,
        Func<TChoice, IEnumerable<TChoice>> neighboursOf,
        Func<TChoice, Attempt<T>> scheduleOf
    )
    {
        var best = scheduleOf(choice);
        long attemptsLeft = MaxAttempts();
        bool improved = true;
        while (improved && !best.Meets(bound))
        {
            improved = false;
            foreach (var neighbour in neighboursOf(choice))
            {
                if (attemptsLeft-- <= 0)
                {
                    return best;
                }

                var attempt = scheduleOf(neighbour);
                if (attempt.Beats(best))
                {
                    best = attempt;
                    choice = neighbour;
                    improved = true;
                    break;
                }
            }
        }

        return best;
    }

    private long MaxAttempts()
    {
        long steps = bound.IsExact ? StepsInFractions : StepsInDoubles;
        long stepsPerAttempt = (problem.Work.Length + (long)problem.Timeline.Edges.Count) * problem.Fastest.Length;
        return steps / stepsPerAttempt;
    }
}
