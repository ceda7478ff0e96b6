using Qpmtn.Core.Adapting;
using Qpmtn.Core.Model;
using Qpmtn.Core.Running;
using Qpmtn.Tests.Simulation;
using static Qpmtn.Tests.Core.Adapting.Runs;
using static Qpmtn.Tests.Support.Downtimes;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>A run ends when it must and no sooner, and tells what it has lost.</summary>
public class EndingTests
{
    [Fact]
    public void A_run_with_no_machine_that_may_work_is_over_at_once()
    {
        var policy = new AdaptivePolicy(Load([10], 0, 0));

        Assert.True(policy.IsOver);
        Assert.Equal(10, Assert.IsType<NoMachineWorks>(Assert.Single(policy.TakeNotices())).WorkLeft);
    }

    [Fact]
    public void Losing_the_last_machine_is_no_failure_once_the_work_is_done_or_the_run_is_halted()
    {
        var done = new AdaptivePolicy(Load([10], 1).WithJob(0, job => job with { IsFinished = true }));
        var halted = new AdaptivePolicy(Load([10], 1));
        halted.Halt();
        Assert.Equal(double.PositiveInfinity, halted.NextChance(0, 0));

        done.FailConnection(0, 1);
        halted.FailConnection(0, 1);

        Assert.Empty(done.TakeNotices().Concat(halted.TakeNotices()));
        Assert.Equal(10, done.Forecast(1).WorkDone);
    }

    [Fact]
    public void Losing_the_only_machine_that_is_ever_up_ends_the_run()
    {
        var world = World.Of(1, 1).With(0, machine => machine with { LostAt = 0 });

        var run = VirtualRun.Of(Known([10], 1, 1) with { Outages = new Outages([Down(1, 0, null)]) }, world);

        Assert.IsType<NoUpTimeLeft>(Assert.Single(run.Notices).Notice);
        Assert.InRange(run.Now, 7, 11);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(20, 0)]
    [InlineData(0, 5)]
    public void A_job_that_never_fits_does_not_end_the_run_for_one_that_does(double release, double failsUntil)
    {
        var workload = Known([1000, 10], 1).WithJob(1, job => job with { Release = release });
        var world = World.Of(1) with { Fails = (_, time) => time < failsUntil };

        var run = VirtualRun.Of(workload with { WholeJobs = true, Outages = new Outages([Down(0, 100, null)]) }, world);

        Assert.Equal([1], run.Finished());
        Assert.Equal([0], Assert.Single(run.NoticesOf<NoUpTimeLeft>()).Jobs);
    }

    [Fact]
    public void A_job_that_ends_late_without_notice_is_told_when_it_ends()
    {
        var workload = Load([100], [null]).WithJob(0, job => job with { Deadline = 4 });

        var run = Completed(workload with { WholeJobs = true }, World.Of(10));

        Assert.Equal([new DeadlineAtRisk(0, 6)], run.NoticesOf<Notice>());
    }

    [Fact]
    public void A_job_is_not_given_up_while_a_working_machine_has_not_tried_it()
    {
        var world = World.Of(1, 1, 1).With(2, machine => machine with { AsksFrom = 500 });

        var run = VirtualRun.Of(Known([400, 4000], 1, 1, 1), world with { Fails = (slice, _) => slice.Job == 0 });

        var (time, _) = run.Notices.Single(each => each.Notice is JobGivenUp { Job: 0 });
        Assert.Contains(run.Calls, call => call.Slice is { Job: 0, Machine: 2 } && call.End <= time);
    }

    [Fact]
    public void A_job_that_is_stuck_for_good_is_given_up_with_all_its_attempts()
    {
        var policy = new AdaptivePolicy(Known([100], 1, 1));

        policy.End(policy.TryStart(0, 0), Status.Failed, 1);
        policy.End(policy.TryStart(1, 2), Status.Stuck, 3);

        Assert.Equal([new JobGivenUp(0, 0, Attempts: 2, IsStuck: true)], policy.TakeNotices());
    }

    [Fact]
    public void One_probe_gives_no_throughput_for_the_journal()
    {
        var policy = new AdaptivePolicy(Load([1e6, 1e6], null, null));

        policy.End(policy.TryStart(0, 0), Status.Succeeded, 0.1);

        Assert.Null(policy.ThroughputOf(0));
    }
}
