namespace Qpmtn.Core.Adapting;

/// <summary>
/// Rates what a round would leave, by its least makespan: the greatest, over k, of the k largest jobs on the k fastest
/// machines, and of all work on all machines.
///
/// Two states with the same makespan can differ much once something goes wrong. So some weight goes to the makespan if
/// the fastest machine halves or dies, and to how little the largest jobs have to spare.
/// </summary>
internal sealed class RoundCost(double[] fastestFirst)
{
    private const double WeightOfHalving = 0.3;
    private const double WeightOfDeath = 0.2;
    private const double WeightOfLargest = 0.1;

    private readonly double[] _halved = [.. fastestFirst.Skip(1).Append(fastestFirst[0] / 2).OrderByDescending(s => s)];
    private readonly double[] _dead = [.. fastestFirst.Skip(1)];

    /// <param name="largest">The work left of the largest jobs, in any order. It is sorted in place.</param>
    /// <param name="total">The work left of all jobs.</param>
    public double Of(double[] largest, double total)
    {
        Array.Sort(largest);
        return LeastMakespan(largest, total, fastestFirst)
            + (WeightOfHalving * LeastMakespan(largest, total, _halved))
            + (WeightOfDeath * LeastMakespan(largest, total, _dead))
            + (WeightOfLargest * TimeForLargest(largest, fastestFirst));
    }

    private static double LeastMakespan(double[] smallestFirst, double total, double[] speeds) =>
        speeds.Length == 0 ? 0 : Math.Max(TimeForLargest(smallestFirst, speeds), total / speeds.Sum());

    private static double TimeForLargest(double[] smallestFirst, double[] speeds)
    {
        double work = 0;
        double speed = 0;
        double time = 0;
        for (int count = 1; count < speeds.Length && count <= smallestFirst.Length; count++)
        {
            work += smallestFirst[^count];
            speed += speeds[count - 1];
            time = Math.Max(time, work / speed);
        }

        return time;
    }
}
