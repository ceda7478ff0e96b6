namespace Qpmtn.Core.Numbers;

/// <summary>
/// Sorts by keys of either kind of number, and keeps equal ones in input order.
///
/// The keys are sorted as doubles, by their bits, highest first (a radix sort). Rounding keeps order,
/// so only fractions that round to one double are left to compare.
///
/// Cost: O(n) for doubles.
/// </summary>
internal static class Ranking
{
    /// <summary>Dealing into more shares than this at once misses the cache too often.</summary>
    private const int MostShares = 1 << 14;

    /// <summary>Up to here, insertion is quicker than dealing.</summary>
    private const int MostInserted = 32;

    /// <summary>The positions of the keys, least key first.</summary>
    public static int[] Ascending<T>(T[] keys)
        where T : struct, IScalar<T>
    {
        var entries = new Entry[keys.Length];
        for (int index = 0; index < entries.Length; index++)
        {
            entries[index] = new Entry(OrderedBits(keys[index].ToDouble()), index);
        }

        Sort(entries, new Entry[entries.Length], 0, entries.Length);
        int[] order = new int[entries.Length];
        for (int rank = 0; rank < order.Length; rank++)
        {
            order[rank] = entries[rank].Position;
        }

        if (Scalar<T>.IsExact)
        {
            SettleTies(keys, entries, order);
        }

        return order;
    }

    public static TItem[] SortedBy<TItem, T>(this IReadOnlyList<TItem> items, Func<TItem, T> keyOf)
        where T : struct, IScalar<T>
    {
        var keys = new T[items.Count];
        for (int index = 0; index < keys.Length; index++)
        {
            keys[index] = keyOf(items[index]);
        }

        return Array.ConvertAll(Ascending(keys), index => items[index]);
    }

    /// <summary>A whole number that grows with the double. Both zeros give the same.</summary>
    private static ulong OrderedBits(double value)
    {
        const ulong Middle = 1UL << 63;
        ulong size = (ulong)BitConverter.DoubleToInt64Bits(Math.Abs(value));
        return value < 0 ? Middle - size : Middle + size;
    }

    /// <summary>Deals a range out by the highest bits in which its keys differ, and sorts each share alike.</summary>
    private static void Sort(Entry[] entries, Entry[] scratch, int from, int to)
    {
        if (to - from <= MostInserted)
        {
            Insert(entries, from, to);
            return;
        }

        ulong least = ulong.MaxValue;
        ulong most = 0;
        for (int index = from; index < to; index++)
        {
            least = Math.Min(least, entries[index].Bits);
            most = Math.Max(most, entries[index].Bits);
        }

        if (least == most)
        {
            return;
        }

        int shift = 0;
        while ((most - least) >> shift >= (ulong)Math.Min(to - from, MostShares))
        {
            shift++;
        }

        int[] next = new int[((most - least) >> shift) + 2];
        for (int index = from; index < to; index++)
        {
            next[((entries[index].Bits - least) >> shift) + 1]++;
        }

        next[0] = from;
        for (int share = 1; share < next.Length; share++)
        {
            next[share] += next[share - 1];
        }

        for (int index = from; index < to; index++)
        {
            scratch[next[(entries[index].Bits - least) >> shift]++] = entries[index];
        }

        Array.Copy(scratch, from, entries, from, to - from);
        int start = from;
        foreach (int end in next)
        {
            if (end - start > 1)
            {
                Sort(entries, scratch, start, end);
            }

            start = end;
        }
    }

    private static void Insert(Entry[] entries, int from, int to)
    {
        for (int index = from + 1; index < to; index++)
        {
            var entry = entries[index];
            int at = index;
            while (at > from && entries[at - 1].Bits > entry.Bits)
            {
                entries[at] = entries[at - 1];
                at--;
            }

            entries[at] = entry;
        }
    }

    private static void SettleTies<T>(T[] keys, Entry[] entries, int[] order)
        where T : struct, IScalar<T>
    {
        var exactly = Comparer<int>.Create((a, b) => (keys[a], a).CompareTo((keys[b], b)));
        int first = 0;
        bool differ = false;
        for (int next = 1; next <= order.Length; next++)
        {
            if (next < order.Length && entries[next].Bits == entries[first].Bits)
            {
                differ = differ || !keys[order[next]].Is(keys[order[first]]);
                continue;
            }

            if (differ)
            {
                Array.Sort(order, first, next - first, exactly);
            }

            first = next;
            differ = false;
        }
    }

    private readonly record struct Entry(ulong Bits, int Position);
}
