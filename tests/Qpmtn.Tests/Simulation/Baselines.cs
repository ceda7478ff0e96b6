using Qpmtn.Core.Adapting;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;

namespace Qpmtn.Tests.Simulation;

/// <summary>What a run is measured against.</summary>
internal static class Baselines
{
    /// <summary>
    /// The least makespan for one who knew every speed and change beforehand, and paid nothing for calls. For each k,
    /// the k largest jobs must fit on the k machines that are fastest at each moment, and all jobs on all machines.
    /// </summary>
    public static double Hindsight(IEnumerable<double> work, World world)
    {
        double[] sizes = [.. work.OrderDescending()];
        int most = Math.Min(sizes.Length, world.Machines.Length);
        return Enumerable
            .Range(1, most)
            .Max(count => TimeFor(sizes.Take(count < most ? count : sizes.Length).Sum(), count, world));
    }

    /// <summary>
    /// The optimal plan for the guessed speeds, run as it stands; infinity if one of its calls fails.
    /// </summary>
    public static double FixedPlan(Workload workload, World world)
    {
        var problem = new Problem<Real>(
            [.. workload.Jobs.Select(job => new Real(job.Work))],
            [.. workload.Machines.Select(machine => new Real(machine.Speed ?? 1))]
        );
        var random = new Random(world.Seed);
        double[] jobFree = new double[workload.Jobs.Count];
        double[] machineFree = new double[world.Machines.Length];
        foreach (var segment in Planner.Schedule(problem, default, CancellationToken.None).Segments)
        {
            double start = Math.Max(jobFree[segment.Job], machineFree[segment.Machine]);
            var fate = Call(world, segment.Job, segment.Machine, segment.Work, start, random);
            if (fate.Status != Status.Succeeded)
            {
                return double.PositiveInfinity;
            }

            jobFree[segment.Job] = fate.End;
            machineFree[segment.Machine] = fate.End;
        }

        return jobFree.Max();
    }

    /// <summary>
    /// A lower bound that counts one call for each job. No job works during its own call, and the least that all
    /// calls can take from the machines is the time of the slowest.
    /// </summary>
    public static double WithOneCallEach(IReadOnlyList<double> work, World world)
    {
        double cost = world.Machines.Min(machine => machine.CallCost);
        double bound = Hindsight(work, world) + cost;
        double[] speeds = [.. world.Machines.Select(machine => machine.Speed).Order()];
        for (int slowest = 0; slowest < speeds.Length && cost > 0; slowest++)
        {
            // Each second of calls is priced at this speed, and a slower machine may spend all its time on them.
            double price = speeds[slowest];
            double capacity = speeds.Sum(speed => Math.Max(speed, price));
            bound = Math.Max(bound, (work.Sum() + (price * cost * work.Count)) / capacity);
        }

        return bound;
    }

    /// <summary>The least makespan with free calls, where each job has its own machines (null for all).</summary>
    public static double Restricted(IReadOnlyList<double> work, IReadOnlyList<int[]> allowed, World world)
    {
        int[] all = [.. Enumerable.Range(0, world.Machines.Length)];
        string[] keys = [.. allowed.Select(set => string.Join(',', set ?? all))];
        string[] distinct = [.. keys.Distinct()];
        var problem = new Problem<Real>(
            [.. work.Select(each => new Real(each))],
            [.. world.Machines.Select(machine => new Real(machine.Speed))]
        )
        {
            Allowed = new AllowedMachines(
                [.. distinct.Select(key => allowed[Array.IndexOf(keys, key)] ?? all)],
                [.. keys.Select(key => Array.IndexOf(distinct, key))]
            ),
        };
        return Planner.Bound(problem, CancellationToken.None).Makespan.ToDouble();
    }

    /// <summary>
    /// Each free machine, the fastest by its guess first, takes the next chunk of the free job with the most work
    /// left. A machine leaves a job that failed on it to the others, until it has failed on all.
    /// </summary>
    /// <param name="workload">The jobs and the guesses.</param>
    /// <param name="world">The truth.</param>
    /// <param name="chunk">The work of a call; infinity for whole jobs.</param>
    public static double Queue(Workload workload, World world, double chunk = double.PositiveInfinity)
    {
        var random = new Random(world.Seed);
        int[] machines =
        [
            .. Enumerable.Range(0, world.Machines.Length).OrderByDescending(each => workload.Machines[each].Speed),
        ];
        var open = workload
            .Jobs.Select((load, index) => new QueuedJob(index, load, load.Allowed ?? machines).Reset())
            .ToList();
        double[] freeAt = new double[machines.Length];
        double now = 0;
        while (open.Count > 0)
        {
            foreach (int machine in machines.Where(each => freeAt[each] <= now))
            {
                var ready = open.Where(job => job.FreeAt <= now && job.Untried.Contains(machine));
                if (ready.MaxBy(job => job.Left) is not { } job)
                {
                    continue;
                }

                double work = Math.Min(chunk, job.Left);
                var slice = new Slice(job.Index, machine, job.Load.Work - job.Left, work, 1, job.Left - work);
                var fate = world.FateOf(slice, now, isFirst: freeAt[machine] == 0, timeout: null, random);
                freeAt[machine] = Math.Max(fate.End, Math.BitIncrement(now));
                job.Record(slice, fate, mayOverlap: workload.Unordered);
                open.RemoveAll(each => each.Left == 0);
            }

            now = freeAt.Where(time => time > now).Min();
        }

        return freeAt.Max();
    }

    private static Fate Call(World world, int job, int machine, double work, double start, Random random) =>
        world.FateOf(new Slice(job, machine, 0, work, 1, 0), start, isFirst: start == 0, timeout: null, random);

    private static double TimeFor(double work, int machines, World world)
    {
        double now = 0;
        foreach (
            double change in world.Machines.Select(machine => machine.ChangeAt).Append(double.PositiveInfinity).Order()
        )
        {
            double speed = world
                .Machines.Select(machine => machine.SpeedAt(now))
                .OrderDescending()
                .Take(machines)
                .Sum();
            if (now + (work / speed) <= change)
            {
                return now + (work / speed);
            }

            work -= (change - now) * speed;
            now = change;
        }

        return double.PositiveInfinity;
    }

    private sealed class QueuedJob(int index, JobLoad load, int[] allowed)
    {
        public int Index => index;

        public JobLoad Load { get; } = load;

        public double Left { get; private set; } = load.Work;

        public double FreeAt { get; private set; }

        public HashSet<int> Untried { get; } = [];

        public QueuedJob Reset()
        {
            Untried.UnionWith(allowed);
            return this;
        }

        public void Record(Slice slice, Fate fate, bool mayOverlap)
        {
            bool succeeded = fate.Status == Status.Succeeded;
            FreeAt = succeeded && mayOverlap ? FreeAt : fate.End;
            Left = succeeded ? slice.Remaining : Left;
            Untried.Remove(slice.Machine);
            if (succeeded || Untried.Count == 0)
            {
                Reset();
            }
        }
    }
}
