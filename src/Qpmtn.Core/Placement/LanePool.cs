using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>
/// Used lanes and slots, kept for reuse. Every cut takes a few, and a large plan makes millions of cuts.
/// </summary>
internal sealed class LanePool<T>
    where T : struct, IScalar<T>
{
    private readonly Stack<Lane<T>> _lanes = [];

    // The first spare slot, which leads to the others.
    private Slot<T>? _slots;

    public Lane<T> Lane() => _lanes.Count > 0 ? _lanes.Pop() : new Lane<T>(this);

    public Slot<T> Slot(int machine, T speed, T start, T end)
    {
        var slot = _slots ?? new Slot<T>();
        _slots = slot.Next;
        slot.Next = null;
        slot.Machine = machine;
        slot.Speed = speed;
        slot.Start = start;
        slot.End = end;
        return slot;
    }

    public void Return(Lane<T> empty) => _lanes.Push(empty);

    public void Return(Slot<T> slot)
    {
        slot.Next = _slots;
        _slots = slot;
    }
}
