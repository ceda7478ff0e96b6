using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.SetupTimes;

/// <summary>
/// Takes out the cuts that do not pay. It makes a job whole, or gives one part's work to a neighbouring part, times
/// the plan again, and keeps the change if the plan ends no later. A fixed budget bounds the attempts.
/// </summary>
internal static class CutRemoval
{
    // The budget, in parts that are timed.
    private const long StepsInDoubles = 500_000;
    private const long StepsInFractions = 50_000;

    public static Attempt<T> Improve<T>(Problem<T> problem, Setup<T> setup, Attempt<T> best, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        long steps = Scalar<T>.IsExact ? StepsInFractions : StepsInDoubles;
        long stepsPerAttempt = best.Pieces.Count + ((long)problem.Timeline.Edges.Count * problem.Fastest.Length);
        long attemptsLeft = steps / stepsPerAttempt;
        bool improved = best.Unplaced is null;
        while (improved && best.Pieces.Count > problem.Work.Length)
        {
            improved = false;
            foreach (var parts in WithFewerCuts(problem, [.. best.Pieces.InOrder()]))
            {
                if (attemptsLeft-- <= 0)
                {
                    return best;
                }

                var attempt = Retiming.Of(problem, setup, parts, Pausing<T>.Never, stop);
                if (attempt.Beats(best))
                {
                    best = attempt;
                    improved = true;
                    break;
                }
            }
        }

        return best;
    }

    private static IEnumerable<IEnumerable<Piece<T>>> WithFewerCuts<T>(Problem<T> problem, Piece<T>[] plan)
        where T : struct, IScalar<T>
    {
        var byJob = Enumerable.Range(0, plan.Length).GroupBy(index => plan[index].Job, (_, own) => own.ToArray());
        int[][] cutJobs = [.. byJob.Where(own => own.Length > 1)];
        foreach (int[] own in cutJobs)
        {
            for (int part = 1; part < own.Length; part++)
            {
                yield return Merged(plan, from: own[part], into: own[part - 1]);
                yield return Merged(plan, from: own[part - 1], into: own[part]);
            }
        }

        foreach (int[] own in cutJobs)
        {
            int job = plan[own[0]].Job;
            var others = plan.Where(piece => piece.Job != job);
            foreach (int machine in problem.Fastest.Where(machine => problem.Permits(job, machine)))
            {
                yield return others.Append(plan[own[0]] with { Machine = machine, Work = problem.Work[job] });
            }
        }
    }

    private static List<Piece<T>> Merged<T>(Piece<T>[] plan, int from, int into)
        where T : struct, IScalar<T>
    {
        List<Piece<T>> merged = [.. plan];
        merged[into] = plan[into] with { Work = plan[into].Work + plan[from].Work };
        merged.RemoveAt(from);
        return merged;
    }
}
