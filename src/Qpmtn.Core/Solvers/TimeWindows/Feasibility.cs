using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>Whether some jobs fit before a fixed horizon, and how.</summary>
internal interface IFit<T>
    where T : struct, IScalar<T>
{
    /// <summary>Roughly how many steps the answer takes.</summary>
    long Cost { get; }

    /// <summary>Much quicker than placing. At the very edge in doubles, placing may still fail.</summary>
    bool Fits(CancellationToken stop);

    /// <summary>A schedule that keeps every window, in however many pieces; null if none is found.</summary>
    List<Piece<T>>? TryPlace(CancellationToken stop);
}

/// <summary>Chooses the cheapest method that the windows of some demands allow.</summary>
internal static class Feasibility
{
    /// <summary>
    /// The positions of the demands, pooled or not, whose work most exceeds what the machines can give them;
    /// none if all fit.
    /// </summary>
    public static int[] MostOverloaded<T>(Problem<T> problem, Demand<T>[] demands, T horizon, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        if (OneSided(problem, demands, horizon) is { } byDeadline)
        {
            return byDeadline.MostOverloaded(stop);
        }

        return TierFlow<T>.Solve(problem, demands, horizon, stop).MostOverloaded();
    }

    /// <summary>Null if some job has no time at all.</summary>
    public static IFit<T>? Of<T>(Problem<T> problem, Demand<T>[] jobs, T horizon)
        where T : struct, IScalar<T>
    {
        if (jobs.Any(job => job.Due(horizon) <= job.Release))
        {
            return null;
        }

        if (OneSided(problem, jobs, horizon) is { } byDeadline)
        {
            return byDeadline;
        }

        return new PooledFlow<T>(problem, Pooling<T>.Of(problem, jobs), jobs.Length, horizon);
    }

    /// <summary>The steps of one pass over some jobs: one for each machine, and a few more.</summary>
    public static long Steps<T>(Problem<T> problem, int jobCount)
        where T : struct, IScalar<T>
    {
        const long StepsPerJob = 4;
        return (jobCount + problem.Timeline.Edges.Count) * (StepsPerJob + problem.Fastest.Length);
    }

    private static SahniCho<T>? OneSided<T>(Problem<T> problem, Demand<T>[] demands, T horizon)
        where T : struct, IScalar<T>
    {
        if (demands.All(demand => demand.Release.Is(demands[0].Release)))
        {
            return SahniCho<T>.Forwards(problem, demands, horizon);
        }

        if (demands.All(demand => demand.Due(horizon).Is(horizon)))
        {
            return SahniCho<T>.Backwards(problem, demands, horizon);
        }

        return null;
    }

    private sealed class PooledFlow<T>(Problem<T> problem, Pooling<T> pooling, int jobCount, T horizon) : IFit<T>
        where T : struct, IScalar<T>
    {
        /// <summary>So many demands add one pass to the cost of a flow.</summary>
        private const int DemandsPerPass = 32;

        private TierFlow<T>? _flow;

        public long Cost
        {
            get
            {
                int demands = pooling.Demands.Length;
                return Steps(problem, jobCount) + (Steps(problem, demands) * (1 + (demands / DemandsPerPass)));
            }
        }

        public bool Fits(CancellationToken stop) => Flow(stop).Fits();

        public List<Piece<T>>? TryPlace(CancellationToken stop)
        {
            if (Flow(stop).TryPlace() is not { } pooled)
            {
                return null;
            }

            return pooling.TryUnpool(pooled, stop);
        }

        private TierFlow<T> Flow(CancellationToken stop) =>
            _flow ??= TierFlow<T>.Solve(problem, pooling.Demands, horizon, stop);
    }
}
