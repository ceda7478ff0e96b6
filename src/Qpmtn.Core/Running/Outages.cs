using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Running;

/// <summary>
/// When machines are down, in seconds from the start of a run. Weekly windows are laid out as time passes.
/// </summary>
/// <param name="once">The windows that do not recur.</param>
/// <param name="recurringUntil">Every recurring window that starts before a time; null if nothing recurs.</param>
internal sealed class Outages(
    IReadOnlyList<Window<Real>> once,
    Func<double, IEnumerable<Window<Real>>>? recurringUntil = null
)
{
    // Whatever recurs has done so within this time, also across a change of the clocks.
    private const double Lookahead = 15 * 86_400;

    private readonly Dictionary<int, List<(double Start, double End)>> _intervals = [];
    private readonly double _lastSingleEdge = once.Select(window => (window.End ?? window.Start).ToDouble())
        .DefaultIfEmpty()
        .Max();
    private double _horizon = double.NegativeInfinity;

    public static Outages None => new([]);

    public bool IsEmpty => once.Count == 0 && recurringUntil is null;

    /// <summary>The same windows for another clock, on which a time t of this one is scale * t + shift.</summary>
    public Outages Converted(double scale, double shift)
    {
        Real Convert(Real time) => new((scale * time.ToDouble()) + shift);

        Window<Real> Moved(Window<Real> window) =>
            new(window.Machine, Convert(window.Start), window.End is { } end ? Convert(end) : null);

        if (recurringUntil is null)
        {
            return new Outages([.. once.Select(Moved)]);
        }

        return new Outages([.. once.Select(Moved)], horizon => recurringUntil((horizon - shift) / scale).Select(Moved));
    }

    /// <summary>Every window that starts before a time, and all that do not recur.</summary>
    public IReadOnlyList<Window<Real>> Until(double horizon) => [.. once, .. recurringUntil?.Invoke(horizon) ?? []];

    /// <summary>The first moment from a time on at which a machine is up; infinity if it never is.</summary>
    public double UpFrom(int machine, double time)
    {
        while (!double.IsInfinity(time) && NextInterval(machine, time) is { } interval && interval.Start <= time)
        {
            bool onlyRecurrenceHoldsIt = once.Count == 0 || _lastSingleEdge <= time;
            if (onlyRecurrenceHoldsIt && interval.End >= time + Lookahead)
            {
                return double.PositiveInfinity;
            }

            time = interval.End;
        }

        return time;
    }

    /// <summary>
    /// The first moment from a time on at which a machine is down; infinity if there is none in sight.
    /// </summary>
    public double DownFrom(int machine, double time)
    {
        if (NextInterval(machine, time) is not { } interval)
        {
            return double.PositiveInfinity;
        }

        return Math.Max(interval.Start, time);
    }

    /// <summary>The first moment from a time on at which a machine stays up for a while; infinity if none.</summary>
    public double FirstFit(int machine, double time, double duration)
    {
        // By then every gap between recurring windows has been seen.
        double limit = Math.Max(time, _lastSingleEdge) + Lookahead;
        double start = UpFrom(machine, time);
        while (start <= limit && DownFrom(machine, start) < start + duration)
        {
            start = UpFrom(machine, DownFrom(machine, start));
        }

        return start <= limit ? start : double.PositiveInfinity;
    }

    private (double Start, double End)? NextInterval(int machine, double time)
    {
        if (IsEmpty)
        {
            return null;
        }

        if (time + Lookahead > _horizon)
        {
            _horizon = time + (2 * Lookahead);
            _intervals.Clear();
        }

        if (!_intervals.TryGetValue(machine, out var intervals))
        {
            intervals = MergedIntervals(machine);
            _intervals.Add(machine, intervals);
        }

        int next = Search.First(intervals.Count, index => intervals[index].End > time);
        return next < intervals.Count ? intervals[next] : null;
    }

    private List<(double Start, double End)> MergedIntervals(int machine)
    {
        List<(double Start, double End)> intervals = [];
        var own = Until(_horizon).Where(window => (window.Machine ?? machine) == machine);
        foreach (var window in own.OrderBy(window => window.Start))
        {
            double start = window.Start.ToDouble();
            double end = window.End?.ToDouble() ?? double.PositiveInfinity;
            if (intervals.Count > 0 && start <= intervals[^1].End)
            {
                intervals[^1] = (intervals[^1].Start, Math.Max(intervals[^1].End, end));
            }
            else if (start < end)
            {
                intervals.Add((start, end));
            }
        }

        return intervals;
    }
}
