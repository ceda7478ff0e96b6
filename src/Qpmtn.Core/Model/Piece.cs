namespace Qpmtn.Core;

/// <summary>What solvers produce: a job on a machine in [Start, End), not yet ordered or numbered.</summary>
internal readonly record struct Piece<T>(int Job, int Machine, T Start, T End, T Work)
    where T : struct, IScalar<T>;

internal static class Pieces
{
    public static T Makespan<T>(this List<Piece<T>> pieces)
        where T : struct, IScalar<T> => pieces.Aggregate(Scalar<T>.Zero, (latest, piece) => Scalar.Max(latest, piece.End));

    /// <summary>The same schedule by job and then by time, with touching pieces of one job on one machine made one.</summary>
    public static List<Piece<T>> Joined<T>(this IEnumerable<Piece<T>> pieces)
        where T : struct, IScalar<T>
    {
        List<Piece<T>> joined = [];
        foreach (var piece in pieces.OrderBy(piece => piece.Job).ThenBy(piece => piece.Start).ThenBy(piece => piece.End))
        {
            joined.Continue(piece);
        }

        return joined;
    }

    /// <summary>Adds a piece, or lengthens the last one where the new piece carries straight on from it.</summary>
    public static void Continue<T>(this List<Piece<T>> pieces, Piece<T> piece)
        where T : struct, IScalar<T>
    {
        if (pieces is [.., var last] && last.Job == piece.Job && last.Machine == piece.Machine && last.End.Is(piece.Start))
        {
            pieces[^1] = last with { End = piece.End, Work = last.Work + piece.Work };
        }
        else
        {
            pieces.Add(piece);
        }
    }
}
