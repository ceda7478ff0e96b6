namespace Qpmtn.Core;

/// <summary>
/// Puts pieces in the order that users get: by start, then by machine, then shortest first.
/// Solvers fill one machine after another, so their output is a few long ordered runs. Merging r runs
/// as they are read costs O(log r) a piece and no second copy.
/// </summary>
internal static class Ordering
{
    public static Schedule ToSchedule<T>(this List<Piece<T>> pieces, T[] work)
        where T : struct, IScalar<T>
    {
        int[] partCounts = new int[work.Length];
        T makespan = Scalar<T>.Zero;
        foreach (var piece in pieces)
        {
            partCounts[piece.Job]++;
            makespan = Scalar.Max(makespan, piece.End);
        }

        return new Schedule(Segments(), pieces.Count, Problem<T>.InRange(makespan, Magnitude.Makespan).ToDouble());

        IEnumerable<Segment> Segments()
        {
            var numbering = new Numbering<T>(work, partCounts);
            var merge = new Merge<T>(pieces);
            while (merge.TryTake(out int index))
            {
                yield return numbering.Next(pieces[index]);
            }
        }
    }

    public static IEnumerable<Piece<T>> InOrder<T>(this List<Piece<T>> pieces)
        where T : struct, IScalar<T>
    {
        var merge = new Merge<T>(pieces);
        while (merge.TryTake(out int index))
        {
            yield return pieces[index];
        }
    }

    private sealed class Merge<T>
        where T : struct, IScalar<T>
    {
        private readonly List<Piece<T>> _pieces;
        private readonly Heap<Cursor> _runs;

        public Merge(List<Piece<T>> pieces)
        {
            _pieces = pieces;
            List<int> firsts = [];
            for (int index = 0; index < pieces.Count; index++)
            {
                if (index == 0 || Compare(index - 1, index) > 0)
                {
                    firsts.Add(index);
                }
            }

            _runs = new Heap<Cursor>(firsts.Count);
            for (int run = 0; run < firsts.Count; run++)
            {
                _runs.Push(At(firsts[run], run + 1 < firsts.Count ? firsts[run + 1] : pieces.Count));
            }
        }

        public bool TryTake(out int index)
        {
            if (_runs.Count == 0)
            {
                index = -1;
                return false;
            }

            var top = _runs.Top;
            index = top.Index;
            if (index + 1 < top.End)
            {
                _runs.ReplaceTop(At(index + 1, top.End));
            }
            else
            {
                _runs.Pop();
            }

            return true;
        }

        private Cursor At(int index, int end) => new(_pieces[index].Start.ToDouble(), index, end, this);

        private int Compare(int left, int right)
        {
            Piece<T> a = _pieces[left], b = _pieces[right];
            return a.Start.CompareTo(b.Start) is not 0 and var byStart ? byStart
                : a.Machine != b.Machine ? a.Machine - b.Machine
                : a.End.CompareTo(b.End) is not 0 and var byEnd ? byEnd
                : left - right;
        }

        // Rounding keeps order, so the double decides all but ties.
        private readonly record struct Cursor(double Start, int Index, int End, Merge<T> Owner) : IComparable<Cursor>
        {
            public int CompareTo(Cursor other) => Start < other.Start ? -1 : Start > other.Start ? 1 : Owner.Compare(Index, other.Index);
        }
    }
}
