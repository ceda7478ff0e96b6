using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Model;

/// <summary>What solvers produce: a job on a machine in [Start, End), not yet ordered or numbered.</summary>
internal readonly record struct Piece<T>(int Job, int Machine, T Start, T End, T Work)
    where T : struct, IScalar<T>
{
    /// <summary>Whether the other piece carries straight on from this one.</summary>
    public bool LeadsInto(in Piece<T> other) => Job == other.Job && Machine == other.Machine && End.Is(other.Start);
}

internal static class Pieces
{
    public static T Makespan<T>(this List<Piece<T>> pieces)
        where T : struct, IScalar<T> =>
        pieces.Aggregate(Scalar<T>.Zero, (latest, piece) => Scalar.Max(latest, piece.End));

    /// <summary>
    /// The same schedule by job and then by time, with touching pieces of one job on one machine made one.
    /// </summary>
    public static List<Piece<T>> Joined<T>(this IEnumerable<Piece<T>> pieces)
        where T : struct, IScalar<T>
    {
        Piece<T>[] all = [.. pieces];
        var joined = new List<Piece<T>>(all.Length);
        foreach (int index in ByJobAndTime(all))
        {
            joined.Continue(all[index]);
        }

        return joined;
    }

    /// <summary>
    /// Whether every job gets its work, within half the promised tolerance and the rounding of its times.
    /// </summary>
    public static bool DoesAllWork<T>(this List<Piece<T>> pieces, Problem<T> problem)
        where T : struct, IScalar<T>
    {
        var missing = (T[])problem.Work.Clone();
        var allowed = Array.ConvertAll(problem.Work, work => work.Margin(Tolerance.Promised / 2));
        foreach (var (job, machine, start, end, _) in pieces)
        {
            missing[job] -= (end - start) * problem.Speed[machine];
            allowed[job] += (start + end).Margin(Tolerance.Rounding) * problem.Speed[machine];
        }

        return Enumerable.Range(0, missing.Length).All(job => Scalar.Abs(missing[job]) <= allowed[job]);
    }

    /// <summary>Adds a piece, or lengthens the last one where the new piece carries straight on from it.</summary>
    public static void Continue<T>(this List<Piece<T>> pieces, Piece<T> piece)
        where T : struct, IScalar<T>
    {
        if (pieces is [.., var last] && last.LeadsInto(piece))
        {
            pieces[^1] = last with { End = piece.End, Work = last.Work + piece.Work };
        }
        else
        {
            pieces.Add(piece);
        }
    }

    /// <summary>The positions of the pieces. Counting sorts them by job, which leaves few to compare.</summary>
    private static int[] ByJobAndTime<T>(Piece<T>[] pieces)
        where T : struct, IScalar<T>
    {
        int[] next = new int[pieces.Select(piece => piece.Job).DefaultIfEmpty().Max() + 2];
        Array.ForEach(pieces, piece => next[piece.Job + 1]++);
        for (int job = 1; job < next.Length; job++)
        {
            next[job] += next[job - 1];
        }

        int[] order = new int[pieces.Length];
        for (int index = 0; index < pieces.Length; index++)
        {
            order[next[pieces[index].Job]++] = index;
        }

        Comparison<int> byTime = (a, b) =>
            (pieces[a].Start, pieces[a].End, a).CompareTo((pieces[b].Start, pieces[b].End, b));
        var comparer = Comparer<int>.Create(byTime);
        int start = 0;
        foreach (int end in next)
        {
            if (end - start > 1)
            {
                Array.Sort(order, start, end - start, comparer);
            }

            start = end;
        }

        return order;
    }
}
