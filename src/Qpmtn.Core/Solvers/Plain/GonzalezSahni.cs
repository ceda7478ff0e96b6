using System.Diagnostics;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.Plain;

/// <summary>
/// An optimal schedule for jobs with no times of their own, given the least makespan.
///
/// Each machine is a lane from 0 to the makespan, less its downtime, and jobs are placed in input order.
/// Where downtime leaves no machine long enough for the largest jobs, lane k is instead the k-th fastest
/// machine that is up at each moment, which always suffices but cuts more jobs.
///
/// Cost: O(n + m log m) for most input. Gonzalez and Sahni, Journal of the ACM 25(1), 1978.
/// </summary>
internal static class GonzalezSahni
{
    public static List<Piece<T>> Solve<T>(Problem<T> problem, Bound<T> bound, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        T[] work = problem.Work;
        var pieces = new List<Piece<T>>(work.Length + (2 * bound.Terms.Length) + (2 * problem.Downtime.Count));
        var lanes = new Lanes<T>(problem.Speed, pieces);
        if (problem.Downtime.Count > 0 && MachineLanes(problem, bound, lanes.NewLane) is { } own)
        {
            own.ForEach(lanes.Add);
        }
        else
        {
            foreach (var stretch in problem.Timeline.Between(Scalar<T>.Zero, bound.Makespan))
            {
                lanes.Extend(stretch, bound.Terms.Length);
            }
        }

        for (int job = 0; job < work.Length; job++)
        {
            stop.ThrowIfCancellationRequested();
            if (!work[job].IsPositive)
            {
                continue;
            }

            T missing = lanes.Place(job, work[job], work[job].Margin(Tolerance.Snap));
            Debug.Assert(!Scalar<T>.IsExact || missing.IsZero, "The jobs that are left always fit in the lanes.");
            if (!missing.IsZero)
            {
                Overrun(problem, bound.Makespan, pieces, job, missing);
            }
        }

        return pieces;
    }

    /// <summary>A lane for each machine, largest first; null if the jobs would not fit in these.</summary>
    private static List<Lane<T>>? MachineLanes<T>(Problem<T> problem, Bound<T> bound, Func<Lane<T>> newLane)
        where T : struct, IScalar<T>
    {
        var byMachine = new Lane<T>?[problem.Speed.Length];
        foreach (var (start, end, up) in problem.Timeline.Between(Scalar<T>.Zero, bound.Makespan))
        {
            foreach (int machine in up)
            {
                var lane = byMachine[machine] ??= newLane();
                lane.Append(machine, problem.Speed[machine], start, end);
            }
        }

        List<Lane<T>> lanes =
        [
            .. byMachine.OfType<Lane<T>>().OrderByDescending(lane => lane.Capacity).Take(bound.Terms.Length),
        ];
        Sum<T> capacity = default;
        for (int index = 0; index < bound.Terms.Length; index++)
        {
            if (index < lanes.Count)
            {
                capacity.Add(lanes[index].Capacity);
            }

            if (bound.Terms[index].Work.Exceeds(capacity.Value))
            {
                return null;
            }
        }

        return lanes;
    }

    /// <summary>
    /// Rounding over a million jobs can leave the last small ones slightly short. They run on past the
    /// makespan, behind the last piece, while that stays well inside the promised tolerance.
    /// </summary>
    private static void Overrun<T>(Problem<T> problem, T makespan, List<Piece<T>> pieces, int job, T missing)
        where T : struct, IScalar<T>
    {
        if (!missing.IsPositive || pieces is not [.., var last] || last.End < makespan)
        {
            throw new PrecisionException();
        }

        T end = last.End + (missing / problem.Speed[last.Machine]);
        bool isLate = end > makespan + makespan.Margin(Tolerance.Snap);
        if (isLate || problem.Timeline.Between(makespan, end).Any(stretch => !stretch.Up.Contains(last.Machine)))
        {
            throw new PrecisionException();
        }

        pieces.Continue(new Piece<T>(job, last.Machine, last.End, end, missing));
    }
}
