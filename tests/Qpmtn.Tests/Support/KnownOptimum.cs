namespace Qpmtn.Tests.Support;

/// <summary>A problem of whole jobs, with the least makespan that it allows.</summary>
internal sealed record KnownOptimum(double[] Work, double[] Speed, double Optimum)
{
    /// <summary>
    /// 2 to 16 machines of speeds 1 to 10. What each can do by a common time is cut at random into 2 to 8 whole jobs,
    /// so the best plan leaves no machine idle.
    /// </summary>
    public static KnownOptimum Packed(int seed)
    {
        var random = new Random(seed);
        double[] speed = [.. Enumerable.Range(0, random.Next(2, 17)).Select(_ => (double)random.Next(1, 11))];
        int makespan = random.Next(50, 2000);
        int mostJobs = random.Next(2, 9);
        double[] work = [.. speed.SelectMany(each => Cut((int)each * makespan, random.Next(2, mostJobs + 1), random))];
        random.Shuffle(work);
        return new KnownOptimum(work, speed, makespan);
    }

    private static IEnumerable<double> Cut(int total, int parts, Random random)
    {
        var cuts = Enumerable.Range(1, parts - 1).Select(_ => random.Next(1, total));
        int[] edges = [0, .. cuts.Distinct().Order(), total];
        return edges.Zip(edges.Skip(1), (start, end) => (double)(end - start));
    }
}
