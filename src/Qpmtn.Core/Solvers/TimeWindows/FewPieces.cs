using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>
/// Finds a schedule with few pieces among those that keep every window and end at the optimum.
///
/// The optimal methods cut jobs at nearly every release and deadline. A list schedule cuts none, but may
/// be late. So follow the list schedule up to the last moment from which the optimal method can still
/// finish on time, follow that method's schedule through the tight spot, and begin again.
///
/// Invariant: what is kept, with the optimal method's latest answer, is always a valid schedule. So the
/// search may end whenever its fixed budget of steps is spent.
/// </summary>
internal sealed class FewPieces<T>(Problem<T> problem, T horizon, CancellationToken stop)
    where T : struct, IScalar<T>
{
    private readonly List<Piece<T>> _kept = [];
    private long _budget = horizon.IsExact ? 3_000_000 : 8_000_000;

    public List<Piece<T>> Improve(List<Piece<T>> valid)
    {
        var best = valid.Joined();
        var rest = valid;
        var lists = new ListSchedule<T>(problem, Pausing<T>.Anywhere, stop);
        var demands = problem.Demands();
        for (int stride = 1; demands.Length > 0 && _budget > 0; )
        {
            var thrifty = lists.Best(demands);
            _budget -= 4L * demands.Length * problem.Fastest.Length;
            if (thrifty.Meets(horizon))
            {
                return Fewer(best, thrifty.Pieces);
            }

            // Where the machines have no time to lose, only a schedule that never lets one wait gets far.
            var eager = lists.Eager(demands);
            var handOver = LatestHandOver(demands, eager.Pieces, Scalar<T>.Zero);
            int before = demands.Length;
            if (
                (LatestHandOver(demands, thrifty.Pieces, handOver?.Time ?? Scalar<T>.Zero) ?? handOver)
                is var (time, listed, onward)
            )
            {
                (demands, rest) = (Keep(demands, listed, time), onward);
                best = Fewer(best, rest);
            }

            // The less the list schedules achieved, the further the optimal method leads.
            stride = before - demands.Length > stride ? 1 : stride + 1 + (stride / 4);
            T[] finishes =
            [
                .. rest.GroupBy(piece => piece.Job, (_, parts) => parts.Max(piece => piece.End)).OrderBy(end => end),
            ];
            if (stride >= finishes.Length)
            {
                break;
            }

            (demands, rest) = (Keep(demands, rest, finishes[stride - 1]), After(rest, finishes[stride - 1]));
        }

        return best;
    }

    private List<Piece<T>> Fewer(List<Piece<T>> best, List<Piece<T>> rest) =>
        _kept.Concat(rest).Joined() is var other && other.Count <= best.Count && other.DoesAllWork(problem)
            ? other
            : best;

    /// <summary>The last end of a listed piece, after a given time, from which the rest can be done on time.</summary>
    private HandOver? LatestHandOver(Demand<T>[] demands, List<Piece<T>> listed, T after)
    {
        T missed = listed.Aggregate(horizon, (first, piece) =>
            problem.DeadlineOf(piece.Job) is { } due && due < piece.End ? Scalar.Min(first, due) : first
        );
        T[] times =
        [
            .. listed.Select(piece => piece.End).Where(end => after < end && end < missed).OrderBy(end => end),
        ];
        HandOver? latest = null;
        bool Works(int index)
        {
            var left = Left(demands, Before(listed, times[index]), times[index]);
            _budget -= Feasibility.Cost(problem, left, horizon) + demands.Length;
            var onward = Feasibility.TryPlace(problem, left, horizon, stop);
            latest = onward is null ? latest : new HandOver(times[index], listed, onward);
            return onward is not null;
        }

        // A tight spot often lies right ahead, which one try shows.
        if (times.Length > 0 && Works(0))
        {
            Search.First(times.Length - 1, index => _budget <= 0 || !Works(index + 1));
        }

        return latest;
    }

    private Demand<T>[] Keep(Demand<T>[] demands, List<Piece<T>> pieces, T time)
    {
        var done = Before(pieces, time);
        _kept.AddRange(done);
        return Left(demands, done, time);
    }

    private List<Piece<T>> Before(List<Piece<T>> pieces, T time) => Clip(pieces, Scalar<T>.Zero, time);

    private List<Piece<T>> After(List<Piece<T>> pieces, T time) => Clip(pieces, time, horizon);

    private List<Piece<T>> Clip(List<Piece<T>> pieces, T from, T to)
    {
        List<Piece<T>> clipped = [];
        foreach (var piece in pieces.Where(piece => piece.Start < to && from < piece.End))
        {
            T start = Scalar.Max(piece.Start, from),
                end = Scalar.Min(piece.End, to),
                work = (end - start) * problem.Speed[piece.Machine];
            if (work > Sliver(piece.Job))
            {
                clipped.Add(piece with { Start = start, End = end, Work = work });
            }
        }

        return clipped;
    }

    private Demand<T>[] Left(Demand<T>[] demands, List<Piece<T>> done, T time)
    {
        var work = new T[problem.Work.Length];
        done.ForEach(piece => work[piece.Job] += piece.Work);
        return
        [
            .. demands
                .Select(demand =>
                    demand with
                    {
                        Work = demand.Work - work[demand.Job],
                        Release = Scalar.Max(demand.Release, time),
                    }
                )
                .Where(demand => demand.Work > Sliver(demand.Job)),
        ];
    }

    private T Sliver(int job) => problem.Work[job].Margin(2 * Tolerance.Snap);

    private sealed record HandOver(T Time, List<Piece<T>> Listed, List<Piece<T>> Onward);
}
