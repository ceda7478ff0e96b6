using System.Diagnostics;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.Level;

/// <summary>
/// The Level algorithm (Horvath, Lam and Sethi, Journal of the ACM 24(1), 1977). A job's level is its
/// remaining work. The jobs of the highest level share the fastest machines, one machine a job, then
/// the next level does, and so on. A phase ends when two levels meet or a level reaches zero.
///
/// Invariant: groups are runs of the sorted jobs and only ever merge, so a group has held the machines
/// of its own ranks since time 0. Its level at t is (its work - its speed * t) / its size, and no error
/// builds up from phase to phase.
///
/// Cost: at most n phases of O(m) each, made as they are read.
/// </summary>
internal sealed class LevelPhases<T>(Problem<T> problem, CancellationToken stop)
    where T : struct, IScalar<T>
{
    private const int NoMeeting = -1;

    /// <summary>The share of its work that the meetings of levels may shift to or from a job.</summary>
    private const double MaxDrift = 2 * Tolerance.Snap;

    /// <summary>How far rounding can put a computed level off, as a share of the work.</summary>
    private const double LevelRounding = 4 * Tolerance.Rounding;

    public Problem<T> Problem => problem;

    /// <summary>The jobs that have work, largest first. Groups refer to ranks in this list.</summary>
    public int[] Jobs { get; } = Scalar.RankPositive(problem.Work);

    public IEnumerable<Phase<T>> Read()
    {
        // The running groups, and the first waiting one.
        List<Group> groups = [];
        using var waiting = Enumerable.Range(0, Jobs.Length).Select(Alone).GetEnumerator();
        T now = Scalar<T>.Zero;
        TryAdmit(groups, waiting);
        Merge(groups, waiting, now, NoMeeting);
        int number = 1;
        while (groups.Count > 0)
        {
            stop.ThrowIfCancellationRequested();
            var (meeting, time) = NextMeeting(groups);
            Debug.Assert(!Scalar<T>.IsExact || time >= now, "No level has passed the one below it.");
            if (time > now)
            {
                yield return new Phase<T>(number++, now, time, Running(groups));
                now = time;
            }

            Merge(groups, waiting, now, meeting);
        }
    }

    /// <summary>Which group next reaches the one below it, or zero, and when.</summary>
    private static (int Index, T Time) NextMeeting(List<Group> groups)
    {
        (int Index, T Time)? next = null;
        for (int index = 0; index < groups.Count; index++)
        {
            var upper = groups[index];
            var lower = Below(groups, index);
            if (!upper.Rate.Exceeds(lower.Rate))
            {
                continue;
            }

            T time = (upper.Mean - lower.Mean) / (upper.Rate - lower.Rate);
            if (next is null || time < next.Value.Time)
            {
                next = (index, time);
            }
        }

        return next ?? throw new PrecisionException();
    }

    private static Group Below(List<Group> groups, int index) => index + 1 < groups.Count ? groups[index + 1] : default;

    private static bool TryAdmit(List<Group> groups, IEnumerator<Group> waiting)
    {
        bool more = waiting.MoveNext();
        if (more)
        {
            groups.Add(waiting.Current);
        }

        return more;
    }

    private static void CheckDrift(double drift)
    {
        if (drift > MaxDrift || double.IsNaN(drift))
        {
            throw new PrecisionException();
        }
    }

    private RunningGroup<T>[] Running(List<Group> groups)
    {
        var running = new RunningGroup<T>[groups.FindLastIndex(group => group.Speed.IsPositive) + 1];
        for (int index = 0; index < running.Length; index++)
        {
            running[index] = Describe(groups[index]);
        }

        return running;
    }

    private RunningGroup<T> Describe(Group group) =>
        new(
            group.First,
            group.Count,
            Math.Min(group.Count, problem.Fastest.Length - group.First),
            group.Mean,
            group.Rate
        );

    /// <summary>Joins all levels that have met by now, so that simultaneous events end one phase.</summary>
    private void Merge(List<Group> groups, IEnumerator<Group> waiting, T now, int meeting)
    {
        int meetingEnd = meeting == NoMeeting ? NoMeeting : groups[meeting].End;
        int index = 0;
        while (index < groups.Count && groups[index].Speed.IsPositive)
        {
            var upper = groups[index];
            bool isLowest = index + 1 == groups.Count && !TryAdmit(groups, waiting);
            var lower = Below(groups, index);
            T gap = upper.LevelAt(now) - lower.LevelAt(now);
            if (upper.End != meetingEnd && gap > upper.Mean.Margin(Tolerance.Noise))
            {
                index++;
            }
            else if (isLowest)
            {
                CheckDrift(Drift(upper, gap, upper.Mean, 1));
                groups.RemoveAt(index);
            }
            else
            {
                groups[index] = Joined(upper, lower, gap);
                groups.RemoveAt(index + 1);
            }
        }
    }

    private Group Joined(Group upper, Group lower, T gap)
    {
        Debug.Assert(upper.End == lower.First, "Groups are runs of the sorted jobs.");
        double share = (double)lower.Count / (upper.Count + lower.Count);
        double drift = Math.Max(Drift(upper, gap, upper.Mean, share), Drift(lower, gap, upper.Mean, 1 - share));
        CheckDrift(drift);

        var work = upper.Work;
        work.Add(lower.Work.Value);
        return new Group(upper.First, upper.Count + lower.Count, work, upper.Speed + lower.Speed, drift);
    }

    /// <summary>
    /// Levels that meet in doubles differ a little, which shifts work between jobs. The smallest feels it most.
    /// </summary>
    private double Drift(Group group, T gap, T scale, double share)
    {
        double shifted = (Scalar.Abs(gap) + scale.Margin(LevelRounding)).ToDouble() * share;
        return group.Drift + (shifted / problem.Work[Jobs[group.End - 1]].ToDouble());
    }

    private Group Alone(int rank)
    {
        T speed = Scalar<T>.Zero;
        if (rank < problem.Fastest.Length)
        {
            speed = problem.Speed[problem.Fastest[rank]];
        }

        return new Group(rank, 1, new Sum<T>(problem.Work[Jobs[rank]]), speed, 0);
    }

    /// <summary>Jobs of one level. The default is the floor: level zero, at rest.</summary>
    private readonly record struct Group(int First, int Count, Sum<T> Work, T Speed, double Drift)
    {
        public T Mean { get; } = Work.Value / Count;

        public T Rate { get; } = Speed / Count;

        public int End => First + Count;

        public T LevelAt(T time) => Mean - (Rate * time);
    }
}

internal sealed record Phase<T>(int Number, T Start, T End, RunningGroup<T>[] Groups)
    where T : struct, IScalar<T>;

/// <summary>
/// The jobs and the machines from rank First on. Each job has the mean work at time 0 and loses it at the rate.
/// </summary>
internal readonly record struct RunningGroup<T>(int First, int JobCount, int MachineCount, T Mean, T Rate)
    where T : struct, IScalar<T>
{
    public T LevelAt(T time)
    {
        T level = Mean - (Rate * time);
        if (level > Mean.Margin(Tolerance.Noise))
        {
            return level;
        }

        return Scalar<T>.Zero;
    }
}
