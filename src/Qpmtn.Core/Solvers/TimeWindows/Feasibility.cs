using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>Answers for a fixed horizon whether demands fit, by the cheapest method that their windows allow.</summary>
internal static class Feasibility
{
    /// <summary>The jobs whose work most exceeds what the machines can give them; none if all fit.</summary>
    public static int[] MostOverloaded<T>(Problem<T> problem, Demand<T>[] demands, T horizon, CancellationToken stop)
        where T : struct, IScalar<T> =>
        OneSided(problem, demands, horizon) is { } byDeadline
            ? byDeadline.MostOverloaded(stop)
            : new TierFlow<T>(problem, demands, horizon, stop).MostOverloaded();

    /// <summary>A schedule that keeps every window, with no care for how many pieces it has; null if none is found.</summary>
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

        return OneSided(problem, demands, horizon) is { } byDeadline
            ? byDeadline.TryPlace(stop)
            : new TierFlow<T>(problem, demands, horizon, stop).TryPlace();
    }

    /// <summary>Roughly how many steps one of these calls takes.</summary>
    public static long Cost<T>(Problem<T> problem, Demand<T>[] demands, T horizon)
        where T : struct, IScalar<T>
    {
        long steps = (demands.Length + problem.Timeline.Edges.Count) * (4L + problem.Fastest.Length);
        return StartTogether(demands) || EndTogether(demands, horizon) ? steps : steps * (2 + (demands.Length / 32));
    }

    private static SahniCho<T>? OneSided<T>(Problem<T> problem, Demand<T>[] demands, T horizon)
        where T : struct, IScalar<T> =>
        StartTogether(demands) ? SahniCho<T>.Forwards(problem, demands, horizon)
        : EndTogether(demands, horizon) ? SahniCho<T>.Backwards(problem, demands, horizon)
        : null;

    private static bool StartTogether<T>(Demand<T>[] demands)
        where T : struct, IScalar<T> => demands.All(demand => demand.Release.Is(demands[0].Release));

    private static bool EndTogether<T>(Demand<T>[] demands, T horizon)
        where T : struct, IScalar<T> => demands.All(demand => demand.Due(horizon).Is(horizon));
}
