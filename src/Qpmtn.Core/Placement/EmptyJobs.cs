using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>Gives each job without work one piece of no length, since an empty file still needs copying.</summary>
internal static class EmptyJobs
{
    public static List<Piece<T>> WithEmptyJobs<T>(this List<Piece<T>> pieces, Problem<T> problem)
        where T : struct, IScalar<T>
    {
        Func<int, (int Machine, T Time)>? find = null;
        for (int job = 0; job < problem.Work.Length; job++)
        {
            if (!problem.Work[job].IsPositive)
            {
                var (machine, time) = problem.HasWindows
                    ? (find ??= new Openings<T>(problem, pieces).Find)(job)
                    : (problem.Fastest[0], Scalar<T>.Zero);
                pieces.Add(new Piece<T>(job, machine, time, time, Scalar<T>.Zero));
            }
        }

        return pieces;
    }

    /// <summary>
    /// The first moment after a job's release at which a machine is up and between pieces. A job with no
    /// length takes no machine time, so where that moment is too late, its release time will do.
    /// </summary>
    private sealed class Openings<T>(Problem<T> problem, List<Piece<T>> pieces)
        where T : struct, IScalar<T>
    {
        private readonly T _makespan = (problem.Release ?? []).Aggregate(pieces.Makespan(), Scalar.Max);
        private readonly Dictionary<int, Piece<T>[]> _busy = pieces
            .InOrder()
            .GroupBy(piece => piece.Machine)
            .ToDictionary(group => group.Key, group => group.ToArray());

        public (int Machine, T Time) Find(int job)
        {
            T release = problem.ReleaseOf(job);
            T due = Scalar.Min(problem.DeadlineOf(job) ?? _makespan, _makespan);
            var stretch = problem.Timeline.Between(release, due).FirstOrDefault(stretch => stretch.Up.Length > 0);
            if (stretch.Up is null)
            {
                return (problem.Timeline.UpAt(release).DefaultIfEmpty(problem.Fastest[0]).First(), release);
            }

            var (machine, time) = stretch
                .Up.Select(machine => (machine, Time: FreeAt(machine, stretch.Start)))
                .OrderBy(choice => choice.Time)
                .First();
            return (machine, time <= due ? time : stretch.Start);
        }

        private T FreeAt(int machine, T time)
        {
            var busy = _busy.TryGetValue(machine, out var own) ? own : [];
            int index = Search.First(busy.Length, index => busy[index].End > time);
            return index < busy.Length && busy[index].Start < time ? busy[index].End : time;
        }
    }
}
