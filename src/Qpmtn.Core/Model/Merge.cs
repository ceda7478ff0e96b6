using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Model;

/// <summary>
/// Reads pieces in the order that users get: by start, then by machine, then shortest first.
///
/// Solvers fill one machine after another, so their output is a few long ordered runs. These meet in a
/// tournament tree whose nodes hold each match's loser (Knuth, volume 3, section 5.4.1). Taking the winner
/// replays only the matches on its own path. No copy of the pieces is made.
///
/// Cost: O(log r) a piece for r runs.
/// </summary>
internal sealed class Merge<T>
    where T : struct, IScalar<T>
{
    private const long Exhausted = long.MaxValue;

    private readonly List<Piece<T>> _pieces;
    private readonly Run[] _runs;

    // Node 0 holds the overall winner, and run r enters below node (r + runs) / 2.
    private readonly (long Key, int Run)[] _tree;

    private Merge(List<Piece<T>> pieces, Run[] runs)
    {
        _pieces = pieces;
        _runs = runs;
        _tree = new (long, int)[runs.Length];
    }

    public static Merge<T> Of(List<Piece<T>> pieces)
    {
        var merge = new Merge<T>(pieces, OrderedRuns(pieces));
        merge._tree[0] = merge.Play(1);
        return merge;
    }

    public bool TryTake(out int index)
    {
        var (key, run) = _tree[0];
        index = _runs[run].Next;
        if (key == Exhausted)
        {
            return false;
        }

        ref var taken = ref _runs[run];
        key = taken.KeyAfterNext;
        taken.Next++;
        taken.KeyAfterNext = KeyOf(_pieces, taken.Next + 1, taken.End);
        for (int node = (run + _runs.Length) / 2; node > 0; node /= 2)
        {
            // Who wins cannot be predicted, so swapping by a mask is much faster than branching.
            ref var opponent = ref _tree[node];
            long swap = (opponent.Key - key) >> 63;
            if (opponent.Key == key && Beats(opponent, (key, run)))
            {
                swap = -1;
            }

            long keyChange = (opponent.Key ^ key) & swap;
            opponent.Key ^= keyChange;
            key ^= keyChange;

            int runChange = (opponent.Run ^ run) & (int)swap;
            opponent.Run ^= runChange;
            run ^= runChange;
        }

        _tree[0] = (key, run);
        return true;
    }

    private static Run[] OrderedRuns(List<Piece<T>> pieces)
    {
        List<Run> runs = [];
        int first = 0;
        for (int index = 1; index < pieces.Count; index++)
        {
            if (pieces[index].Start <= pieces[index - 1].Start && Compare(pieces, index - 1, index) > 0)
            {
                runs.Add(new Run(first, index, KeyOf(pieces, first + 1, index)));
                first = index;
            }
        }

        runs.Add(new Run(first, pieces.Count, KeyOf(pieces, first + 1, pieces.Count)));
        return [.. runs];
    }

    /// <summary>
    /// Doubles that are not negative have the order of their bits, and rounding keeps order, so the key
    /// decides all but ties.
    /// </summary>
    private static long KeyOf(List<Piece<T>> pieces, int index, int end)
    {
        if (index >= end)
        {
            return Exhausted;
        }

        return BitConverter.DoubleToInt64Bits(pieces[index].Start.ToDouble()) & long.MaxValue;
    }

    private static int Compare(List<Piece<T>> pieces, int left, int right)
    {
        var a = pieces[left];
        var b = pieces[right];
        int byStart = a.Start.CompareTo(b.Start);
        if (byStart != 0)
        {
            return byStart;
        }

        if (a.Machine != b.Machine)
        {
            return a.Machine - b.Machine;
        }

        int byEnd = a.End.CompareTo(b.End);
        if (byEnd != 0)
        {
            return byEnd;
        }

        return left - right;
    }

    /// <summary>Plays the first round of matches below a node, and gives their winner.</summary>
    private (long Key, int Run) Play(int node)
    {
        if (node >= _runs.Length)
        {
            int run = node - _runs.Length;
            return (KeyOf(_pieces, _runs[run].Next, _runs[run].End), run);
        }

        var left = Play(2 * node);
        var right = Play((2 * node) + 1);
        if (Beats(left, right))
        {
            _tree[node] = right;
            return left;
        }

        _tree[node] = left;
        return right;
    }

    private bool Beats((long Key, int Run) a, (long Key, int Run) b)
    {
        if (a.Key != b.Key)
        {
            return a.Key < b.Key;
        }

        return a.Key != Exhausted && Compare(_pieces, _runs[a.Run].Next, _runs[b.Run].Next) < 0;
    }

    /// <summary>
    /// The pieces in [Next, End). A key is fetched one turn early, so that no match waits for memory.
    /// </summary>
    private record struct Run(int Next, int End, long KeyAfterNext);
}
