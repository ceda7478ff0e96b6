using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>What a heuristic came up with. It may be late, or lack a job.</summary>
internal sealed class Attempt<T>
    where T : struct, IScalar<T>
{
    private T _makespan;
    private T _lateness;
    private int? _late;

    public List<Piece<T>> Pieces { get; } = [];

    /// <summary>A job for which there was no room.</summary>
    public int? Unplaced { get; set; }

    /// <summary>A job that makes this no valid schedule.</summary>
    public int? Failed => Unplaced ?? _late;

    /// <summary>The one that is complete, then less late, then ends sooner, then has fewer pieces; else the first.</summary>
    public static Attempt<T> Better(Attempt<T> first, Attempt<T> second)
    {
        bool wins =
            (first.Unplaced is null) != (second.Unplaced is null) ? second.Unplaced is null
            : first.Unplaced is not null && first.Pieces.Count != second.Pieces.Count
                ? second.Pieces.Count > first.Pieces.Count
            : !first._lateness.Is(second._lateness) ? second._lateness < first._lateness
            : first._makespan.Exceeds(second._makespan)
                || (second._makespan <= first._makespan && second.Pieces.Count < first.Pieces.Count);
        return wins ? second : first;
    }

    public static Attempt<T> Of(Problem<T> problem, IEnumerable<Piece<T>> pieces)
    {
        var attempt = new Attempt<T>();
        foreach (var piece in pieces)
        {
            attempt.Add(problem, piece);
        }

        return attempt;
    }

    public bool Meets(T makespan) => Failed is null && _makespan <= makespan + makespan.Margin(Tolerance.Snap);

    public void Add(Problem<T> problem, Piece<T> piece)
    {
        if (problem.DeadlineOf(piece.Job) is { } deadline && piece.End > deadline)
        {
            if (
                piece.Start <= deadline
                && (piece.End - deadline) * problem.Speed[piece.Machine]
                    <= problem.Work[piece.Job].Margin(Tolerance.Snap)
            )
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
        _makespan = Scalar.Max(_makespan, Problem<T>.InRange(piece.End, Magnitude.Makespan));
    }
}
