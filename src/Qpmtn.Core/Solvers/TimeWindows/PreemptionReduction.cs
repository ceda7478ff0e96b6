using System.Diagnostics;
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
internal sealed class PreemptionReduction<T>(Problem<T> problem, T horizon, CancellationToken stop)
    where T : struct, IScalar<T>
{
    // Budgets, in steps of roughly one job on one machine.
    private const long StepsInDoubles = 8_000_000;
    private const long StepsInFractions = 3_000_000;
    private const long ListSchedulesPerRound = 4;
    private const long MaxStepsAlwaysSearched = 500_000;

    /// <summary>Up to one cut for so many jobs, cuts are rare.</summary>
    private const int JobsPerRareCut = 20;

    private readonly ListSchedule<T> _lists = new(problem, Pausing<T>.Anywhere, stop);
    private readonly List<Piece<T>> _kept = [];

    // Buffers that every attempt reuses.
    private readonly T[] _done = new T[problem.Work.Length];
    private readonly List<Demand<T>> _left = [];
    private long _budget = horizon.IsExact ? StepsInFractions : StepsInDoubles;

    public List<Piece<T>> Improve(List<Piece<T>> valid)
    {
        var best = valid.Joined();
        var rest = valid;
        var demands = problem.Demands();
        int stride = 1;
        while (demands.Length > 0 && _budget > 0)
        {
            var listed = _lists.Best(demands);
            _budget -= ListSchedulesPerRound * demands.Length * problem.Fastest.Length;
            if (listed.Meets(horizon))
            {
                return Fewer(best, listed.Pieces);
            }

            if (!IsWorthSearching(best))
            {
                break;
            }

            int jobsBefore = demands.Length;
            if (BestHandOver(demands, listed.Pieces) is { } handOver)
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
            rest = Clip(rest, resumption, horizon);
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
    private T[] Finishes(List<Piece<T>> pieces)
    {
        var ends = new T?[problem.Work.Length];
        pieces.ForEach(piece => ends[piece.Job] = Scalar.Max(ends[piece.Job] ?? piece.End, piece.End));
        T[] finishes = [.. ends.Where(end => end.HasValue).Select(end => end!.Value)];
        return finishes.SortedBy(end => end);
    }

    /// <summary>An attempt passes over all jobs, which does not pay if they are many and nearly all whole.</summary>
    private bool IsWorthSearching(List<Piece<T>> best)
    {
        int jobs = problem.Work.Length;
        return Feasibility.Steps(problem, jobs) <= MaxStepsAlwaysSearched || best.Count - jobs > jobs / JobsPerRareCut;
    }

    private List<Piece<T>> Fewer(List<Piece<T>> best, List<Piece<T>> rest)
    {
        var other = _kept.Concat(rest).Joined();
        Debug.Assert(!Scalar<T>.IsExact || other.DoesAllWork(problem), "What is kept and the rest do all the work.");
        if (other.Count <= best.Count && other.DoesAllWork(problem))
        {
            return other;
        }

        return best;
    }

    private HandOver? BestHandOver(Demand<T>[] demands, List<Piece<T>> listed)
    {
        // Where the machines have no time to lose, only a schedule that never lets one wait gets far.
        var fromNonDelay = LatestHandOver(demands, _lists.NonDelay(demands).Pieces, Scalar<T>.Zero);
        return LatestHandOver(demands, listed, fromNonDelay?.Time ?? Scalar<T>.Zero) ?? fromNonDelay;
    }

    /// <summary>The last end of a listed piece, after a given time, from which the rest can be done on time.</summary>
    private HandOver? LatestHandOver(Demand<T>[] demands, List<Piece<T>> listed, T after)
    {
        T missed = FirstMissedDeadline(listed);
        T[] times = [.. listed.Select(piece => piece.End).Where(end => after < end && end < missed)];
        times = times.SortedBy(time => time);
        Stack<(T Time, IFit<T> Fit)> fitting = [];

        // A tight spot often lies right ahead, which one attempt shows.
        if (times.Length > 0 && Fits(times[0]))
        {
            Search.First(times.Length - 1, index => _budget <= 0 || !Fits(times[index + 1]));
        }

        foreach (var (time, fit) in fitting)
        {
            if (fit.TryPlace(stop) is { } onward)
            {
                return new HandOver(time, listed, onward);
            }
        }

        return null;

        bool Fits(T time)
        {
            var fit = Feasibility.Of(problem, Left(demands, listed, time), horizon);
            _budget -= (fit?.Cost ?? 0) + demands.Length;
            if (fit is null || !fit.Fits(stop))
            {
                return false;
            }

            fitting.Push((time, fit));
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
        _kept.AddRange(Clip(pieces, Scalar<T>.Zero, time));
        return Left(demands, pieces, time);
    }

    private List<Piece<T>> Clip(List<Piece<T>> pieces, T from, T to)
    {
        var clipped = new List<Piece<T>>(pieces.Count);
        foreach (var piece in pieces)
        {
            if (Clip(piece, from, to) is { } part)
            {
                clipped.Add(part);
            }
        }

        return clipped;
    }

    /// <summary>The part of a piece between two times; null if that is at most a sliver.</summary>
    private Piece<T>? Clip(Piece<T> piece, T from, T to)
    {
        if (to <= piece.Start || piece.End <= from)
        {
            return null;
        }

        T start = Scalar.Max(piece.Start, from);
        T end = Scalar.Min(piece.End, to);
        T work = (end - start) * problem.Speed[piece.Machine];
        if (work <= Sliver(piece.Job))
        {
            return null;
        }

        return piece with
        {
            Start = start,
            End = end,
            Work = work,
        };
    }

    /// <summary>What is left of the demands once a schedule has been followed up to a time.</summary>
    private Demand<T>[] Left(Demand<T>[] demands, List<Piece<T>> followed, T time)
    {
        Array.Clear(_done, 0, _done.Length);
        foreach (var piece in followed)
        {
            if (Clip(piece, Scalar<T>.Zero, time) is { } part)
            {
                _done[piece.Job] += part.Work;
            }
        }

        _left.Clear();
        foreach (var demand in demands)
        {
            T work = demand.Work - _done[demand.Job];
            if (work > Sliver(demand.Job))
            {
                _left.Add(demand with { Work = work, Release = Scalar.Max(demand.Release, time) });
            }
        }

        return [.. _left];
    }

    private T Sliver(int job) => problem.Work[job].Margin(2 * Tolerance.Snap);

    private sealed record HandOver(T Time, List<Piece<T>> Listed, List<Piece<T>> Onward);
}
