using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Planning;
using Qpmtn.Core.Solvers.TimeWindows;

namespace Qpmtn.Core.Solvers.WholeUnits;

/// <summary>
/// A schedule that cuts jobs only after whole units. A heuristic.
///
/// Take the optimal schedule, move each cut to the nearest whole unit, and replay the parts in their old
/// order, each as early as its machine and its job allow. No cut moves by more than half a unit, so the
/// end moves little. What downtime crowds out is list-scheduled afterwards. The result must beat
/// the schedule of whole jobs and, with windows, a list schedule that pauses over downtime.
/// </summary>
internal static class Granular
{
    public static Attempt<T> Solve<T>(Problem<T> problem, Bound<T> bound, T unit, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var best = WholeJobs.Solve(problem, bound.Makespan, stop);
        if (best.Meets(bound.Makespan))
        {
            return best;
        }

        best = Attempt<T>.Better(best, Replay(problem, Optimal.Solve(problem, bound, stop), unit, stop));
        if (problem.HasWindows)
        {
            best = Attempt<T>.Better(
                best,
                new ListSchedule<T>(problem, new Pausing<T>(unit), stop).Best(problem.Demands())
            );
        }

        // The optimal schedule runs right up to deadlines, so one planned for earlier deadlines may round better.
        T fastest = problem.Speed[problem.Fastest[0]],
            slowest = problem.Speed[problem.Fastest[^1]];
        T[] speeds =
            problem.Deadline is null ? []
            : fastest.Is(slowest) ? [fastest]
            : [fastest, slowest];
        foreach (T speed in speeds)
        {
            T lead = unit / speed;
            best = best.Meets(bound.Makespan) ? best : Hurried(best, problem, lead, unit, stop);
            foreach (T other in new[] { lead / 2, lead * 2, lead * 4 })
            {
                best = best.Failed is null ? best : Hurried(best, problem, other, unit, stop);
            }
        }

        return best;
    }

    /// <summary>The better of an attempt and of one planned with every deadline earlier by the lead.</summary>
    private static Attempt<T> Hurried<T>(Attempt<T> best, Problem<T> problem, T lead, T unit, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var hurried = problem.WithDeadlinesMoved(-lead);
        try
        {
            return Attempt<T>.Better(
                best,
                Replay(problem, Optimal.Solve(hurried, WindowBound.Of(hurried, stop), stop), unit, stop)
            );
        }
        catch (NoScheduleException)
        {
            return best;
        }
    }

    private static Attempt<T> Replay<T>(Problem<T> problem, List<Piece<T>> optimal, T unit, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        var pausing = new Pausing<T>(unit);
        var upTimes = problem.Fastest.ToDictionary(
            machine => machine,
            machine => new Lazy<(T Start, T? End)[]>(() => [.. problem.Timeline.UpTimes(machine)])
        );
        var machineFree = new T[problem.Speed.Length];
        var jobs = new (T Planned, T Done, T Free, int PartsLeft)[problem.Work.Length];
        optimal.ForEach(piece => jobs[piece.Job].PartsLeft++);

        List<Piece<T>> pieces = [];
        foreach (var piece in optimal.InOrder())
        {
            stop.ThrowIfCancellationRequested();
            ref var job = ref jobs[piece.Job];
            T work = problem.Work[piece.Job],
                speed = problem.Speed[piece.Machine];
            job.Planned += piece.Work;
            T target = pausing.Within(job.Planned + (unit / 2));
            target = --job.PartsLeft > 0 && work.Exceeds(target) ? target : work;

            var spells = upTimes[piece.Machine].Value;
            var (opens, closes) = spells[
                Math.Max(Search.First(spells.Length, index => spells[index].Start > piece.Start) - 1, 0)
            ];
            T start = new[] { opens, machineFree[piece.Machine], job.Free, problem.ReleaseOf(piece.Job) }.Max();
            if (closes is { } edge && job.Done + ((edge - start) * speed) is var room && target.Exceeds(room))
            {
                target = pausing.Within(room);
            }

            if (target > job.Done && start <= (closes ?? start))
            {
                T end = start + ((target - job.Done) / speed);
                pieces.Add(
                    new Piece<T>(piece.Job, piece.Machine, start, Scalar.Min(end, closes ?? end), target - job.Done)
                );
                (job.Done, job.Free, machineFree[piece.Machine]) = (target, pieces[^1].End, pieces[^1].End);
            }
        }

        Demand<T>[] crowdedOut =
        [
            .. problem
                .Demands()
                .Where(demand => jobs[demand.Job].Done < demand.Work)
                .Select(demand =>
                    demand with
                    {
                        Work = demand.Work - jobs[demand.Job].Done,
                        Release = Scalar.Max(demand.Release, jobs[demand.Job].Free),
                    }
                ),
        ];
        var rest = new ListSchedule<T>(problem, pausing, stop, machineFree).Best(crowdedOut);
        var attempt = Attempt<T>.Of(problem, pieces.Concat(rest.Pieces).Joined());
        attempt.Unplaced = rest.Unplaced;
        return attempt;
    }
}
