using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Planning;

/// <summary>Turns exact answers into doubles. Rounding keeps order, so nothing comes to overlap.</summary>
internal static class Rounding
{
    public static Bound<T> Rounded<T>(this Bound<Rational> exact, Problem<T> problem)
        where T : struct, IScalar<T> =>
        LowerBound.Of(problem) with
        {
            Makespan = Nearest<T>(exact.Makespan),
            Bottleneck = exact.Bottleneck,
            CriticalJobs = exact.CriticalJobs,
            CriticalMachines = exact.CriticalMachines,
        };

    public static List<Piece<T>> Rounded<T>(this IEnumerable<Piece<Rational>> pieces, T[] work)
        where T : struct, IScalar<T>
    {
        List<Piece<T>> rounded = [];
        foreach (var parts in pieces.GroupBy(piece => piece.Job))
        {
            AddJob(rounded, parts, work[parts.Key]);
        }

        return rounded;
    }

    /// <summary>A part too short for doubles to show is left out, as far as the job can spare its work.</summary>
    private static void AddJob<T>(List<Piece<T>> rounded, IEnumerable<Piece<Rational>> parts, T work)
        where T : struct, IScalar<T>
    {
        T spare = work.Margin(Tolerance.Snap);
        T leftOut = Scalar<T>.Zero;
        int first = rounded.Count;
        foreach (var (job, machine, start, end, amount) in parts.OrderBy(piece => piece.Start))
        {
            var piece = new Piece<T>(job, machine, Nearest<T>(start), Nearest<T>(end), Nearest<T>(amount));
            if (piece.Start.Is(piece.End) && leftOut + piece.Work < spare)
            {
                leftOut += piece.Work;
            }
            else
            {
                AddPart(rounded, first, piece);
            }
        }
    }

    /// <summary>Parts of no length may lie between two that now touch, and those two are still one.</summary>
    private static void AddPart<T>(List<Piece<T>> rounded, int first, Piece<T> piece)
        where T : struct, IScalar<T>
    {
        for (int index = rounded.Count - 1; index >= first && rounded[index].End.Is(piece.Start); index--)
        {
            if (rounded[index].Machine == piece.Machine)
            {
                rounded[index] = rounded[index] with { End = piece.End, Work = rounded[index].Work + piece.Work };
                return;
            }
        }

        rounded.Add(piece);
    }

    private static T Nearest<T>(Rational value)
        where T : struct, IScalar<T> => Scalar<T>.Zero.FromDouble(value.ToDouble());
}
