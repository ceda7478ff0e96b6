using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.Restricted;

/// <summary>Machines that are up throughout one period, and that no job can distinguish.</summary>
internal sealed record MachineGroup<T>(int Period, T Speed, int[] Machines)
    where T : struct, IScalar<T>;

/// <summary>The time that one row of a class spends on a group.</summary>
internal readonly record struct Share<T>(int Row, int Group, T Time)
    where T : struct, IScalar<T>;

/// <summary>A problem as classes of jobs and groups of machines, whose size depends on the number of neither.</summary>
/// <param name="Starts">When each period starts. No window opens or closes in one, and the last has no end.</param>
/// <param name="Classes">The classes.</param>
/// <param name="Groups">The groups, by period and then fastest first.</param>
/// <param name="GroupsOf">For each class, the groups that it may use, in that order.</param>
internal sealed record ReducedProblem<T>(T[] Starts, JobClass<T>[] Classes, MachineGroup<T>[] Groups, int[][] GroupsOf)
    where T : struct, IScalar<T>
{
    public int LastPeriod => Starts.Length - 1;

    private int MachineCount { get; } = Groups.Select(group => group.Machines.Max() + 1).DefaultIfEmpty().Max();

    /// <summary>The problem in some periods; null if it has more classes and groups, or more pairs of them.</summary>
    public static ReducedProblem<T>? Within(
        Problem<T> problem,
        JobClass<T>[] classes,
        int[] kindOf,
        T[] starts,
        (long Rows, long Pairs) maxSize
    )
    {
        List<MachineGroup<T>> groups = [];
        var groupsOf = Array.ConvertAll(classes, _ => new List<int>());
        long pairs = 0;
        for (int period = 0; period < starts.Length; period++)
        {
            int[] open = [.. Enumerable.Range(0, classes.Length).Where(each => IsOpen(classes[each], starts[period]))];
            foreach (var alike in problem.Timeline.UpAt(starts[period]).GroupBy(machine => kindOf[machine]))
            {
                int machine = alike.First();
                int[] users = Array.FindAll(open, each => problem.Permits(classes[each].First, machine));
                if (users.Length == 0)
                {
                    continue;
                }

                Array.ForEach(users, each => groupsOf[each].Add(groups.Count));
                groups.Add(new MachineGroup<T>(period, problem.Speed[machine], [.. alike]));
                pairs += users.Length;
                if (classes.Length + groups.Count > maxSize.Rows || pairs > maxSize.Pairs)
                {
                    return null;
                }
            }
        }

        return new ReducedProblem<T>(starts, classes, [.. groups], Array.ConvertAll(groupsOf, own => own.ToArray()));

        bool IsOpen(JobClass<T> jobs, T time) =>
            problem.ReleaseOf(jobs.First) <= time && (problem.DeadlineOf(jobs.First) is not { } due || time < due);
    }

    /// <summary>The length of a period, given that of the last.</summary>
    public T Length(int period, T last) => period == LastPeriod ? last : Starts[period + 1] - Starts[period];

    /// <summary>
    /// Wraps a class's time on its groups, fastest first, into rows as long as the period. A job can use at most one
    /// row's worth of time, so the k largest jobs can do no more work than the first k rows hold.
    /// </summary>
    public IEnumerable<Share<T>> Rows(int jobClass, T[] time, T lastLength)
    {
        (int Period, int Row, T Used) next = default;
        for (int index = 0; index < time.Length; index++)
        {
            int group = GroupsOf[jobClass][index];
            if (Groups[group].Period != next.Period)
            {
                next = (Groups[group].Period, 0, Scalar<T>.Zero);
            }

            T length = Length(next.Period, lastLength);
            T noise = time[index].Margin(Tolerance.Noise);
            for (var left = new Sum<T>(time[index]); left.Value > noise; )
            {
                // Rows past the machines' number hold only rounding, or the time of a period without length.
                T amount = next.Row < MachineCount ? Scalar.Min(left.Value, length - next.Used) : left.Value;
                yield return new Share<T>(next.Row, group, amount);
                left.Add(-amount);
                next.Used += amount;
                if (!length.Exceeds(next.Used))
                {
                    next = (next.Period, next.Row + 1, Scalar<T>.Zero);
                }
            }
        }
    }

    public ReducedProblem<Real> InDoubles() =>
        new(
            Array.ConvertAll(Starts, Real.Nearest),
            Array.ConvertAll(Classes, jobs => jobs.InDoubles()),
            Array.ConvertAll(Groups, group => new MachineGroup<Real>(
                group.Period,
                Real.Nearest(group.Speed),
                group.Machines
            )),
            GroupsOf
        );
}
