using Qpmtn.Core.Model;
using Qpmtn.Core.Planning;

namespace Qpmtn.Tests.Core;

public class LimitTests
{
    [Fact]
    public void Downtime_is_limited_by_windows_times_machines()
    {
        static Case With(int windows) =>
            Sized(1, 10_000) with
            {
                Downtime = [.. Enumerable.Repeat<(int?, double, double?)>((0, 1, 2), windows)],
            };

        Assert.Equal(1000, With(1000).InDoubles.Downtime.Count);
        Assert.Equal(10_010_000, Refused(Limits.WindowsByMachines, () => With(1001).InDoubles));
    }

    [Fact]
    public void Only_jobs_with_times_of_their_own_count_towards_the_limit_on_those()
    {
        var large = Sized(5001, 1000);
        double[] times = Counting(5001);

        Assert.Equal(5_001_000, Refused(Limits.TimedJobsByMachines, () => (large with { Release = times }).Plan()));
        Assert.False((large with { Release = new double[5001], Deadline = new double?[5001] }).InDoubles.HasJobWindows);
    }

    [Fact]
    public void The_small_jobs_of_a_window_count_as_one()
    {
        var problem = Sized(6000, 1000) with { Release = [.. Counting(6000).Select(job => job % 2)] };

        Assert.Equal(6, problem.Plan().KeptInDoubles(problem).Makespan());
    }

    [Fact]
    public void Release_times_with_deadlines_have_a_limit_on_distinct_windows_that_neither_has_alone()
    {
        double[] times = Counting(2001);
        var both = Sized(2001, 1) with { Release = times, Deadline = [.. times.Select(time => (double?)time + 1)] };
        var oneShared = both with { Release = [2, .. times[1..]], Deadline = [4, 4, .. both.Deadline[2..]] };

        Assert.Equal(2001, Refused(Limits.TwoSidedWindows, () => both.Plan()));
        Assert.Equal(2001, Makespan(both with { Release = null }));
        Assert.Equal(2002, Makespan(both with { Deadline = null }));
        Assert.Equal(2001.5, Makespan(oneShared with { Speed = [2] }));
    }

    [Fact]
    public void Too_large_a_flow_is_refused_before_it_is_run()
    {
        double[] times = Counting(2000);
        var problem = new Case(times, times[..200])
        {
            Release = times,
            Deadline = [.. times.Select(time => (double?)time + 100.5)],
        };

        Assert.InRange(Refused(Limits.FlowArcs, () => problem.Plan()), 50_000_001, 50_100_000);
    }

    [Fact]
    public void Slower_methods_have_limits_that_the_default_has_not()
    {
        var problem = Sized(32_000, 33_000).InDoubles;

        Assert.Equal(32_000L * 32_000, Refused(Limits.LevelJobsByMachines, () => Planner.Trace(problem, default)));
        Assert.Equal(
            32_000L * 32_000,
            Refused(Limits.WholeJobsByMachines, () => Planner.Schedule(problem, new(WholeJobs: true), default))
        );
        Assert.Equal(1, Planner.Schedule(problem, default, default).Makespan);
    }

    [Fact]
    public void Allowed_machines_are_limited_by_sets_by_distinct_machines_and_by_both()
    {
        static int[] Bits(int set, int width) => [.. Enumerable.Range(0, width).Where(bit => (set >> bit) % 2 == 1)];
        var manySets = Sized(2001, 11) with { Allowed = [.. Enumerable.Range(1, 2001).Select(set => Bits(set, 11))] };
        var manySpeeds = new Case([1, 1], Counting(1001))
        {
            Allowed =
            [
                [0],
                [.. Enumerable.Range(0, 1001)],
            ],
        };
        var manyOfBoth = new Case(Counting(51), Counting(1000))
        {
            Allowed = [.. Enumerable.Range(0, 51).Select(job => Enumerable.Range(0, 1000).Except([job]).ToArray())],
        };

        Assert.Equal(2001, Refused(Limits.AllowedSets, () => manySets.Plan()));
        Assert.Equal(2001, Refused(Limits.AllowedSets, () => manySets.Plan(new(WholeJobs: true))));
        Assert.Equal(1001, Refused(Limits.RestrictedMachines, () => manySpeeds.Plan()));
        Assert.Equal(51 * 999, Refused(Limits.AllowedPairs, () => manyOfBoth.Plan()));
    }

    private static double[] Counting(int count) => [.. Enumerable.Range(1, count).Select(number => (double)number)];

    private static double Makespan(Case problem) => Planner.Bound(problem.InDoubles, default).Makespan.ToDouble();

    private static Case Sized(int jobs, int machines) =>
        new([.. Enumerable.Repeat(1.0, jobs)], [.. Enumerable.Repeat(1.0, machines)]);

    private static long Refused(Limit limit, Func<object> call)
    {
        var failure = Assert.Throws<LimitException>(call);
        Assert.Same(limit, failure.Limit);
        return failure.Amount;
    }
}
