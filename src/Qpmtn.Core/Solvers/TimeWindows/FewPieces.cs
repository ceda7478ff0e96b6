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
    // Budgets, in steps of roughly one job on one machine.
    private const long StepsInDoubles = 8_000_000;
    private const long StepsInFractions = 3_000_000;
    private const long ListSchedulesPerRound = 4;

    private readonly ListSchedule<T> _lists = new(problem, Pausing<T>.Anywhere, stop);
    private readonly List<Piece<T>> _kept = [];
    private long _budget = horizon.IsExact ? StepsInFractions : StepsInDoubles;

    public List<Piece<T>> Improve(List<Piece<T>> valid)
    {
        var best = valid.Joined();
        var rest = valid;
        var demands = problem.Demands();
        int stride = 1;
        while (demands.Length > 0 && _budget > 0)
        {
            var thrifty = _lists.Best(demands);
            _budget -= ListSchedulesPerRound * demands.Length * problem.Fastest.Length;
            if (thrifty.Meets(horizon))
            {
                return Fewer(best, thrifty.Pieces);
            }

            int jobsBefore = demands.Length;
            if (BestHandOver(demands, thrifty.Pieces) is { } handOver)
            {
                demands = Keep(demands, handOver.Listed, handOver.Time);
                rest = handOver.Onward;
                best = Fewer(best, rest);
            }

            stride = NextStride(stride, jobsListed: jobsBefore - demands.Length);
            T[] finishes = Finishes(rest);
            if (stride >= finishes.Length)
            {
                break;
            }

            T resumption = finishes[stride - 1];
            demands = Keep(demands, rest, resumption);
            rest = After(rest, resumption);
        }

        return best;
    }

    /// <summary>
    /// How many jobs the optimal method finishes next. The less the list schedules achieved, the further it leads.
    /// </summary>
    private static int NextStride(int stride, int jobsListed)
    {
        if (jobsListed > stride)
        {
            return 1;
        }

        return stride + 1 + (stride / 4);
    }

    /// <summary>The times at which the jobs end, in order.</summary>
    private static T[] Finishes(List<Piece<T>> pieces) =>
        [.. pieces.GroupBy(piece => piece.Job, (_, parts) => parts.Max(piece => piece.End)).OrderBy(end => end)];

    private List<Piece<T>> Fewer(List<Piece<T>> best, List<Piece<T>> rest)
    {
        var other = _kept.Concat(rest).Joined();
        if (other.Count <= best.Count && other.DoesAllWork(problem))
        {
            return other;
        }

        return best;
    }

    private HandOver? BestHandOver(Demand<T>[] demands, List<Piece<T>> thrifty)
    {
        // Where the machines have no time to lose, only a schedule that never lets one wait gets far.
        var fromEager = LatestHandOver(demands, _lists.Eager(demands).Pieces, Scalar<T>.Zero);
        return LatestHandOver(demands, thrifty, fromEager?.Time ?? Scalar<T>.Zero) ?? fromEager;
    }

    /// <summary>The last end of a listed piece, after a given time, from which the rest can be done on time.</summary>
    private HandOver? LatestHandOver(Demand<T>[] demands, List<Piece<T>> listed, T after)
    {
        T missed = FirstMissedDeadline(listed);
        T[] times =
        [
            .. listed.Select(piece => piece.End).Where(end => after < end && end < missed).OrderBy(end => end),
        ];
        HandOver? latest = null;

        // A tight spot often lies right ahead, which one try shows.
        if (times.Length > 0 && Works(0))
        {
            Search.First(times.Length - 1, index => _budget <= 0 || !Works(index + 1));
        }

        return latest;

        bool Works(int index)
        {
            var left = Left(demands, Before(listed, times[index]), times[index]);
            _budget -= Feasibility.Cost(problem, left, horizon) + demands.Length;
            if (Feasibility.TryPlace(problem, left, horizon, stop) is not { } onward)
            {
                return false;
            }

            latest = new HandOver(times[index], listed, onward);
            return true;
        }
    }

    private T FirstMissedDeadline(List<Piece<T>> listed)
    {
        T first = horizon;
        foreach (var piece in listed)
        {
            if (problem.DeadlineOf(piece.Job) is { } due && due < piece.End)
            {
                first = Scalar.Min(first, due);
            }
        }

        return first;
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
            T start = Scalar.Max(piece.Start, from);
            T end = Scalar.Min(piece.End, to);
            T work = (end - start) * problem.Speed[piece.Machine];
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
