using System.Diagnostics;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>
/// The placement routine behind every optimal schedule (after Gonzalez and Sahni, 1978).
///
/// Free time is held as lanes, ordered by capacity. A job of work p takes the neighbours A and B with
/// capacity(A) >= p > capacity(B), where an idle lane follows the last. It runs on A until a moment t
/// and on B from then on. What is left of the two is one lane, which keeps their place in the order.
///
/// Invariant: if the jobs still to come fitted before (for each j, the j largest in the j largest lanes),
/// they fit afterwards. So jobs may come in any order. A job that uses two lanes leaves one lane fewer
/// and adds at most two cuts, which makes at most 2(m-1) preemptions.
///
/// Cost: O(1) for a job that fits in the last lane's first slot; else O(log m) and the slots it passes.
/// </summary>
internal sealed class Lanes<T>(T[] speed, List<Piece<T>> pieces)
    where T : struct, IScalar<T>
{
    private readonly List<Lane<T>> _lanes = [];
    private readonly LanePool<T> _pool = new();

    /// <summary>An empty lane, to fill and then <see cref="Add"/>.</summary>
    public Lane<T> NewLane() => _pool.Lane();

    /// <summary>Drops the time that is left.</summary>
    public void Clear()
    {
        _lanes.ForEach(lane => lane.UseUp());
        _lanes.Clear();
    }

    /// <summary>Gives a stretch of time to the lanes: the fastest machine to the largest, and so on down.</summary>
    public void Extend(Stretch<T> stretch, int max = int.MaxValue)
    {
        for (int rank = 0; rank < Math.Min(stretch.Up.Length, max); rank++)
        {
            if (rank == _lanes.Count)
            {
                _lanes.Add(NewLane());
            }

            _lanes[rank].Append(stretch.Up[rank], speed[stretch.Up[rank]], stretch.Start, stretch.End);
        }
    }

    /// <summary>Adds a lane that is no larger than any before it.</summary>
    public void Add(Lane<T> lane)
    {
        Debug.Assert(_lanes.Count == 0 || lane.Capacity <= _lanes[^1].Capacity, "Lanes come largest first.");
        _lanes.Add(lane);
    }

    /// <summary>How many jobs of this work would go whole, one after another, into the next slot.</summary>
    public double CountFitting(T work)
    {
        if (_lanes.Count == 0)
        {
            return 0;
        }

        return (_lanes[^1].First!.Capacity / work).Floor().ToDouble();
    }

    /// <summary>
    /// Places a job, and gives the work that found no room. The job may get more or less than it asks
    /// by the margin, where that saves a sliver.
    /// </summary>
    public T Place(int job, T work, T margin)
    {
        if (_lanes.Count == 0)
        {
            return work;
        }

        var last = _lanes[^1];
        if (last.TryTakeFront(work, margin, out T start, out T end))
        {
            pieces.Add(new Piece<T>(job, last.First!.Machine, start, end, work));
            return Scalar<T>.Zero;
        }

        T missing = PlaceAcross(job, work, margin);
        Debug.Assert(!Scalar<T>.IsExact || AreOrdered(), "The lanes stay ordered by capacity.");
        return missing;
    }

    /// <summary>
    /// The moment t at which A before it and B after it give exactly the work; null if that takes all of A.
    /// </summary>
    private static T? FindCut(Lane<T> upper, Lane<T> lower, T work, T margin)
    {
        if (upper.Capacity <= work + margin + upper.First!.RoundingError)
        {
            return null;
        }

        T missing = work - lower.Capacity;
        var a = upper.First;
        var b = lower.First;
        T now = Scalar.Min(a.Start, (b ?? a).Start);
        while (a is not null)
        {
            // Until the next edge of either lane, a later cut gains work at a steady rate.
            T next = a.EdgeAfter(now);
            T rate = a.SpeedAt(now);
            if (b is not null)
            {
                next = Scalar.Min(next, b.EdgeAfter(now));
                rate -= b.SpeedAt(now);
            }

            T gain = rate * (next - now);
            T near = margin + (next.Margin(Tolerance.Rounding) * a.SpeedAt(now));
            if (rate.IsPositive && missing <= gain + near)
            {
                bool isOnEdge = missing >= gain - near;
                return isOnEdge ? next : Scalar.Min(now + (missing / rate), next);
            }

            missing -= gain;
            now = next;
            if (a.End <= now)
            {
                a = a.Next;
            }

            if (b is not null && b.End <= now)
            {
                b = b.Next;
            }
        }

        return null;
    }

    private static bool IsTooSmall(Lane<T> lane, T work) => lane.Capacity + lane.First!.RoundingError < work;

    private T PlaceAcross(int job, T work, T margin)
    {
        int index = Math.Max(FirstTooSmall(work - margin) - 1, 0);
        var upper = _lanes[index];
        bool paired =
            index + 1 < _lanes.Count && _lanes[index + 1].Capacity > margin + _lanes[index + 1].First!.RoundingError;
        var lower = paired ? _lanes[index + 1] : NewLane();
        int first = pieces.Count;
        if (FindCut(upper, lower, work, margin) is not { } cut)
        {
            Give(job, upper, first);
            _lanes.RemoveAt(index);
            if (!paired)
            {
                lower.UseUp();
            }

            return Shortfall(work, margin, first);
        }

        Give(job, upper.TakeUntil(cut), first);
        var rest = lower.TakeUntil(cut);
        Give(job, lower, first);
        rest.Append(upper);
        _lanes[index] = rest;
        if (paired)
        {
            _lanes.RemoveAt(index + 1);
        }

        if (rest.First is null)
        {
            _lanes.RemoveAt(index);
        }

        return Shortfall(work, margin, first);
    }

    private bool AreOrdered() => !_lanes.Skip(1).Where((next, index) => next.Capacity > _lanes[index].Capacity).Any();

    private int FirstTooSmall(T work) =>
        Search.First(_lanes.Count, (Lanes: _lanes, Work: work), static (index, search) =>
            IsTooSmall(search.Lanes[index], search.Work)
        );

    /// <summary>Gives a job all of a lane, and uses the lane up.</summary>
    private void Give(int job, Lane<T> lane, int first)
    {
        for (var slot = lane.First; slot is not null; slot = slot.Next)
        {
            var piece = new Piece<T>(job, slot.Machine, slot.Start, slot.End, slot.Capacity);
            if (pieces.Count > first)
            {
                pieces.Continue(piece);
            }
            else
            {
                pieces.Add(piece);
            }
        }

        lane.UseUp();
    }

    /// <summary>Holds the pieces just given against the work asked for. Too much is as wrong as too little.</summary>
    private T Shortfall(T work, T margin, int first)
    {
        T allowed = margin + margin;
        for (int index = first; index < pieces.Count; index++)
        {
            var piece = pieces[index];
            work -= piece.Work;
            allowed +=
                (piece.Start.Margin(Tolerance.Rounding) + piece.End.Margin(Tolerance.Rounding)) * speed[piece.Machine];
        }

        if (pieces.Count > first && Scalar.Abs(work) <= allowed)
        {
            return Scalar<T>.Zero;
        }

        return work;
    }
}
