using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>
/// The smaller jobs of one window, which are solved as c equal stand-ins while the m - c largest stay apart.
///
/// The stand-ins have the jobs' total work, and no job is larger than a stand-in. So the jobs fit in the time
/// that the stand-ins are given. And no job that stays apart is smaller than one, so a most overloaded set
/// holds all stand-ins or none. With them it holds m of the window, which can use every machine, just as
/// all the window's jobs can. So the stand-ins fit exactly when the jobs do.
/// </summary>
internal sealed class Pool<T>(Problem<T> problem, Demand<T> standIns, List<Demand<T>> members)
    where T : struct, IScalar<T>
{
    /// <summary>The stand-ins as one demand. They are numbered on from its job number.</summary>
    public Demand<T> StandIns => standIns;

    /// <summary>The jobs, the largest last: it can best bear the rounding that the others leave.</summary>
    public List<Demand<T>> Members => members;

    /// <summary>
    /// Pools as many as it can of a window's jobs, which outnumber the machines. The rest stay apart.
    /// </summary>
    public static Pool<T> Of(Problem<T> problem, List<Demand<T>> jobs, int firstStandIn, List<Demand<T>> apart)
    {
        int[] largest = LowerBound.Largest([.. jobs.Select(job => job.Work)], problem.Fastest.Length);
        bool[] isLarge = new bool[jobs.Count];
        Array.ForEach(largest, index => isLarge[index] = true);

        var members = new List<Demand<T>>(jobs.Count);
        members.AddRange(jobs.Where((_, index) => !isLarge[index]));
        var work = new Sum<T>(Sum<T>.Of(members.Select(member => member.Work)));

        // Each large job that joins brings a stand-in with it. It may join while it is no larger than one.
        int width = 0;
        foreach (var job in Enumerable.Reverse(largest).Select(index => jobs[index]))
        {
            if (job.Work * width <= work.Value)
            {
                members.Add(job);
                work.Add(job.Work);
                width++;
            }
            else
            {
                apart.Add(job);
            }
        }

        return new Pool<T>(problem, jobs[0] with { Job = firstStandIn, Work = work.Value, Width = width }, members);
    }

    /// <summary>
    /// The jobs' pieces in the time that the stand-ins were given; null if rounding leaves one short.
    /// </summary>
    public List<Piece<T>>? TryPlace(List<Piece<T>> given, CancellationToken stop)
    {
        var inOrder = given.Where(piece => piece.Start < piece.End).ToList().SortedBy(piece => piece.Start);

        // A lane for each machine cuts the fewest jobs, and serves unless some are large. One for each stand-in
        // always serves.
        return TryPlace(inOrder.GroupBy(piece => piece.Machine), stop)
            ?? TryPlace(inOrder.GroupBy(piece => piece.Job), stop);
    }

    private List<Piece<T>>? TryPlace(IEnumerable<IEnumerable<Piece<T>>> byLane, CancellationToken stop)
    {
        var pieces = new List<Piece<T>>(members.Count + (members.Count / 8));
        var lanes = new Lanes<T>(problem.Speed, pieces);
        var largestFirst = byLane.Select(own => LaneOf(own, lanes)).OrderByDescending(lane => lane.Capacity).ToList();
        largestFirst.ForEach(lanes.Add);

        T share = ShareThatFits(Sum<T>.Of(largestFirst.Select(lane => lane.Capacity)));
        foreach (var member in members)
        {
            stop.ThrowIfCancellationRequested();
            if (!lanes.Place(member.Job, member.Work * share, Margin(member)).IsZero)
            {
                return null;
            }
        }

        return pieces;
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
        if (standIns.Work - capacity <= Margin(members[^1]) / 2)
        {
            return Scalar<T>.Of(1);
        }

        return capacity / standIns.Work;
    }

    private T Margin(Demand<T> member) => problem.Work[member.Job].Margin(Tolerance.Snap);
}
