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
/// Cost: with w distinct windows and d of downtime, O((w + d) m^2) arcs carry flow in <see cref="RangeFlow{T}"/>.
/// </summary>
internal sealed class TierFlow<T>(
    Problem<T> problem,
    Demand<T>[] demands,
    int[] demandOf,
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
        int[] demandOf = Ranking.Ascending(Array.ConvertAll(demands, demand => demand.Due(horizon)));
        var tiers = Tiers<T>.Of(problem, demands, horizon, stop);
        var sources = Array.ConvertAll(demandOf, index => tiers.SourceFor(demands[index], horizon));
        return new TierFlow<T>(
            problem,
            demands,
            demandOf,
            tiers,
            RangeFlow<T>.Maximise(sources, tiers.Caps, stop),
            stop
        );
    }

    /// <summary>The positions of the demands in the most overloaded set.</summary>
    public int[] MostOverloaded() => [.. flow.Unsatisfied().Select(source => demandOf[source]).OrderBy(index => index)];

    public bool Fits() =>
        Enumerable.Range(0, demands.Length).All(source => flow.Unsent(source) <= Margin(demands[demandOf[source]]));

    public List<Piece<T>>? TryPlace()
    {
        if (!Fits())
        {
            return null;
        }

        List<Piece<T>> pieces = [];
        var lanes = new Lanes<T>(problem.Speed, pieces);
        int width = problem.MachinesUsableBy(demands);
        for (int stretch = 0; stretch < tiers.Stretches.Length; stretch++)
        {
            stop.ThrowIfCancellationRequested();
            lanes.Clear();
            lanes.Extend(tiers.Stretches[stretch], width);
            var draws = tiers.In(stretch).SelectMany(flow.Into);
            foreach (var own in draws.GroupBy(draw => draw.Source, draw => draw.Amount).OrderBy(own => own.Key))
            {
                if (!TryPlace(lanes, demands[demandOf[own.Key]], Sum<T>.Of(own)))
                {
                    return null;
                }
            }
        }

        return pieces;
    }

    /// <summary>Places what a demand draws from one stretch. The stand-ins of a pool draw equal shares.</summary>
    private bool TryPlace(Lanes<T> lanes, Demand<T> demand, T work)
    {
        T margin = Margin(demand) / MarginShares;
        if (work <= margin)
        {
            return true;
        }

        T missing = Scalar<T>.Zero;
        for (int surrogate = 0; surrogate < demand.Width; surrogate++)
        {
            missing += lanes.Place(demand.Job + surrogate, work / demand.Width, margin / demand.Width);
        }

        return Scalar.Abs(missing) <= Margin(demand);
    }

    private T Margin(Demand<T> demand)
    {
        bool isPool = demand.Job >= problem.Work.Length;
        return (isPool ? demand.Work : problem.Work[demand.Job]).Margin(Tolerance.Snap);
    }
}
