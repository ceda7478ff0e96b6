using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Model;

/// <summary>
/// Makes a solver's pieces into a schedule, whose segments are ordered and numbered as they are read.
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
            var merge = Merge<T>.Of(pieces);
            while (merge.TryTake(out int index))
            {
                yield return numbering.Next(pieces[index]);
            }
        }
    }

    public static IEnumerable<Piece<T>> InOrder<T>(this List<Piece<T>> pieces)
        where T : struct, IScalar<T>
    {
        var merge = Merge<T>.Of(pieces);
        while (merge.TryTake(out int index))
        {
            yield return pieces[index];
        }
    }
}
