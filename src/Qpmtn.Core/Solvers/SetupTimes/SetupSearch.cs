using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.SetupTimes;

/// <summary>
/// A schedule in which every piece begins with a setup, so that a cut must pay for itself. That is NP-hard, and
/// this is a heuristic: the best of these, from which the cuts that do not pay are then taken out.
///
/// - The plans that it is promised to end no later than: whole jobs, and the free plan timed again.
/// - With windows, a list schedule that pauses over downtime.
/// - <see cref="LaneDraft{T}"/>, which balances the machines well, ignores the jobs' windows, and needs every job to
///   be allowed on every machine.
/// - <see cref="Padding"/>, which keeps all windows, and balances less well.
///
/// Drafts are replayed, which moves their cuts to where the pausing allows and makes their times right.
/// </summary>
internal sealed class SetupSearch<T>(
    Problem<T> problem,
    Setup<T> setup,
    Pausing<T> pausing,
    Func<Problem<T>, List<Piece<T>>> optimalPlanOf,
    CancellationToken stop
)
    where T : struct, IScalar<T>
{
    // Padded drafts cost an optimal plan each, so more than a few are made only while there is no valid plan.
    private const int PaddedDrafts = 3;
    private const int MaxPaddedDrafts = 8;

    /// <summary>Whole jobs have their setups already, and win any tie. There may be no free plan.</summary>
    public Attempt<T> Solve(Attempt<T> wholeJobs, List<Piece<T>>? freePlan)
    {
        var best = wholeJobs;
        if (freePlan is not null)
        {
            best = Attempt<T>.Better(best, Retiming.Of(problem, setup, freePlan.InOrder(), pausing, stop));
        }

        if (problem.HasWindows)
        {
            var lists = new ListSchedule<T>(problem, pausing, stop, setup: setup);
            best = Attempt<T>.Better(best, lists.Best(setup.Demands(problem)));
        }

        if (!problem.IsRestricted)
        {
            best = WithLaneDrafts(best);
        }

        best = WithPaddedDrafts(best);
        return CutRemoval.Improve(problem, setup, best, stop);
    }

    private Attempt<T> WithLaneDrafts(Attempt<T> best)
    {
        // Where there is no room for some job, the machines go down permanently.
        T latest = best.Unplaced is null ? best.Makespan : problem.Timeline.Edges[^1];
        T largestOverhead = problem.Fastest.Max(machine => setup.Overhead(problem, machine));
        foreach (T small in new[] { Scalar<T>.Zero, largestOverhead })
        {
            if (new LaneDraft<T>(problem, setup, stop).Earliest(latest, small) is { } draft)
            {
                best = WithDraft(best, draft);
            }
        }

        return best;
    }

    private Attempt<T> WithPaddedDrafts(Attempt<T> best)
    {
        int made = 0;
        foreach (var draft in Padding.Drafts(problem, setup, optimalPlanOf).Take(MaxPaddedDrafts))
        {
            best = WithDraft(best, draft);
            if (++made >= PaddedDrafts && best.Failed is null)
            {
                break;
            }
        }

        return best;
    }

    private Attempt<T> WithDraft(Attempt<T> best, List<Piece<T>> draft) =>
        Attempt<T>.Better(best, new Replay<T>(problem, setup, pausing, stop).Run(draft));
}
