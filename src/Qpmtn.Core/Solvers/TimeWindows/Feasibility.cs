using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>Answers for a fixed horizon whether demands fit, by the cheapest method that their windows allow.</summary>
internal static class Feasibility
{
    // For the estimate of cost: the steps that a job takes besides one for each machine, and the number
    // of jobs that make a flow dearer by one more one-sided placement.
    private const long StepsPerJob = 4;
    private const int JobsPerFlowPass = 32;

    /// <summary>The jobs whose work most exceeds what the machines can give them; none if all fit.</summary>
    public static int[] MostOverloaded<T>(Problem<T> problem, Demand<T>[] demands, T horizon, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        if (OneSided(problem, demands, horizon) is { } byDeadline)
        {
            return byDeadline.MostOverloaded(stop);
        }

        return TierFlow<T>.Solve(problem, demands, horizon, stop).MostOverloaded();
    }

    /// <summary>A schedule that keeps every window, in however many pieces; null if none is found.</summary>
    public static List<Piece<T>>? TryPlace<T>(
        Problem<T> problem,
        Demand<T>[] demands,
        T horizon,
        CancellationToken stop
    )
        where T : struct, IScalar<T>
    {
        if (demands.Any(demand => demand.Due(horizon) <= demand.Release))
        {
            return null;
        }

        if (OneSided(problem, demands, horizon) is { } byDeadline)
        {
            return byDeadline.TryPlace(stop);
        }

        return TierFlow<T>.Solve(problem, demands, horizon, stop).TryPlace();
    }

    /// <summary>Roughly how many steps one of these calls takes.</summary>
    public static long Cost<T>(Problem<T> problem, Demand<T>[] demands, T horizon)
        where T : struct, IScalar<T>
    {
        long steps = (demands.Length + problem.Timeline.Edges.Count) * (StepsPerJob + problem.Fastest.Length);
        if (StartTogether(demands) || EndTogether(demands, horizon))
        {
            return steps;
        }

        return steps * (2 + (demands.Length / JobsPerFlowPass));
    }

    private static SahniCho<T>? OneSided<T>(Problem<T> problem, Demand<T>[] demands, T horizon)
        where T : struct, IScalar<T>
    {
        if (StartTogether(demands))
        {
            return SahniCho<T>.Forwards(problem, demands, horizon);
        }

        if (EndTogether(demands, horizon))
        {
            return SahniCho<T>.Backwards(problem, demands, horizon);
        }

        return null;
    }

    private static bool StartTogether<T>(Demand<T>[] demands)
        where T : struct, IScalar<T> => demands.All(demand => demand.Release.Is(demands[0].Release));

    private static bool EndTogether<T>(Demand<T>[] demands, T horizon)
        where T : struct, IScalar<T> => demands.All(demand => demand.Due(horizon).Is(horizon));
}
