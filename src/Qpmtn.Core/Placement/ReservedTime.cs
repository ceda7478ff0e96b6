using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>Places jobs in machine time that has been reserved for them together.</summary>
/// <param name="problem">The problem.</param>
/// <param name="jobs">The jobs, the largest last: it can best bear the rounding that the others leave.</param>
/// <param name="totalWork">The work of them all.</param>
internal sealed class ReservedTime<T>(Problem<T> problem, (int Job, T Work)[] jobs, T totalWork)
    where T : struct, IScalar<T>
{
    /// <summary>
    /// Adds the jobs' pieces to a list, or adds none if rounding leaves one short. The reserved pieces have a row in
    /// place of a job. No row has two machines at one moment, and the jobs fit in the rows.
    /// </summary>
    public bool TryPlace(IEnumerable<Piece<T>> reserved, List<Piece<T>> pieces, CancellationToken stop)
    {
        var inOrder = reserved.Where(piece => piece.Start < piece.End).ToList().SortedBy(piece => piece.Start);

        // A lane for each machine cuts the fewest jobs, and serves unless some are large. One for each row always does.
        return TryPlaceOn(inOrder.GroupBy(piece => piece.Machine), pieces, stop)
            || TryPlaceOn(inOrder.GroupBy(piece => piece.Job), pieces, stop);
    }

    private bool TryPlaceOn(IEnumerable<IEnumerable<Piece<T>>> byLane, List<Piece<T>> pieces, CancellationToken stop)
    {
        int before = pieces.Count;
        var lanes = new Lanes<T>(problem.Speed, pieces);
        var largestFirst = byLane.Select(own => LaneOf(own, lanes)).OrderByDescending(lane => lane.Capacity).ToList();
        largestFirst.ForEach(lanes.Add);

        T share = ShareThatFits(Sum<T>.Of(largestFirst.Select(lane => lane.Capacity)));
        foreach (var (job, work) in jobs)
        {
            stop.ThrowIfCancellationRequested();
            if (!lanes.Place(job, work * share, Margin(job)).IsZero)
            {
                pieces.RemoveRange(before, pieces.Count - before);
                return false;
            }
        }

        return true;
    }

    private Lane<T> LaneOf(IEnumerable<Piece<T>> inOrder, Lanes<T> lanes)
    {
        var lane = lanes.NewLane();
        foreach (var piece in inOrder)
        {
            lane.Append(piece.Machine, problem.Speed[piece.Machine], piece.Start, piece.End);
        }

        return lane;
    }

    /// <summary>
    /// The share of its work that each job asks for. What rounding takes from a million jobs is too much for
    /// the last of them alone, and then all bear it.
    /// </summary>
    private T ShareThatFits(T capacity)
    {
        if (totalWork - capacity <= Margin(jobs[^1].Job) / 2)
        {
            return Scalar<T>.Of(1);
        }

        return capacity / totalWork;
    }

    private T Margin(int job) => problem.Work[job].Margin(Tolerance.Snap);
}
