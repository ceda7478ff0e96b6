using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>
/// Whole jobs, largest first, that are to be shared among machines with no time windows. A choice names each job's
/// machine. A machine's load is the work of its jobs, plus its overhead for each of them. The allowed machines
/// are stated in the packing's own positions.
/// </summary>
internal sealed record Packing(double[] Work, double[] Speed, double[] Overhead, AllowedMachines? Allowed = null)
{
    public bool HasOverhead => Overhead.Any(overhead => overhead > 0);

    public bool Permits(int job, int machine) => Allowed?.Permits(job, machine) ?? true;

    /// <summary>Whether two machines could swap all their jobs with no effect.</summary>
    public bool AreAlike(int one, int other) =>
        Speed[one] == Speed[other]
        && Overhead[one] == Overhead[other]
        && (Allowed is null || Enumerable.Range(0, Work.Length).All(job => Permits(job, one) == Permits(job, other)));

    /// <summary>What a job adds to a machine's load.</summary>
    public double SizeOn(int machine, int job) => Work[job] + Overhead[machine];

    public List<int>[] JobsByMachine(int[] choice)
    {
        var jobs = Array.ConvertAll(Speed, _ => new List<int>());
        for (int job = 0; job < Work.Length; job++)
        {
            jobs[choice[job]].Add(job);
        }

        return jobs;
    }

    public double[] Loads(int[] choice)
    {
        double[] loads = new double[Speed.Length];
        for (int job = 0; job < Work.Length; job++)
        {
            loads[choice[job]] += SizeOn(choice[job], job);
        }

        return loads;
    }

    public double Makespan(int[] choice) => Loads(choice).Select((load, machine) => load / Speed[machine]).Max();

    /// <summary>
    /// Each job goes to the machine that would finish it soonest. Null if that is after the latest time.
    /// </summary>
    public int[]? LargestFirst(double latest, CancellationToken stop)
    {
        double[] load = (double[])Overhead.Clone();
        double[] timePerWork = Array.ConvertAll(Speed, speed => 1 / speed);
        int[] choice = new int[Work.Length];
        for (int job = 0; job < Work.Length; job++)
        {
            stop.ThrowIfCancellationRequested();
            int best = 0;
            double work = Work[job];
            double toBeat = double.PositiveInfinity;
            for (int machine = 0; machine < load.Length; machine++)
            {
                double finish = (load[machine] + work) * timePerWork[machine];
                if (finish < toBeat && Permits(job, machine))
                {
                    // What only rounding sets apart is a tie, and goes to the earlier machine.
                    best = machine;
                    toBeat = finish * (1 - Tolerance.Saved);
                }
            }

            if (toBeat > latest)
            {
                return null;
            }

            // Each load already holds the overhead of the machine's next job.
            load[best] += work + Overhead[best];
            choice[job] = best;
        }

        return choice;
    }
}
