using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>Some jobs that have the machines to themselves, with every deadline moved by an extension.</summary>
internal sealed class JobSet<T>(Problem<T> problem, int[] jobs)
    where T : struct, IScalar<T>
{
    public static Demand<T>[] Extended(Demand<T>[] demands, T extension) =>
        Array.ConvertAll(demands, demand => demand with { Deadline = demand.Deadline?.Plus(extension) });

    public Supply<T> Supply(T extension)
    {
        var events = Events(extension);
        var supply = new Supply<T>(Sum<T>.Of(jobs.Select(job => problem.Work[job])));
        int open = 0;
        for (int index = 0; index < events.Count; index++)
        {
            var (now, change) = events[index];
            open += change;
            if (index + 1 == events.Count)
            {
                supply.Add(Rate(now, open), now, null);
            }
            else if (!events[index + 1].Time.Is(now))
            {
                supply.Add(Rate(now, open), now, events[index + 1].Time);
            }
        }

        return supply;
    }

    /// <summary>
    /// The least extension at which the jobs fit, above one at which they do not; null if the machines go
    /// down for good too soon. The supply is linear in the extension until a deadline crosses a release
    /// or a downtime edge, so bisection finds the right stretch and interpolation the exact point.
    /// </summary>
    public T? LeastExtension(T low, CancellationToken stop)
    {
        T[] corners = [.. problem.Timeline.Edges.Concat(jobs.Select(problem.ReleaseOf)).OrderBy(time => time)];
        T[] deadlines = [.. jobs.Select(problem.DeadlineOf).OfType<T>()];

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
            var atNext = Supply(next);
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
        T least = high;
        foreach (T deadline in deadlines)
        {
            int index = Search.First(corners.Length, index => corners[index] - deadline > low);
            if (index < corners.Length)
            {
                least = Scalar.Min(least, corners[index] - deadline);
            }
        }

        return least;
    }

    /// <summary>The extension between two at which nothing is missing.</summary>
    private T Interpolate(T low, T high, T missingAtHigh)
    {
        T missingAtLow = Supply(low).Missing;
        T fall = missingAtLow - missingAtHigh;
        if (!fall.IsPositive)
        {
            return high;
        }

        return Scalar.Min(low + ((high - low) * missingAtLow / fall), high);
    }

    /// <summary>The moments at which a job's window opens (+1) or closes (-1), or the machines change (0).</summary>
    private List<(T Time, int Change)> Events(T extension)
    {
        List<(T Time, int Change)> events = [.. problem.Timeline.Edges.Select(edge => (edge, 0))];
        foreach (int job in jobs)
        {
            T release = problem.ReleaseOf(job);
            events.Add((release, 1));
            if (problem.DeadlineOf(job) is { } deadline)
            {
                events.Add((Scalar.Max(deadline + extension, release), -1));
            }
        }

        events.Sort((a, b) => a.Time.CompareTo(b.Time));
        return events;
    }

    /// <summary>The speed that so many open jobs can use at a moment.</summary>
    private T Rate(T time, int open) =>
        Sum<T>.Of(problem.Timeline.UpAt(time).Take(open).Select(machine => problem.Speed[machine]));

    private bool Fits(T extension) => Supply(extension).Finish is not null;
}
