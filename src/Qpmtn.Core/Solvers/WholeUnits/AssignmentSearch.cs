using Qpmtn.Core.Model;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.WholeUnits;

/// <summary>
/// Chooses a machine for each whole job, by ever more expensive searches, and stops once the choice is proven best.
/// Every budget counts steps and not time, so the same input gives the same choice.
/// </summary>
internal static class AssignmentSearch
{
    private const int MaxJobsSearchedFully = 24;

    /// <summary>Enough for every assignment of 10 jobs to 3 machines.</summary>
    private const long FullSearchSteps = 1_000_000;

    // A perfect fit is sought by recursion, once for each number of extra jobs, and only for a gain worth having.
    private const int MaxJobsFitted = 500;
    private const int MaxExtraJobs = 2;
    private const long FitSteps = 12_000_000;
    private const double MinGapFitted = 1e-5;

    public static int[] Find(Packing packing, double bound, int[]? drafted, CancellationToken stop)
    {
        int[] choice = packing.LargestFirst(double.MaxValue, stop) ?? throw new OutOfRangeException(Magnitude.Makespan);
        if (choice.Length == 0 || packing.Speed.Length == 1)
        {
            return choice;
        }

        var best = Incumbent.Of(packing, Rebalanced(packing, choice, bound, stop), bound);
        if (!best.IsProven && drafted is not null)
        {
            best.Offer(Rebalanced(packing, [.. drafted], bound, stop));
        }

        if (!best.IsProven && packing.HasOverhead && packing.Allowed is null)
        {
            best.Offer(Rebalanced(packing, best.Bounds.BandedChoice(best.Ideal), bound, stop));
        }

        if (best.IsProven || SearchesFully(best))
        {
            return best.Choice;
        }

        new PairSearch(best, stop).Run();
        SeekPerfectFit(best);
        return Rebalanced(packing, best.Choice, bound, stop);
    }

    private static int[] Rebalanced(Packing packing, int[] choice, double bound, CancellationToken stop)
    {
        new Rebalancing(packing, choice).Run(bound, stop);
        return choice;
    }

    private static bool SearchesFully(Incumbent best) =>
        best.Choice.Length <= MaxJobsSearchedFully && new BranchAndBound(best, FullSearchSteps).Run();

    private static void SeekPerfectFit(Incumbent best)
    {
        bool isPlain = !best.Packing.HasOverhead && best.Packing.Allowed is null;
        if (!isPlain || best.Gap < MinGapFitted || best.Choice.Length > MaxJobsFitted)
        {
            return;
        }

        double[] capacity = best.Bounds.Capacities(best.Ideal);
        for (int extraJobs = 0; extraJobs <= MaxExtraJobs; extraJobs++)
        {
            if (new PerfectFit(best.Packing, capacity, extraJobs, FitSteps).Find() is { } choice)
            {
                best.Offer(choice);
                return;
            }
        }
    }
}
