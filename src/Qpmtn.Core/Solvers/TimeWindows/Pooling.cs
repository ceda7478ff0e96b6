using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>
/// Shrinks many jobs in few windows to at most m demands a window, which fit exactly when the jobs do.
/// A window with more jobs than there are machines gets a <see cref="Pool{T}"/>.
///
/// Cost: O(n log m).
/// </summary>
internal sealed class Pooling<T>
    where T : struct, IScalar<T>
{
    private readonly int _jobCount;

    // Stand-ins are numbered after the jobs. This is the pool of each.
    private readonly List<Pool<T>> _poolOf;

    private Pooling(int jobCount, Demand<T>[] demands, List<Pool<T>> poolOf, int windowCount)
    {
        _jobCount = jobCount;
        _poolOf = poolOf;
        Demands = demands;
        WindowCount = windowCount;
    }

    /// <summary>The jobs that stay apart, and then the pools.</summary>
    public Demand<T>[] Demands { get; }

    /// <summary>The number of distinct pairs of release time and deadline.</summary>
    public int WindowCount { get; }

    public static Pooling<T> Of(Problem<T> problem, Demand<T>[] demands)
    {
        var (windowOf, sizes) = NumberWindows(demands);
        List<Demand<T>> apart = [];
        var crowded = new List<Demand<T>>?[sizes.Count];
        for (int index = 0; index < demands.Length; index++)
        {
            int window = windowOf[index];
            var jobs = apart;
            if (sizes[window] > problem.Fastest.Length)
            {
                jobs = crowded[window] ??= new List<Demand<T>>(sizes[window]);
            }

            jobs.Add(demands[index]);
        }

        List<Demand<T>> pools = [];
        List<Pool<T>> poolOf = [];
        foreach (var jobs in crowded.OfType<List<Demand<T>>>())
        {
            var pool = Pool<T>.Of(problem, jobs, firstSurrogate: problem.Work.Length + poolOf.Count, apart);
            pools.Add(pool.Surrogates);
            poolOf.AddRange(Enumerable.Repeat(pool, pool.Surrogates.Width));
        }

        return new Pooling<T>(problem.Work.Length, [.. apart, .. pools], poolOf, sizes.Count);
    }

    /// <summary>The jobs behind some of the demands, in input order.</summary>
    public int[] JobsOf(Demand<T>[] demands)
    {
        List<int> jobs = [];
        foreach (var demand in demands)
        {
            if (PoolOf(demand.Job) is { } pool)
            {
                jobs.AddRange(pool.Members.Select(member => member.Job));
            }
            else
            {
                jobs.Add(demand.Job);
            }
        }

        jobs.Sort();
        return [.. jobs];
    }

    /// <summary>A schedule of the jobs from one of the demands; null if rounding leaves a job short.</summary>
    public List<Piece<T>>? TryUnpool(List<Piece<T>> pooled, CancellationToken stop)
    {
        var byPool = pooled.ToLookup(piece => PoolOf(piece.Job));
        List<Piece<T>> pieces = [.. byPool[null]];
        return _poolOf.Distinct().All(pool => pool.TryPlace(byPool[pool], pieces, stop)) ? pieces : null;
    }

    /// <summary>The number of each demand's window, and how many demands each window has.</summary>
    private static (int[] WindowOf, List<int> Sizes) NumberWindows(Demand<T>[] demands)
    {
        Dictionary<JobWindow<T>, int> numbers = [];
        int[] windowOf = new int[demands.Length];
        List<int> sizes = [];
        for (int index = 0; index < demands.Length; index++)
        {
            var window = new JobWindow<T>(demands[index].Release, demands[index].Deadline);
            if (!numbers.TryGetValue(window, out int number))
            {
                number = sizes.Count;
                numbers.Add(window, number);
                sizes.Add(0);
            }

            windowOf[index] = number;
            sizes[number]++;
        }

        return (windowOf, sizes);
    }

    private Pool<T>? PoolOf(int job) => job < _jobCount ? null : _poolOf[job - _jobCount];
}
