using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Core.Solvers.Restricted;

/// <summary>The jobs with work that have the same allowed machines, release time and deadline.</summary>
/// <param name="Jobs">The jobs, in input order.</param>
/// <param name="Largest">The largest of them, largest first, and no more than they have machines.</param>
/// <param name="LargestWork">The work of the largest one, of the largest two, and so on.</param>
/// <param name="Work">The work of them all.</param>
internal sealed record JobClass<T>(int[] Jobs, int[] Largest, T[] LargestWork, T Work)
    where T : struct, IScalar<T>
{
    /// <summary>A job that stands for the class in all but its work.</summary>
    public int First => Jobs[0];

    public static JobClass<T> Of(Problem<T> problem, int[] jobs)
    {
        var work = new T[jobs.Length];
        for (int index = 0; index < jobs.Length; index++)
        {
            work[index] = problem.Work[jobs[index]];
        }

        int machineCount = Math.Min(problem.Allowed!.Of(jobs[0]).Length, jobs.Length);
        int[] largest = Array.ConvertAll(LowerBound.Largest(work, machineCount), index => jobs[index]);
        var largestWork = new T[largest.Length];
        Sum<T> sum = default;
        for (int rank = 0; rank < largest.Length; rank++)
        {
            sum.Add(problem.Work[largest[rank]]);
            largestWork[rank] = sum.Value;
        }

        return new JobClass<T>(jobs, largest, largestWork, Sum<T>.Of(work));
    }

    public JobClass<Real> InDoubles() =>
        new(Jobs, Largest, Array.ConvertAll(LargestWork, Real.Nearest), Real.Nearest(Work));
}
