using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>The sinks of <see cref="TierFlow{T}"/>: the tiers of every stretch, numbered in order of time.</summary>
internal sealed class Tiers<T>(Stretch<T>[] stretches, int[] firstTier, (T Each, T All)[] caps)
    where T : struct, IScalar<T>
{
    public Stretch<T>[] Stretches => stretches;

    /// <summary>What one job, and what all jobs together, may draw from each tier.</summary>
    public (T Each, T All)[] Caps => caps;

    public static Tiers<T> Of(Problem<T> problem, Demand<T>[] demands, T horizon, CancellationToken stop)
    {
        T[] times =
        [
            .. demands.SelectMany(demand => new[] { Scalar.Min(demand.Release, horizon), demand.Due(horizon) }),
        ];
        times = times.SortedBy(time => time);
        Stretch<T>[] stretches = [.. times.Zip(times.Skip(1), problem.Timeline.Between).SelectMany(parts => parts)];

        int width = problem.MachinesUsableBy(demands);
        List<(T Each, T All)> caps = [];
        int[] firstTier = new int[stretches.Length + 1];
        for (int index = 0; index < stretches.Length; index++)
        {
            stop.ThrowIfCancellationRequested();
            caps.AddRange(CapsIn(stretches[index], problem.Speed, width));
            firstTier[index + 1] = caps.Count;
            Limits.FlowArcs.Check((long)caps.Count * width);
        }

        return new Tiers<T>(stretches, firstTier, [.. caps]);
    }

    public RangeSource<T> SourceFor(Demand<T> demand, T horizon) =>
        new(demand.Work, FirstFrom(demand.Release), FirstFrom(demand.Due(horizon)), demand.Width);

    public IEnumerable<int> In(int stretch) =>
        Enumerable.Range(firstTier[stretch], firstTier[stretch + 1] - firstTier[stretch]);

    private static IEnumerable<(T Each, T All)> CapsIn(Stretch<T> stretch, T[] speed, int width)
    {
        int count = Math.Min(stretch.Up.Length, width);
        for (int k = 1; k <= count; k++)
        {
            T step = speed[stretch.Up[k - 1]];
            if (k < count)
            {
                step -= speed[stretch.Up[k]];
            }

            if (step.IsPositive)
            {
                T each = step * (stretch.End - stretch.Start);
                yield return (each, each * k);
            }
        }
    }

    /// <summary>The first tier of the first stretch that starts at or after a time.</summary>
    private int FirstFrom(T time) => firstTier[Search.First(stretches.Length, index => stretches[index].Start >= time)];
}
