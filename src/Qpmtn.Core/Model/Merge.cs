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
    private readonly (int Next, int End)[] _runs;

    // Node 0 holds the overall winner, and run r enters below node (r + runs) / 2.
    private readonly (long Key, int Run)[] _tree;

    public Merge(List<Piece<T>> pieces)
    {
        _pieces = pieces;
        List<int> firsts = [0];
        for (int index = 1; index < pieces.Count; index++)
        {
            if (pieces[index].Start <= pieces[index - 1].Start && Compare(index - 1, index) > 0)
            {
                firsts.Add(index);
            }
        }

        _runs = [.. firsts.Select((first, run) => (first, run + 1 < firsts.Count ? firsts[run + 1] : pieces.Count))];
        _tree = new (long, int)[_runs.Length];
        _tree[0] = Play(1);
    }

    public bool TryTake(out int index)
    {
        var (key, run) = _tree[0];
        index = _runs[run].Next;
        if (key == Exhausted)
        {
            return false;
        }

        _runs[run].Next++;
        key = KeyOf(run);
        for (int node = (run + _runs.Length) / 2; node > 0; node /= 2)
        {
            // Who wins cannot be predicted, so swapping by a mask is much faster than branching.
            ref var rival = ref _tree[node];
            long swap =
                rival.Key != key ? (rival.Key - key) >> 63
                : Beats(rival, (key, run)) ? -1
                : 0;
            long keys = (rival.Key ^ key) & swap;
            int runs = (rival.Run ^ run) & (int)swap;
            (rival.Key, rival.Run, key, run) = (rival.Key ^ keys, rival.Run ^ runs, key ^ keys, run ^ runs);
        }

        _tree[0] = (key, run);
        return true;
    }

    /// <summary>Plays the first round of matches below a node, and gives their winner.</summary>
    private (long Key, int Run) Play(int node)
    {
        if (node >= _runs.Length)
        {
            return (KeyOf(node - _runs.Length), node - _runs.Length);
        }

        var (left, right) = (Play(2 * node), Play((2 * node) + 1));
        (var winner, _tree[node]) = Beats(left, right) ? (left, right) : (right, left);
        return winner;
    }

    /// <summary>Doubles that are not negative have the order of their bits, and rounding keeps order, so the key decides all but ties.</summary>
    private long KeyOf(int run) =>
        _runs[run] is var (next, end) && next < end
            ? BitConverter.DoubleToInt64Bits(_pieces[next].Start.ToDouble()) & long.MaxValue
            : Exhausted;

    private bool Beats((long Key, int Run) a, (long Key, int Run) b) =>
        a.Key != b.Key ? a.Key < b.Key : a.Key != Exhausted && Compare(_runs[a.Run].Next, _runs[b.Run].Next) < 0;

    private int Compare(int left, int right)
    {
        Piece<T> a = _pieces[left],
            b = _pieces[right];
        return a.Start.CompareTo(b.Start) is not 0 and var byStart ? byStart
            : a.Machine != b.Machine ? a.Machine - b.Machine
            : a.End.CompareTo(b.End) is not 0 and var byEnd ? byEnd
            : left - right;
    }
}
