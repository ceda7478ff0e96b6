using System.Text;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Formats.Plans;

namespace Qpmtn.Benchmarks;

/// <summary>The seeded problems, plans and files that are measured.</summary>
internal static class Inputs
{
    private const int WindowedMachines = 16;

    public static double[] Work(int count) => Draw(count, seed: 1, most: 1000);

    public static double[] Speeds(int count) => Draw(count, seed: 2, most: 10);

    public static Real[] Reals(IEnumerable<double> values) => [.. values.Select(value => new Real(value))];

    public static Problem<Real> Problem(double[] work, double[] speed) => new(Reals(work), Reals(speed));

    /// <summary>Each job has one of some sets, which hold about a third of the machines each.</summary>
    public static Problem<Real> Restricted(int jobs, int sets, int machines)
    {
        var random = new Random(5);
        int[] AnySet(int member) =>
            [.. Enumerable.Range(0, machines).Where(machine => machine == member % machines || random.Next(3) == 0)];

        int[][] allowed = [.. Enumerable.Range(0, sets).Select(AnySet)];
        int[] setOfJob = [.. Enumerable.Range(0, jobs).Select(_ => random.Next(sets))];
        return new(Reals(Work(jobs)), Reals(Speeds(machines))) { Allowed = new AllowedMachines(allowed, setOfJob) };
    }

    /// <summary>Work arrives as fast as the machines can do it, which is the hardest load.</summary>
    public static Problem<Real> Windowed(int jobs, int downtime = 0, bool releases = false, bool deadlines = false)
    {
        double[] work = Work(jobs);
        double[] speed = Speeds(WindowedMachines);
        var random = new Random(3);
        double span = work.Sum() / speed.Sum();
        double longest = work.Max() / speed.Average();

        Real? DeadlineAfter(double release) => new Real(release + (2 * longest) + (random.NextDouble() * span * 1.2));

        Window<Real> Outage(double start) =>
            new(random.Next(WindowedMachines), new Real(start), new Real(start + (span / 500)));

        double[] release = [.. work.Select(_ => releases ? random.NextDouble() * span : 0)];
        Real?[] deadline = [.. release.Select(time => deadlines ? DeadlineAfter(time) : null)];
        var outages = Enumerable.Range(0, downtime).Select(_ => Outage(random.NextDouble() * span));
        return new Problem<Real>(Reals(work), Reals(speed), Reals(release), deadline, [.. outages]);
    }

    /// <summary>Many jobs that share a few overlapping windows, each with a release time and a deadline.</summary>
    public static Problem<Real> InSharedWindows(int jobs, int windows)
    {
        double[] work = Work(jobs);
        double[] speed = Speeds(WindowedMachines);
        var random = new Random(4);
        double span = work.Sum() / speed.Sum();
        double[] opens = [.. Enumerable.Range(0, windows).Select(_ => random.NextDouble() * span)];
        double[] closes = [.. opens.Select(open => open + (span * (0.3 + random.NextDouble())))];
        int[] windowOf = [.. work.Select(_ => random.Next(windows))];

        var release = Reals(windowOf.Select(window => opens[window]));
        Real?[] deadline = [.. windowOf.Select(window => (Real?)new Real(closes[window]))];
        return new Problem<Real>(Reals(work), Reals(speed), release, deadline, []);
    }

    public static Plan Planned(int count)
    {
        var plan = new Plan();
        foreach (var segment in Planner.Schedule(Problem(Work(count), Speeds(100)), default, default).Segments)
        {
            var (job, machine) = ($"J{segment.Job}", $"M{segment.Machine}");
            plan.Add(job, machine, segment.Start, segment.End, segment.Work, segment.Offset);
        }

        return plan.Renumbered(
            [.. Enumerable.Range(0, count).Select(job => $"J{job}")],
            [.. Enumerable.Range(0, 100).Select(machine => $"M{machine}")]
        );
    }

    public static byte[] Csv(int count)
    {
        var rows = Work(count).Select((work, job) => $"job{job},{work:F2}\n");
        return Encoding.UTF8.GetBytes("Name,Work\n" + string.Concat(rows));
    }

    private static double[] Draw(int count, int seed, double most)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => 1 + (random.NextDouble() * (most - 1)))];
    }
}
