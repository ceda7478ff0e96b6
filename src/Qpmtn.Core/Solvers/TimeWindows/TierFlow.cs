using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>
/// Jobs with both release times and deadlines, as a maximum flow (Federgruen and Groenevelt, 1986).
///
/// Time is cut at every release, deadline and downtime edge. In a stretch of length d, tier k stands for
/// the speed s(k) - s(k+1) that the k fastest machines have over the rest: one job may draw that times d,
/// and all jobs together k times as much. Any amounts that keep these caps fit on the stretch's lanes.
///
/// Cost: with up to 2n stretches, O(n^2 m) arcs for each phase of <see cref="RangeFlow{T}"/>.
/// </summary>
internal sealed class TierFlow<T>(
    Problem<T> problem,
    Demand<T>[] demands,
    Tiers<T> tiers,
    RangeFlow<T> flow,
    CancellationToken stop
)
    where T : struct, IScalar<T>
{
    /// <summary>A job may be in many stretches, so each gets only one part in this many of its margin.</summary>
    private const int MarginShares = 100;

    public static TierFlow<T> Solve(Problem<T> problem, Demand<T>[] demands, T horizon, CancellationToken stop)
    {
        // The flow's first phase serves jobs in this order, and so leaves little to correct.
        Demand<T>[] byDue = [.. demands.OrderBy(demand => demand.Due(horizon))];
        var tiers = Tiers<T>.Of(problem, demands, horizon, stop);
        var sources = Array.ConvertAll(byDue, demand =>
            (demand.Work, tiers.FirstFrom(demand.Release), tiers.FirstFrom(demand.Due(horizon)))
        );
        return new TierFlow<T>(problem, byDue, tiers, RangeFlow<T>.Maximise(sources, tiers.Caps, stop), stop);
    }

    public int[] MostOverloaded() => [.. flow.Unsatisfied().Select(index => demands[index].Job).OrderBy(job => job)];

    public List<Piece<T>>? TryPlace()
    {
        if (Enumerable.Range(0, demands.Length).Any(index => flow.Unsent(index) > Margin(index)))
        {
            return null;
        }

        List<Piece<T>> pieces = [];
        for (int stretch = 0; stretch < tiers.Stretches.Length; stretch++)
        {
            stop.ThrowIfCancellationRequested();
            if (!TryPlace(stretch, pieces))
            {
                return null;
            }
        }

        return pieces;
    }

    private bool TryPlace(int stretch, List<Piece<T>> pieces)
    {
        var lanes = new Lanes<T>(problem.Speed, pieces);
        lanes.Extend(tiers.Stretches[stretch], demands.Length);
        var draws = tiers.In(stretch).SelectMany(flow.Into);
        foreach (var own in draws.GroupBy(draw => draw.Source, draw => draw.Amount).OrderBy(own => own.Key))
        {
            T work = Sum<T>.Of(own);
            T margin = Margin(own.Key) / MarginShares;
            if (work <= margin)
            {
                continue;
            }

            T missing = lanes.Place(demands[own.Key].Job, work, margin);
            if (Scalar.Abs(missing) > Margin(own.Key))
            {
                return false;
            }
        }

        return true;
    }

    private T Margin(int index) => problem.Work[demands[index].Job].Margin(Tolerance.Snap);
}
