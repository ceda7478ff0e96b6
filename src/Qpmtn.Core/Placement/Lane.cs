using System.Diagnostics;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>Free machine time that never has two machines at one moment, so that one job could use all of it.</summary>
internal sealed class Lane<T>(LanePool<T> pool)
    where T : struct, IScalar<T>
{
    private Slot<T>? _last;

    // The capacity of every slot but the first, which changes too often to be counted in.
    private Sum<T> _behind;

    // The start of the first slot, kept as a sum so that a million small steps do not drift.
    private Sum<T> _front;

    public Slot<T>? First { get; private set; }

    /// <summary>The work that the lane can still do.</summary>
    public T Capacity => First is null ? Scalar<T>.Zero : First.Capacity + _behind.Value;

    public void Append(int machine, T speed, T start, T end)
    {
        Debug.Assert(_last is null || _last.End <= start, "A lane never has two machines at one moment.");
        if (_last is null)
        {
            _last = pool.Slot(machine, speed, start, end);
            SetFirst(_last);
            return;
        }

        if (_last.Machine == machine && _last.End.Is(start))
        {
            CountOut(_last);
            _last.End = end;
        }
        else
        {
            _last.Next = pool.Slot(machine, speed, start, end);
            _last = _last.Next;
        }

        CountIn(_last);
    }

    /// <summary>
    /// Takes the start of the first slot for this much work, provided that more than the margin is left of it.
    /// </summary>
    public bool TryTakeFront(T work, T margin, out T start, out T end)
    {
        var slot = First!;
        var front = _front;
        front.Add(work / slot.Speed);
        start = slot.Start;
        end = front.Value;
        if ((slot.End - end) * slot.Speed <= margin + slot.RoundingError)
        {
            return false;
        }

        _front = front;
        slot.Start = end;
        return true;
    }

    /// <summary>Removes the time before a moment, and gives it as a lane of its own.</summary>
    public Lane<T> TakeUntil(T moment)
    {
        var taken = pool.Lane();
        while (First is { } slot && slot.Start < moment)
        {
            taken.Append(slot.Machine, slot.Speed, slot.Start, Scalar.Min(slot.End, moment));
            if (moment < slot.End)
            {
                slot.Start = moment;
                SetFirst(slot);
            }
            else if (slot.Next is { } next)
            {
                CountOut(next);
                SetFirst(next);
                pool.Return(slot);
            }
            else
            {
                Clear();
                pool.Return(slot);
            }
        }

        return taken;
    }

    /// <summary>Joins on a lane that begins where this one has ended, and uses that lane up.</summary>
    public void Append(Lane<T> later)
    {
        if (later.First is { } slot)
        {
            Append(slot.Machine, slot.Speed, slot.Start, slot.End);
            if (slot.Next is not null)
            {
                _last!.Next = slot.Next;
                _last = later._last;
                _behind.Add(later._behind.Value);
                slot.Next = null;
            }
        }

        later.UseUp();
    }

    /// <summary>Hands the lane and its slots back for reuse. Nothing may refer to them afterwards.</summary>
    public void UseUp()
    {
        while (First is { } slot)
        {
            First = slot.Next;
            pool.Return(slot);
        }

        Clear();
        pool.Return(this);
    }

    private void SetFirst(Slot<T> slot)
    {
        First = slot;
        _front = new Sum<T>(slot.Start);
        if (slot.Next is null)
        {
            _behind = default;
        }
    }

    private void Clear()
    {
        First = null;
        _last = null;
        _behind = default;
    }

    private void CountIn(Slot<T> slot)
    {
        if (slot != First)
        {
            _behind.Add(slot.Capacity);
        }
    }

    private void CountOut(Slot<T> slot)
    {
        if (slot != First)
        {
            _behind.Add(-slot.Capacity);
        }
    }
}

/// <summary>One machine, free in [Start, End).</summary>
internal sealed class Slot<T>
    where T : struct, IScalar<T>
{
    public int Machine { get; set; }

    public T Speed { get; set; }

    public T Start { get; set; }

    public T End { get; set; }

    public Slot<T>? Next { get; set; }

    public T Capacity => (End - Start) * Speed;

    /// <summary>The work that rounding the end to a double can hide.</summary>
    public T RoundingError => End.IsExact ? Scalar<T>.Zero : End.Margin(Tolerance.Rounding) * Speed;

    /// <summary>The speed at a moment before the end: none until the slot begins.</summary>
    public T SpeedAt(T moment) => Start <= moment ? Speed : Scalar<T>.Zero;

    /// <summary>When that speed next changes.</summary>
    public T EdgeAfter(T moment) => Start <= moment ? End : Start;
}
