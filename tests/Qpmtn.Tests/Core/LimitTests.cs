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
    public void Only_jobs_with_times_of_their_own_count_towards_the_limits_on_those()
    {
        var large = Sized(5001, 1000);

        Assert.Equal(
            5_001_000,
            Refused(Limits.TimedJobsByMachines, () => (large with { Release = large.Work }).InDoubles)
        );
        Assert.False((large with { Release = new double[5001], Deadline = new double?[5001] }).InDoubles.HasJobWindows);
    }

    [Fact]
    public void Release_times_with_deadlines_have_a_limit_that_neither_has_alone()
    {
        var both = Sized(2001, 1) with
        {
            Release = [.. Enumerable.Repeat(1.0, 2001)],
            Deadline = [.. Enumerable.Repeat<double?>(9, 2001)],
        };

        Assert.Equal(2001, Refused(Limits.TwoSidedJobs, () => both.InDoubles));
        Assert.True((both with { Release = null }).InDoubles.HasJobWindows);
        Assert.True((both with { Deadline = null }).InDoubles.HasJobWindows);
    }

    [Fact]
    public void Too_large_a_flow_is_refused_before_it_is_run()
    {
        double[] times = [.. Enumerable.Range(1, 2000).Select(job => (double)job)];
        var problem = new Case(times, times[..40])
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

    private static Case Sized(int jobs, int machines) =>
        new([.. Enumerable.Repeat(1.0, jobs)], [.. Enumerable.Repeat(1.0, machines)]);

    private static long Refused(Limit limit, Func<object> call)
    {
        var failure = Assert.Throws<LimitException>(call);
        Assert.Same(limit, failure.Limit);
        return failure.Amount;
    }
}
