using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Planning;

/// <summary>Turns an exact schedule into doubles. Rounding keeps order, so nothing comes to overlap.</summary>
internal static class Rounding
{
    public static List<Piece<Real>> Rounded<T>(this IEnumerable<Piece<T>> pieces, Real[] work)
        where T : struct, IScalar<T>
    {
        List<Piece<Real>> rounded = [];
        foreach (var parts in pieces.GroupBy(piece => piece.Job))
        {
            // A part too short for doubles to show is left out, as far as the job can spare its work.
            double spare = work[parts.Key].ToDouble() * Tolerance.Snap,
                leftOut = 0;
            int first = rounded.Count;
            foreach (var (job, machine, start, end, amount) in parts.OrderBy(piece => piece.Start))
            {
                var piece = new Piece<Real>(
                    job,
                    machine,
                    new(start.ToDouble()),
                    new(end.ToDouble()),
                    new(amount.ToDouble())
                );
                if (piece.Start.Is(piece.End) && leftOut + piece.Work.ToDouble() < spare)
                {
                    leftOut += piece.Work.ToDouble();
                }
                else
                {
                    Add(rounded, first, piece);
                }
            }
        }

        return rounded;
    }

    /// <summary>Parts of no length may lie between two that now touch, and those two are still one.</summary>
    private static void Add(List<Piece<Real>> rounded, int first, Piece<Real> piece)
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
}
