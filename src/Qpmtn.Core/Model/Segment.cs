using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Model;

/// <summary>
/// A piece as users get it: numbered among its job's parts, and in doubles whatever it was solved in.
/// </summary>
internal readonly record struct Segment(
    int Job,
    int Machine,
    double Start,
    double End,
    double Duration,
    double Work,
    double Offset,
    int Part,
    int PartCount,
    ExactValues? Exact
);

internal sealed record ExactValues(Rational Start, Rational End, Rational Work);

/// <summary>
/// A finished schedule. Its segments come by start and then by machine, and may be made as they are read.
/// </summary>
internal sealed record Schedule(IEnumerable<Segment> Segments, long Count, double Makespan);

/// <summary>
/// Numbers the pieces of a schedule, given in time order, and makes each job's parts sum to its work.
/// </summary>
internal sealed class Numbering<T>(T[] work, int[] partCounts)
    where T : struct, IScalar<T>
{
    private readonly Dictionary<int, (int Parts, T Work)> _begun = [];

    public Segment Next(in Piece<T> piece)
    {
        int job = piece.Job;
        int count = partCounts[job];
        (int Parts, T Work) before = default;
        T amount = work[job];
        if (count > 1)
        {
            _begun.TryGetValue(job, out before);
            T left = Scalar.Max(amount - before.Work, Scalar<T>.Zero);
            bool isLast = before.Parts + 1 == count;
            amount = isLast ? left : Scalar.Min(piece.Work, left);
            _begun[job] = (before.Parts + 1, before.Work + amount);
        }

        ExactValues? exact = null;
        if (amount.IsExact)
        {
            exact = new ExactValues(piece.Start.ToRational(), piece.End.ToRational(), amount.ToRational());
        }

        return new Segment(
            job,
            piece.Machine,
            piece.Start.ToDouble(),
            piece.End.ToDouble(),
            (piece.End - piece.Start).ToDouble(),
            amount.ToDouble(),
            before.Work.ToDouble(),
            before.Parts + 1,
            count,
            exact
        );
    }
}
