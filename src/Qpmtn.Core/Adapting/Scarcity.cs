namespace Qpmtn.Core.Adapting;

/// <summary>
/// Weighs groups of jobs by how scarce their hosts are, so that a host prefers the work that others cannot do.
///
/// This is iterative proportional fitting. Each group spreads its work over its hosts in proportion to what they
/// offer, and a host that gets more than its part then offers less. A group's weight is the inverse of all that it is
/// offered. Each pass costs one step for each host of each group.
/// </summary>
internal static class Scarcity
{
    private const int Passes = 12;

    /// <summary>The most that one pass changes an offer by, which keeps the weights within range.</summary>
    private const double MaxStep = 10;

    /// <summary>Sets the weights, and gives the time that the busiest host would need.</summary>
    /// <param name="groups">The groups.</param>
    /// <param name="capacity">Each host's speed over all its slots, or 0 if it cannot work now.</param>
    public static double Weigh(List<JobGroup> groups, double[] capacity)
    {
        double total = capacity.Sum();
        double[] offers = Array.ConvertAll(capacity, speed => speed / total);
        double[] times = new double[capacity.Length];
        for (int pass = 0; pass < (groups.Count > 1 ? Passes : 1); pass++)
        {
            Array.Clear(times, 0, times.Length);
            groups.ForEach(group => Spread(group, offers, capacity, times));
            double longest = times.Max();
            for (int host = 0; host < offers.Length; host++)
            {
                offers[host] *= times[host] > 0 ? Math.Min(longest / times[host], MaxStep) : 1;
            }
        }

        return times.Max();
    }

    private static void Spread(JobGroup group, double[] offers, double[] capacity, double[] times)
    {
        double offered = 0;
        foreach (var host in group.Hosts)
        {
            offered += offers[host.Index];
        }

        group.Weight = offered > 0 ? 1 / offered : 1;
        foreach (var host in group.Hosts)
        {
            int index = host.Index;
            times[index] += capacity[index] > 0 ? group.Work * (offers[index] * group.Weight) / capacity[index] : 0;
        }
    }
}
