using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>What a heuristic came up with. It may be late, or lack a job.</summary>
internal sealed class Attempt<T>
    where T : struct, IScalar<T>
{
    private T _lateness;
    private int? _late;

    public List<Piece<T>> Pieces { get; } = [];

    public T Makespan { get; private set; }

    /// <summary>A job for which there was no room.</summary>
    public int? Unplaced { get; set; }

    /// <summary>A job that makes this no valid schedule.</summary>
    public int? Failed => Unplaced ?? _late;

    /// <summary>The second if it beats the first, and else the first.</summary>
    public static Attempt<T> Better(Attempt<T> first, Attempt<T> second) => second.Beats(first) ? second : first;

    public static Attempt<T> Of(Problem<T> problem, IEnumerable<Piece<T>> pieces)
    {
        var attempt = new Attempt<T>();
        foreach (var piece in pieces)
        {
            attempt.Add(problem, piece);
        }

        return attempt;
    }

    /// <summary>The better one is complete, then less late, then ends sooner, then has fewer pieces.</summary>
    public bool Beats(Attempt<T> other)
    {
        bool complete = Unplaced is null;
        if (complete != (other.Unplaced is null))
        {
            return complete;
        }

        if (!complete && Pieces.Count != other.Pieces.Count)
        {
            return Pieces.Count > other.Pieces.Count;
        }

        if (!_lateness.Is(other._lateness))
        {
            return _lateness < other._lateness;
        }

        if (other.Makespan.Exceeds(Makespan))
        {
            return true;
        }

        return Makespan <= other.Makespan && Pieces.Count < other.Pieces.Count;
    }

    public bool Meets(T makespan) => Failed is null && Makespan <= makespan + makespan.Margin(Tolerance.Snap);

    /// <summary>The pieces, or a refusal that took account of the time up to the reach.</summary>
    public List<Piece<T>> ValidPieces(T reach)
    {
        if (Failed is { } job)
        {
            throw new NoPlanFoundException(job, reach.ToDouble());
        }

        return Pieces;
    }

    public void Add(Problem<T> problem, Piece<T> piece)
    {
        if (problem.DeadlineOf(piece.Job) is { } deadline && piece.End > deadline)
        {
            if (IsLateOnlyByRounding(problem, piece, deadline))
            {
                piece = piece with { End = deadline };
            }
            else
            {
                _late ??= piece.Job;
                _lateness += piece.End - deadline;
            }
        }

        Pieces.Add(piece);
        Makespan = Scalar.Max(Makespan, Problem<T>.InRange(piece.End, Magnitude.Makespan));
    }

    private static bool IsLateOnlyByRounding(Problem<T> problem, Piece<T> piece, T deadline)
    {
        if (piece.Start > deadline)
        {
            return false;
        }

        T lateness = piece.End - deadline;
        T work = problem.Work[piece.Job];
        if (!work.IsPositive)
        {
            return lateness <= deadline.Margin(Tolerance.Saved / 2);
        }

        return lateness * problem.Speed[piece.Machine] <= work.Margin(Tolerance.Snap);
    }
}
