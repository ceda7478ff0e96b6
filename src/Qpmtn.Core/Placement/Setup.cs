using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>
/// The time that each machine spends at the start of every piece, doing no work. The default is none.
/// </summary>
internal readonly struct Setup<T>
    where T : struct, IScalar<T>
{
    private readonly T[]? _times;

    private Setup(T[] times) => _times = times;

    public bool IsFree => _times is null;

    public T this[int machine] => _times?[machine] ?? Scalar<T>.Zero;

    /// <summary>Times that are zero on every machine that has speed are no setup at all.</summary>
    public static Setup<T> Of(Problem<T> problem, T[]? times)
    {
        if (times is null || !problem.Fastest.Any(machine => times[machine].IsPositive))
        {
            return default;
        }

        return new Setup<T>(times);
    }

    /// <summary>The work that a machine could have done in the time of one setup.</summary>
    public T Overhead(Problem<T> problem, int machine) => this[machine] * problem.Speed[machine];

    /// <summary>The jobs that take machine time. With a setup, even those without work do.</summary>
    public Demand<T>[] Demands(Problem<T> problem)
    {
        if (IsFree)
        {
            return problem.Demands();
        }

        return
        [
            .. problem.Work.Select(
                (work, job) => new Demand<T>(job, work, problem.ReleaseOf(job), problem.DeadlineOf(job))
            ),
        ];
    }

    /// <summary>
    /// The same schedule with touching pieces of one job on one machine made one, which saves a setup.
    /// </summary>
    public List<Piece<T>> Joined(IEnumerable<Piece<T>> pieces)
    {
        List<Piece<T>> joined = [];
        var byJob = pieces.OrderBy(piece => piece.Job).ThenBy(piece => piece.Start).ThenBy(piece => piece.End);
        foreach (var piece in byJob)
        {
            int count = joined.Count;
            joined.Continue(piece);
            if (joined.Count == count)
            {
                joined[^1] = joined[^1] with { End = Scalar.Max(piece.End - this[piece.Machine], piece.Start) };
            }
        }

        return joined;
    }
}
