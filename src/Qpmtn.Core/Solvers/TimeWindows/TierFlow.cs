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
internal sealed class TierFlow<T>
    where T : struct, IScalar<T>
{
    private readonly Problem<T> _problem;
    private readonly Demand<T>[] _demands;
    private readonly Stretch<T>[] _stretches;
    private readonly int[] _firstTier;
    private readonly RangeFlow<T> _flow;
    private readonly CancellationToken _stop;

    public TierFlow(Problem<T> problem, Demand<T>[] demands, T horizon, CancellationToken stop)
    {
        // The flow's first phase serves jobs in this order, and so leaves little to correct.
        _demands = [.. demands.OrderBy(demand => demand.Due(horizon))];
        (_problem, _stop) = (problem, stop);
        T[] times =
        [
            .. demands
                .SelectMany(demand => new[] { Scalar.Min(demand.Release, horizon), demand.Due(horizon) })
                .OrderBy(time => time),
        ];
        _stretches = [.. times.Zip(times.Skip(1), problem.Timeline.Between).SelectMany(stretches => stretches)];

        List<(T Each, T All)> tiers = [];
        _firstTier = new int[_stretches.Length + 1];
        for (int index = 0; index < _stretches.Length; index++)
        {
            stop.ThrowIfCancellationRequested();
            tiers.AddRange(Tiers(_stretches[index]));
            _firstTier[index + 1] = tiers.Count;
            Limits.FlowArcs.Check((long)tiers.Count * demands.Length);
        }

        _flow = new RangeFlow<T>(
            [.. _demands.Select(demand => (demand.Work, TierAt(demand.Release), TierAt(demand.Due(horizon))))],
            [.. tiers],
            stop
        );
    }

    public int[] MostOverloaded() => [.. _flow.Unsatisfied().Select(index => _demands[index].Job).OrderBy(job => job)];

    public List<Piece<T>>? TryPlace()
    {
        if (Enumerable.Range(0, _demands.Length).Any(index => _flow.Unsent(index) > Margin(index)))
        {
            return null;
        }

        List<Piece<T>> pieces = [];
        for (int index = 0; index < _stretches.Length; index++)
        {
            _stop.ThrowIfCancellationRequested();
            var lanes = new Lanes<T>(_problem.Speed, pieces);
            lanes.Extend(_stretches[index], _demands.Length);
            var draws = Enumerable
                .Range(_firstTier[index], _firstTier[index + 1] - _firstTier[index])
                .SelectMany(_flow.Into);
            foreach (var own in draws.GroupBy(draw => draw.Source, draw => draw.Amount).OrderBy(own => own.Key))
            {
                // A job may be in many stretches, so each gets a small share of its margin.
                T work = Sum<T>.Of(own),
                    margin = Margin(own.Key) / 100;
                if (work > margin && Scalar.Abs(lanes.Place(_demands[own.Key].Job, work, margin)) > Margin(own.Key))
                {
                    return null;
                }
            }
        }

        return pieces;
    }

    private T Margin(int index) => _problem.Work[_demands[index].Job].Margin(Tolerance.Snap);

    private int TierAt(T time) => _firstTier[Search.First(_stretches.Length, index => _stretches[index].Start >= time)];

    private IEnumerable<(T Each, T All)> Tiers(Stretch<T> stretch)
    {
        int count = Math.Min(stretch.Up.Length, _demands.Length);
        for (int k = 1; k <= count; k++)
        {
            T step = _problem.Speed[stretch.Up[k - 1]] - (k < count ? _problem.Speed[stretch.Up[k]] : Scalar<T>.Zero);
            if (step.IsPositive)
            {
                T each = step * (stretch.End - stretch.Start);
                yield return (each, each * k);
            }
        }
    }
}
