using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>
/// The least makespan when there are no time windows.
///
/// The j largest jobs can use at most j machines at once, so they need P(j)/S(j), their work over the
/// speed of the j fastest. All jobs together need P(n)/S(k), where k = min(n, m). The largest of these
/// terms is the bound, and <see cref="Lanes{T}"/> reaches it (Horvath, Lam and Sethi, 1977).
///
/// Cost: O(n log m) at worst, and one pass for most input, as only the m largest jobs are sorted.
/// </summary>
internal static class LowerBound
{
    /// <summary>Below this, doubles lose digits.</summary>
    private const double MinMakespan = 1e-300;

    public static Bound<T> Of<T>(Problem<T> problem)
        where T : struct, IScalar<T>
    {
        int[] largest = Largest(problem.Work, problem.Fastest.Length);
        var terms = Terms(problem, largest);
        if (terms.Length == 0)
        {
            return new Bound<T>(Scalar<T>.Zero, Bottleneck.TotalCapacity, [], [], largest, terms);
        }

        T makespan = InRange(terms.Select(term => term.Time).Aggregate(Scalar.Max));

        // Of equal terms the one with most jobs is named: only speeding up its machines can lower them all.
        int count = terms.Last(term => !makespan.Exceeds(term.Time)).Count;
        if (count == problem.Fastest.Length)
        {
            return new Bound<T>(makespan, Bottleneck.TotalCapacity, null, problem.Fastest, largest, terms);
        }

        int[] jobs = [.. largest.Take(count)];
        int[] machines = [.. problem.Fastest.Take(count)];
        return new Bound<T>(makespan, Bottleneck.LargestJobs, jobs, machines, largest, terms);
    }

    /// <summary>Refuses a makespan, of jobs that have work, that is too large or too small for a double.</summary>
    public static T InRange<T>(T makespan)
        where T : struct, IScalar<T>
    {
        if (makespan.ToDouble() < MinMakespan)
        {
            throw new OutOfRangeException(Magnitude.Makespan);
        }

        return Problem<T>.InRange(makespan, Magnitude.Makespan);
    }

    private static Term<T>[] Terms<T>(Problem<T> problem, int[] largest)
        where T : struct, IScalar<T>
    {
        var terms = new Term<T>[largest.Length];
        Sum<T> work = default;
        Sum<T> speed = default;
        for (int index = 0; index < terms.Length; index++)
        {
            work.Add(problem.Work[largest[index]]);
            speed.Add(problem.Speed[problem.Fastest[index]]);
            terms[index] = new Term<T>(index + 1, work.Value, speed.Value);
        }

        if (terms.Length > 0)
        {
            terms[^1] = terms[^1] with { Work = problem.TotalWork };
        }

        return terms;
    }

    /// <summary>Up to that many jobs that have work, largest first, and equal ones in input order.</summary>
    public static int[] Largest<T>(T[] work, int count)
        where T : struct, IScalar<T>
    {
        // Rising input would pass every job through the heap, so it is read from its larger end.
        bool backwards = work.Length > 0 && work[0] < work[^1];
        var kept = new Heap<Candidate<T>>(count);
        T min = Scalar<T>.Zero;
        for (int step = 0; step < work.Length; step++)
        {
            int job = backwards ? work.Length - 1 - step : step;
            if (work[job] < min || !work[job].IsPositive)
            {
                continue;
            }

            var candidate = new Candidate<T>(work[job], job);
            if (kept.Count < count)
            {
                kept.Push(candidate);
                continue;
            }

            if (candidate.CompareTo(kept.Top) > 0)
            {
                kept.ReplaceTop(candidate);
            }

            min = kept.Top.Work;
        }

        int[] largest = new int[kept.Count];
        while (kept.Count > 0)
        {
            largest[kept.Count - 1] = kept.Pop().Job;
        }

        return largest;
    }

    private readonly record struct Candidate<T>(T Work, int Job) : IComparable<Candidate<T>>
        where T : struct, IScalar<T>
    {
        public int CompareTo(Candidate<T> other)
        {
            if (Work < other.Work)
            {
                return -1;
            }

            if (other.Work < Work)
            {
                return 1;
            }

            return other.Job - Job;
        }
    }
}
