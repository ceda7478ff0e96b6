using Qpmtn.Core.Adapting;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Core.Running;

namespace Qpmtn.Tests.Simulation;

/// <summary>What a run is measured against.</summary>
internal static class Yardsticks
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
            if (fate.Ending != Ending.Succeeded)
            {
                return double.PositiveInfinity;
            }

            jobFree[segment.Job] = fate.End;
            machineFree[segment.Machine] = fate.End;
        }

        return jobFree.Max();
    }

    /// <summary>
    /// Each free machine takes the largest job whole, the fastest by its guess first. A machine that fails takes no
    /// more, and its job goes back.
    /// </summary>
    public static double WorkQueue(Workload workload, World world)
    {
        var random = new Random(world.Seed);
        var waiting = workload.Jobs.Select(job => (job.Work, From: 0.0)).OrderByDescending(job => job.Work).ToList();
        var freeAt = Enumerable.Range(0, world.Machines.Length).ToDictionary(machine => machine, _ => 0.0);
        double end = 0;
        while (waiting.Count > 0)
        {
            double now = Math.Max(freeAt.Values.Min(), waiting.Min(job => job.From));
            int machine = freeAt
                .Keys.Where(each => freeAt[each] <= now)
                .MaxBy(each => workload.Machines[each].Speed ?? 1);
            int next = waiting.FindIndex(job => job.From <= now);
            var fate = Call(world, next, machine, waiting[next].Work, now, random);
            if (fate.Ending == Ending.Succeeded)
            {
                waiting.RemoveAt(next);
                freeAt[machine] = fate.End;
                end = Math.Max(end, fate.End);
            }
            else
            {
                waiting[next] = (waiting[next].Work, fate.End);
                freeAt.Remove(machine);
            }
        }

        return end;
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
}
