using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>Some demands that have the machines to themselves, with every deadline moved by an extension.</summary>
internal sealed class JobSet<T>(Problem<T> problem, Demand<T>[] demands)
    where T : struct, IScalar<T>
{
    public static Demand<T>[] Extended(Demand<T>[] demands, T extension) =>
        Array.ConvertAll(demands, demand => demand with { Deadline = demand.Deadline?.Plus(extension) });

    public CumulativeCapacity<T> Capacity(T extension)
    {
        var events = Events(extension);
        var capacity = new CumulativeCapacity<T>(Sum<T>.Of(demands.Select(demand => demand.Work)));
        int open = 0;
        for (int index = 0; index < events.Length; index++)
        {
            var (now, change) = events[index];
            open += change;
            if (index + 1 == events.Length)
            {
                capacity.Add(Rate(now, open), now, null);
            }
            else if (!events[index + 1].Time.Is(now))
            {
                capacity.Add(Rate(now, open), now, events[index + 1].Time);
            }
        }

        return capacity;
    }

    /// <summary>
    /// The least extension at which the jobs fit, above one at which they do not; null if the machines go
    /// down permanently too soon. The capacity is linear in the extension until a deadline crosses a release
    /// or a downtime edge, so bisection finds the right stretch and interpolation the exact point.
    /// </summary>
    public T? MinExtension(T low, CancellationToken stop)
    {
        T[] corners =
        [
            .. problem.Timeline.Edges.Concat(demands.Select(demand => demand.Release)).OrderBy(time => time),
        ];
        T[] deadlines = [.. demands.Select(demand => demand.Deadline).OfType<T>()];

        // By then one job after another on the slowest machine would be on time.
        T high =
            corners[^1]
            - deadlines.Aggregate(Scalar<T>.Zero, Scalar.Min)
            + (problem.TotalWork * 2 / problem.Speed[problem.Fastest[^1]]);
        if (!Fits(Problem<T>.InRange(high, Magnitude.Makespan)))
        {
            return null;
        }

        while (true)
        {
            stop.ThrowIfCancellationRequested();
            T next = NextCrossing(corners, deadlines, low, high);
            var atNext = Capacity(next);
            if (atNext.Finish is not null)
            {
                return Interpolate(low, next, atNext.Missing);
            }

            T middle = (next + high) / 2;
            if (Fits(middle))
            {
                low = next;
                high = middle;
            }
            else
            {
                low = middle;
            }
        }
    }

    /// <summary>The least extension in (low, high] that puts a deadline on a corner, or else high.</summary>
    private static T NextCrossing(T[] corners, T[] deadlines, T low, T high)
    {
        T min = high;
        foreach (T deadline in deadlines)
        {
            int index = Search.First(corners.Length, index => corners[index] - deadline > low);
            if (index < corners.Length)
            {
                min = Scalar.Min(min, corners[index] - deadline);
            }
        }

        return min;
    }

    /// <summary>The extension between two at which nothing is missing.</summary>
    private T Interpolate(T low, T high, T missingAtHigh)
    {
        T missingAtLow = Capacity(low).Missing;
        T fall = missingAtLow - missingAtHigh;
        if (!fall.IsPositive)
        {
            return high;
        }

        return Scalar.Min(low + ((high - low) * missingAtLow / fall), high);
    }

    /// <summary>The moments at which the number of open jobs changes, and those at which the machines do.</summary>
    private (T Time, int Change)[] Events(T extension)
    {
        List<(T Time, int Change)> events = [.. problem.Timeline.Edges.Select(edge => (edge, 0))];
        foreach (var demand in demands)
        {
            events.Add((demand.Release, demand.Width));
            if (demand.Deadline is { } deadline)
            {
                events.Add((Scalar.Max(deadline + extension, demand.Release), -demand.Width));
            }
        }

        return events.SortedBy(change => change.Time);
    }

    /// <summary>The speed that so many open jobs can use at a moment.</summary>
    private T Rate(T time, int open)
    {
        int[] up = problem.Timeline.UpAt(time);
        Sum<T> rate = default;
        for (int rank = 0; rank < Math.Min(open, up.Length); rank++)
        {
            rate.Add(problem.Speed[up[rank]]);
        }

        return rate.Value;
    }

    private bool Fits(T extension) => Capacity(extension).Finish is not null;
}
