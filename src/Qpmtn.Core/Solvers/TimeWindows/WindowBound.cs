using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>
/// The least makespan with downtime, release times and deadlines.
///
/// A schedule exists exactly when no set of jobs has more work than the machines can give it: at each
/// moment, as many of the fastest machines as the set has open jobs (Federgruen and Groenevelt, 1986).
/// Start from the plain bound. Find the most overloaded set, move the makespan to where that set just
/// fits, and repeat (Newton's method for ratios). Every step is a lower bound, so the last is the optimum.
/// Where no makespan helps a set, the deadlines move instead, which finds their least extension.
///
/// Cost: one <see cref="Pooling{T}"/>, and a handful of searches for the most overloaded set among its demands.
/// </summary>
internal static class WindowBound
{
    public static Bound<T> Of<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var plain = LowerBound.Of(problem);
        if (!problem.HasWindows)
        {
            return plain;
        }

        var (makespan, jobs) = problem.HasJobWindows
            ? WithJobWindows(problem, plain.Makespan, stop)
            : WithDowntime(problem, plain, stop);
        if (!Problem<T>.InRange(makespan, Magnitude.Makespan).Exceeds(plain.Makespan))
        {
            return plain;
        }

        return plain with
        {
            Makespan = makespan,
            Bottleneck = Bottleneck.TimeWindows,
            CriticalJobs = jobs,
            CriticalMachines = problem.Fastest,
        };
    }

    /// <summary>With downtime alone, the sets to try are those of the plain bound's terms.</summary>
    private static (T, int[]?) WithDowntime<T>(Problem<T> problem, Bound<T> plain, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var terms = plain.Terms;
        var capacities = Array.ConvertAll(terms, term => new CumulativeCapacity<T>(term.Work));
        var timeline = problem.Timeline;
        for (int edge = 0; edge < timeline.Edges.Count && capacities.Any(capacity => capacity.Finish is null); edge++)
        {
            stop.ThrowIfCancellationRequested();
            T start = timeline.Edges[edge];
            int[] up = timeline.UpAt(start);
            T rate = Scalar<T>.Zero;
            for (int index = 0; index < terms.Length; index++)
            {
                if (index < up.Length)
                {
                    rate += problem.Speed[up[index]];
                }

                capacities[index].Add(rate, start, timeline.EndOf(edge));
            }
        }

        if (capacities.Any(capacity => capacity.Finish is null))
        {
            throw new CapacityException(
                capacities.Max(capacity => capacity.Missing.ToDouble()),
                timeline.Edges[^1].ToDouble()
            );
        }

        T makespan = capacities.Aggregate(Scalar<T>.Zero, (latest, capacity) =>
            Scalar.Max(latest, capacity.Finish!.Value)
        );
        int count = Array.FindLastIndex(capacities, capacity => capacity.Finish!.Value.Is(makespan)) + 1;
        if (count == terms.Length)
        {
            return (makespan, null);
        }

        return (makespan, [.. plain.Largest.Take(count)]);
    }

    private static (T, int[]?) WithJobWindows<T>(Problem<T> problem, T makespan, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        // The search below never sees a job without work, yet that job too waits for its release and can be late.
        var (extension, late) = LatestEmptyJob(problem);
        int[]? critical = null;
        for (int job = 0; job < problem.Work.Length; job++)
        {
            if (problem.ReleaseOf(job) > makespan)
            {
                makespan = problem.ReleaseOf(job);
                critical = [job];
            }
        }

        var pooling = Pooling<T>.Of(problem, problem.Demands());
        CheckLimits(problem, pooling);
        var demands = pooling.Demands;
        while (true)
        {
            var overloaded = MostOverloaded(problem, demands, extension, makespan, stop);
            if (overloaded.Length == 0)
            {
                break;
            }

            var set = new JobSet<T>(problem, overloaded);
            if (set.Capacity(extension).Finish is not { } finish)
            {
                late = pooling.JobsOf(overloaded);
                extension = set.MinExtension(extension, stop) ?? throw LeftOver(problem, demands, stop);
                makespan = Scalar.Max(makespan, set.Capacity(extension).Finish ?? throw new PrecisionException());
            }
            else if (finish > makespan)
            {
                makespan = Problem<T>.InRange(finish, Magnitude.Makespan);
                critical = pooling.JobsOf(overloaded);
            }
            else
            {
                break;
            }
        }

        if (late is not null)
        {
            throw new DeadlinesException(late, extension.ToRational(), makespan.ToDouble());
        }

        return (makespan, critical);
    }

    private static void CheckLimits<T>(Problem<T> problem, Pooling<T> pooling)
        where T : struct, IScalar<T>
    {
        if (problem.Release is not null && problem.Deadline is not null)
        {
            Limits.TwoSidedWindows.Check(pooling.WindowCount);
        }

        Limits.TimedJobsByMachines.Check((long)pooling.Demands.Length * problem.Fastest.Length);
    }

    private static Demand<T>[] MostOverloaded<T>(
        Problem<T> problem,
        Demand<T>[] demands,
        T extension,
        T horizon,
        CancellationToken stop
    )
        where T : struct, IScalar<T>
    {
        int[] positions = Feasibility.MostOverloaded(problem, JobSet<T>.Extended(demands, extension), horizon, stop);
        return Array.ConvertAll(positions, position => demands[position]);
    }

    /// <summary>The job without work that is released longest after its deadline, if any, and by how much.</summary>
    private static (T Extension, int[]? Late) LatestEmptyJob<T>(Problem<T> problem)
        where T : struct, IScalar<T>
    {
        T extension = Scalar<T>.Zero;
        int[]? late = null;
        for (int job = 0; job < problem.Work.Length; job++)
        {
            if (problem.Work[job].IsPositive || problem.DeadlineOf(job) is not { } deadline)
            {
                continue;
            }

            T gap = problem.ReleaseOf(job) - deadline;
            if (gap > extension)
            {
                extension = gap;
                late = [job];
            }
        }

        return (extension, late);
    }

    private static CapacityException LeftOver<T>(Problem<T> problem, Demand<T>[] demands, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        T end = problem.Timeline.Edges[^1];
        var set = new JobSet<T>(problem, MostOverloaded(problem, demands, extension: end, horizon: end, stop));
        return new CapacityException(set.Capacity(end).Missing.ToDouble(), end.ToDouble());
    }
}
