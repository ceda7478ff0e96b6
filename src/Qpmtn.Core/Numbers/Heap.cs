namespace Qpmtn.Core.Numbers;

/// <summary>
/// A binary heap of fixed capacity with its least entry on top. Windows PowerShell's runtime has none.
/// </summary>
internal sealed class Heap<TEntry>(int capacity)
    where TEntry : struct, IComparable<TEntry>
{
    private readonly TEntry[] _entries = new TEntry[capacity];

    public int Count { get; private set; }

    public TEntry Top => _entries[0];

    public void Push(TEntry entry)
    {
        int at = Count++;
        while (at > 0)
        {
            int parent = (at - 1) / 2;
            if (entry.CompareTo(_entries[parent]) >= 0)
            {
                break;
            }

            _entries[at] = _entries[parent];
            at = parent;
        }

        _entries[at] = entry;
    }

    public TEntry Pop()
    {
        var top = Top;
        Count--;
        ReplaceTop(_entries[Count]);
        return top;
    }

    public void ReplaceTop(TEntry entry)
    {
        int at = 0;
        for (int child = 1; child < Count; child = (2 * child) + 1)
        {
            if (child + 1 < Count && _entries[child + 1].CompareTo(_entries[child]) < 0)
            {
                child++;
            }

            if (entry.CompareTo(_entries[child]) <= 0)
            {
                break;
            }

            _entries[at] = _entries[child];
            at = child;
        }

        _entries[at] = entry;
    }
}
