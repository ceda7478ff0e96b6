using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Planning;

/// <summary>
/// A time before which no plan with setup times can end. The best such plan is NP-hard to find, so it may end later.
///
/// A setup costs a machine the work that it could have done meanwhile, and every job needs one. So a plan with setups
/// is also a free plan of jobs that are each larger by the least such work. Without windows it is also a free plan of
/// the same jobs that begins after the shortest setup.
/// </summary>
internal static class SetupBound
{
    public static double Of(RecurringProblem<Real> recurring, double[] setupTimes, CancellationToken stop)
    {
        var problem = recurring.Problem;

        // A job without work may go to a machine without speed, where it costs the others nothing.
        var minCost = new Real(problem.Fastest.Min(machine => setupTimes[machine] * problem.Speed[machine].ToDouble()));
        var minCostOfNoWork = problem.Fastest.Length < problem.Speed.Length ? default : minCost;
        var work = Array.ConvertAll(problem.Work, own => own + (own.IsPositive ? minCost : minCostOfNoWork));
        var enlarged = problem.WithWork(work);
        double bound = Planner.Bound(recurring with { Problem = enlarged }, stop).Makespan.ToDouble();
        if (problem.HasWindows || recurring.Recurs || !problem.TotalWork.IsPositive)
        {
            return bound;
        }

        double shortest = problem.Fastest.Min(machine => setupTimes[machine]);
        return Math.Max(bound, shortest + Planner.Bound(recurring, stop).Makespan.ToDouble());
    }
}
