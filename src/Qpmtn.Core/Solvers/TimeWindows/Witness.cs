using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>Some schedule that ends at a makespan. In doubles, it also proves the makespan right.</summary>
internal static class Witness
{
    public static (List<Piece<T>> Pieces, T Horizon) Find<T>(Problem<T> problem, T makespan, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        // A makespan that was rounded down leaves a small job short, and slightly more time is within the promise.
        var demands = problem.Demands();
        foreach (T horizon in new[] { makespan, makespan + makespan.Margin(Tolerance.Noise) })
        {
            var pieces = Feasibility.Of(problem, demands, horizon)?.TryPlace(stop);
            if (pieces is not null && pieces.DoesAllWork(problem))
            {
                return (pieces, horizon);
            }
        }

        throw new PrecisionException();
    }
}
