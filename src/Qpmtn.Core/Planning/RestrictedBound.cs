using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Solvers.Restricted;

namespace Qpmtn.Core.Planning;

/// <summary>
/// The bound with allowed machines. Without time windows it is the least makespan.
///
/// With them it is the largest of several relaxations: the problem with fewer windows, the problem without the
/// restriction, and the jobs of each set alone on its machines. A refusal by any of those holds for the whole
/// problem. Where the linear program is small enough, it then raises the bound to the least makespan.
/// </summary>
internal static class RestrictedBound
{
    /// <summary>The bound, and an optimal allocation unless there are time windows for which none was found.</summary>
    public static (Bound<T> Bound, Allocation<T>? Allocation) Of<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        if (!problem.HasWindows)
        {
            var allocation = Allocator.Solve(problem, stop);
            return (LowerBound.Of(problem).RaisedTo(allocation, problem), allocation);
        }

        var looser = Of(problem.WithFewerWindows(), stop).Bound;
        var jobs = looser.CriticalJobs ?? Enumerable.Range(0, problem.Work.Length);
        var bound = OfRelaxations(problem, stop).RaisedTo(looser.Makespan, jobs, looser.CriticalMachines, problem);
        var inWindows = Allocator.TrySolveInWindows(problem, bound.Makespan, stop);

        // The prices prove that the last period can be no shorter, which says nothing if it has no length.
        return (inWindows is { LastLength.IsPositive: true } ? bound.RaisedTo(inWindows, problem) : bound, inWindows);
    }

    /// <summary>Where deadlines cannot be met, the refusal is the one that needs the largest extension.</summary>
    private static Bound<T> OfRelaxations<T>(Problem<T> problem, CancellationToken stop)
        where T : struct, IScalar<T>
    {
        List<DeadlinesException> refusals = [];
        var bound = TryBound(problem.WithoutRestriction(), job => job);
        foreach (int[] jobs in problem.JobsWithWorkBySet())
        {
            if (TryBound(Alone(problem, jobs), index => jobs[index]) is { } own)
            {
                var critical = own.CriticalJobs?.Select(index => jobs[index]) ?? jobs;
                bound = bound?.RaisedTo(own.Makespan, critical, own.CriticalMachines, problem);
            }
        }

        return refusals.Count == 0 ? bound! : throw refusals.OrderByDescending(refusal => refusal.Extension).First();

        Bound<T>? TryBound(Problem<T> relaxed, Func<int, int> jobAt)
        {
            try
            {
                return Bounds.Of(relaxed, stop);
            }
            catch (DeadlinesException refusal)
            {
                refusals.Add(new DeadlinesException([.. refusal.Jobs.Select(jobAt)], refusal.Extension, refusal.Reach));
                return null;
            }
        }
    }

    /// <summary>The problem of one set's jobs, in which the machines outside the set have no speed.</summary>
    private static Problem<T> Alone<T>(Problem<T> problem, int[] jobs)
        where T : struct, IScalar<T> =>
        new(
            Array.ConvertAll(jobs, job => problem.Work[job]),
            [.. problem.Speed.Select((speed, machine) => problem.Permits(jobs[0], machine) ? speed : default)],
            Array.ConvertAll(jobs, problem.ReleaseOf),
            Array.ConvertAll(jobs, problem.DeadlineOf),
            problem.Downtime
        );

    private static Bound<T> RaisedTo<T>(this Bound<T> bound, Allocation<T> allocation, Problem<T> problem)
        where T : struct, IScalar<T> =>
        bound.RaisedTo(allocation.Makespan, allocation.CriticalJobs, allocation.CriticalMachines, problem);

    private static Bound<T> RaisedTo<T>(
        this Bound<T> bound,
        T makespan,
        IEnumerable<int> jobs,
        IEnumerable<int> machines,
        Problem<T> problem
    )
        where T : struct, IScalar<T>
    {
        if (!makespan.Exceeds(bound.Makespan))
        {
            return bound;
        }

        return bound with
        {
            Makespan = makespan,
            Bottleneck = Bottleneck.AllowedMachines,
            CriticalJobs = Among(Enumerable.Range(0, problem.Work.Length), jobs, problem.Work.Length),
            CriticalMachines = Among(problem.Fastest, machines, problem.Speed.Length),
        };
    }

    /// <summary>The chosen positions, each once and in a given order.</summary>
    private static int[] Among(IEnumerable<int> order, IEnumerable<int> chosen, int count)
    {
        bool[] isChosen = new bool[count];
        foreach (int position in chosen)
        {
            isChosen[position] = true;
        }

        return [.. order.Where(position => isChosen[position])];
    }
}
