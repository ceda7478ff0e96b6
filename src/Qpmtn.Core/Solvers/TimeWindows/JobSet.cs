using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>Some jobs that have the machines to themselves, with every deadline moved by an extension.</summary>
internal sealed class JobSet<T>(Problem<T> problem, int[] jobs)
    where T : struct, IScalar<T>
{
    public static Demand<T>[] Extended(Demand<T>[] demands, T extension) =>
        Array.ConvertAll(demands, demand =>
            demand with
            {
                Deadline = demand.Deadline is { } deadline ? deadline + extension : null,
            }
        );

    public Supply<T> Supply(T extension)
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
        var supply = new Supply<T>(Sum<T>.Of(jobs.Select(job => problem.Work[job])));
        int open = 0;
        for (int index = 0; index < events.Count; index++)
        {
            var (now, change) = events[index];
            open += change;
            T? next = index + 1 < events.Count ? events[index + 1].Time : null;
            if (next?.Is(now) != true)
            {
                supply.Add(
                    Sum<T>.Of(problem.Timeline.UpAt(now).Take(open).Select(machine => problem.Speed[machine])),
                    now,
                    next
                );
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
            T next = deadlines.Aggregate(high, (least, deadline) =>
                Scalar.Min(least, Crossing(corners, deadline, low) ?? least)
            );
            if (Supply(next) is { Finish: not null } enough)
            {
                T before = Supply(low).Missing,
                    fall = before - enough.Missing;
                return fall.IsPositive ? Scalar.Min(low + ((next - low) * before / fall), next) : next;
            }

            T middle = (next + high) / 2;
            (low, high) = Fits(middle) ? (next, middle) : (middle, high);
        }
    }

    private static T? Crossing(T[] corners, T deadline, T extension)
    {
        int index = Search.First(corners.Length, index => corners[index] - deadline > extension);
        return index < corners.Length ? corners[index] - deadline : null;
    }

    private bool Fits(T extension) => Supply(extension).Finish is not null;
}
