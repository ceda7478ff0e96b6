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
    private const int MaxBuckets = 1 << 14;

    /// <summary>Up to here, insertion is quicker than dealing.</summary>
    private const int MaxInserted = 32;

    /// <summary>The positions of the keys, least key first.</summary>
    public static int[] Ascending<T>(T[] keys)
        where T : struct, IScalar<T> => Order(keys, sign: 1);

    /// <summary>The positions of the keys, largest key first.</summary>
    public static int[] Descending<T>(T[] keys)
        where T : struct, IScalar<T> => Order(keys, sign: -1);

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

    private static int[] Order<T>(T[] keys, int sign)
        where T : struct, IScalar<T>
    {
        ulong[] bits = new ulong[keys.Length];
        int[] order = new int[keys.Length];
        for (int index = 0; index < keys.Length; index++)
        {
            bits[index] = OrderedBits(sign * keys[index].ToDouble());
            order[index] = index;
        }

        Sort(bits, order, new int[order.Length], 0, order.Length);
        if (Scalar<T>.IsExact)
        {
            SettleTies(keys, sign, bits, order);
        }

        return order;
    }

    /// <summary>A whole number that grows with the double. Both zeros give the same.</summary>
    private static ulong OrderedBits(double value)
    {
        const ulong Middle = 1UL << 63;
        ulong size = (ulong)BitConverter.DoubleToInt64Bits(Math.Abs(value));
        return value < 0 ? Middle - size : Middle + size;
    }

    /// <summary>Deals a range out by the highest bits in which its keys differ, and sorts each share alike.</summary>
    private static void Sort(ulong[] bits, int[] order, int[] scratch, int from, int to)
    {
        if (to - from > MaxInserted)
        {
            int start = from;
            foreach (int end in Distribute(bits, order, scratch, from, to))
            {
                if (end - start > MaxInserted)
                {
                    Sort(bits, order, scratch, start, end);
                }

                start = end;
            }
        }

        // Only the small shares are still out of order, and no key leaves its share.
        Insert(bits, order, from, to);
    }

    /// <summary>Gives where each share ends; none if all keys are equal.</summary>
    private static int[] Distribute(ulong[] bits, int[] order, int[] scratch, int from, int to)
    {
        ulong min = ulong.MaxValue;
        ulong max = 0;
        for (int rank = from; rank < to; rank++)
        {
            min = Math.Min(min, bits[order[rank]]);
            max = Math.Max(max, bits[order[rank]]);
        }

        if (min == max)
        {
            return [];
        }

        int shift = 0;
        while ((max - min) >> shift >= (ulong)Math.Min(2L * (to - from), MaxBuckets))
        {
            shift++;
        }

        int[] next = new int[((max - min) >> shift) + 2];
        for (int rank = from; rank < to; rank++)
        {
            next[((bits[order[rank]] - min) >> shift) + 1]++;
        }

        next[0] = from;
        for (int share = 1; share < next.Length; share++)
        {
            next[share] += next[share - 1];
        }

        for (int rank = from; rank < to; rank++)
        {
            scratch[next[(bits[order[rank]] - min) >> shift]++] = order[rank];
        }

        Array.Copy(scratch, from, order, from, to - from);
        return next;
    }

    private static void Insert(ulong[] bits, int[] order, int from, int to)
    {
        for (int rank = from + 1; rank < to; rank++)
        {
            int position = order[rank];
            int at = rank;
            while (at > from && bits[order[at - 1]] > bits[position])
            {
                order[at] = order[at - 1];
                at--;
            }

            order[at] = position;
        }
    }

    private static void SettleTies<T>(T[] keys, int sign, ulong[] bits, int[] order)
        where T : struct, IScalar<T>
    {
        var exactly = Comparer<int>.Create(Compare);
        int first = 0;
        bool differ = false;
        for (int next = 1; next <= order.Length; next++)
        {
            if (next < order.Length && bits[order[next]] == bits[order[first]])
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

        int Compare(int a, int b)
        {
            int byKey = sign * keys[a].CompareTo(keys[b]);
            return byKey != 0 ? byKey : a - b;
        }
    }
}
