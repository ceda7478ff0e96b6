using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>Gives each job without work one piece of no length, since an empty file still needs copying.</summary>
internal static class EmptyJobs
{
    public static List<Piece<T>> WithEmptyJobs<T>(this List<Piece<T>> pieces, Problem<T> problem)
        where T : struct, IScalar<T>
    {
        Openings<T>? openings = null;
        for (int job = 0; job < problem.Work.Length; job++)
        {
            if (problem.Work[job].IsPositive)
            {
                continue;
            }

            (int Machine, T Time) place = (FastestFor(problem, job), Scalar<T>.Zero);
            if (problem.HasWindows)
            {
                openings ??= new Openings<T>(problem, pieces);
                place = openings.Find(job);
            }

            pieces.Add(new Piece<T>(job, place.Machine, place.Time, place.Time, Scalar<T>.Zero));
        }

        return pieces;
    }

    private static int FastestFor<T>(Problem<T> problem, int job)
        where T : struct, IScalar<T> => problem.Fastest.First(machine => problem.Permits(job, machine));

    /// <summary>
    /// The first moment after a job's release at which an allowed machine is up and between pieces. A job with
    /// no length takes no machine time, so where that moment is too late, its release time will do.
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
            var stretch = problem.Timeline.Between(release, due).FirstOrDefault(stretch => stretch.Up.Any(IsAllowed));
            if (stretch.Up is null)
            {
                var up = problem.Timeline.UpAt(release).Where(IsAllowed);
                return (up.DefaultIfEmpty(FastestFor(problem, job)).First(), release);
            }

            var (machine, time) = stretch
                .Up.Where(IsAllowed)
                .Select(machine => (machine, Time: FreeAt(machine, stretch.Start)))
                .OrderBy(choice => choice.Time)
                .First();
            if (time > due)
            {
                return (machine, stretch.Start);
            }

            return (machine, time);

            bool IsAllowed(int machine) => problem.Permits(job, machine);
        }

        private T FreeAt(int machine, T time)
        {
            if (!_busy.TryGetValue(machine, out var busy))
            {
                return time;
            }

            int index = Search.First(busy.Length, index => busy[index].End > time);
            if (index < busy.Length && busy[index].Start < time)
            {
                return busy[index].End;
            }

            return time;
        }
    }
}
