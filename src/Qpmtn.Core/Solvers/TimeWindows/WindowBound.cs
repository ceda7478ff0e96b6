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
/// Cost: a handful of searches for the most overloaded set; see <see cref="Feasibility"/>.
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
        return Problem<T>.InRange(makespan, Magnitude.Makespan).Exceeds(plain.Makespan)
            ? plain with
            {
                Makespan = makespan,
                Bottleneck = Bottleneck.TimeWindows,
                CriticalJobs = jobs,
                CriticalMachines = problem.Fastest,
            }
            : plain;
    }

    /// <summary>With downtime alone, the sets to try are those of the plain bound's terms.</summary>
    private static (T, int[]?) WithDowntime<T>(Problem<T> problem, Bound<T> plain, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var terms = plain.Terms;
        var supplies = Array.ConvertAll(terms, term => new Supply<T>(term.Work));
        var timeline = problem.Timeline;
        for (int edge = 0; edge < timeline.Edges.Count && supplies.Any(supply => supply.Finish is null); edge++)
        {
            stop.ThrowIfCancellationRequested();
            T start = timeline.Edges[edge],
                rate = Scalar<T>.Zero;
            int[] up = timeline.UpAt(start);
            for (int index = 0; index < terms.Length; index++)
            {
                rate += index < up.Length ? problem.Speed[up[index]] : Scalar<T>.Zero;
                supplies[index].Add(rate, start, edge + 1 < timeline.Edges.Count ? timeline.Edges[edge + 1] : null);
            }
        }

        if (supplies.Any(supply => supply.Finish is null))
        {
            throw new CapacityException(
                supplies.Max(supply => supply.Missing.ToDouble()),
                timeline.Edges[^1].ToDouble()
            );
        }

        T makespan = supplies.Aggregate(Scalar<T>.Zero, (latest, supply) => Scalar.Max(latest, supply.Finish!.Value));
        int count = Array.FindLastIndex(supplies, supply => supply.Finish!.Value.Is(makespan)) + 1;
        return (makespan, count == terms.Length ? null : [.. plain.Largest.Take(count)]);
    }

    private static (T, int[]?) WithJobWindows<T>(Problem<T> problem, T makespan, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        int[]? critical = null,
            late = null;
        T extension = Scalar<T>.Zero;
        for (int job = 0; job < problem.Work.Length; job++)
        {
            // The search below never sees a job without work, yet that job too waits for its release.
            T release = problem.ReleaseOf(job);
            (makespan, critical) = release > makespan ? (release, [job]) : (makespan, critical);
            if (
                !problem.Work[job].IsPositive
                && release - problem.DeadlineOf(job).GetValueOrDefault(release) is var gap
                && gap > extension
            )
            {
                (extension, late) = (gap, [job]);
            }
        }

        var demands = problem.Demands();
        while (
            Feasibility.MostOverloaded(problem, JobSet<T>.Extended(demands, extension), makespan, stop)
                is { Length: > 0 } jobs
        )
        {
            var set = new JobSet<T>(problem, jobs);
            if (set.Supply(extension).Finish is not { } finish)
            {
                late = jobs;
                extension = set.LeastExtension(extension, stop) ?? throw LeftOver(problem, demands, stop);
                makespan = Scalar.Max(makespan, set.Supply(extension).Finish ?? throw new PrecisionException());
            }
            else if (finish > makespan)
            {
                (makespan, critical) = (Problem<T>.InRange(finish, Magnitude.Makespan), jobs);
            }
            else
            {
                break;
            }
        }

        return late is null
            ? (makespan, critical)
            : throw new DeadlinesException(late, extension.ToRational(), makespan.ToDouble());
    }

    private static CapacityException LeftOver<T>(Problem<T> problem, Demand<T>[] demands, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        T end = problem.Timeline.Edges[^1];
        int[] jobs = Feasibility.MostOverloaded(problem, JobSet<T>.Extended(demands, end), end, stop);
        return new CapacityException(new JobSet<T>(problem, jobs).Supply(end).Missing.ToDouble(), end.ToDouble());
    }
}
