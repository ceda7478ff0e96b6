using Qpmtn.Core.Adapting;
using Qpmtn.Tests.Simulation;
using static Qpmtn.Tests.Core.Adapting.Runs;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>Bad machines, bad jobs and outages are told apart.</summary>
public class FailureTests
{
    private static Workload Long => Load(SixJobs.Select(work => 100 * work), 400, 200, 100);

    [Fact]
    public void A_failed_range_is_next_tried_on_another_machine()
    {
        var run = Completed(Six, Three with { Fails = (slice, time) => slice.Machine == 0 && time is > 4 and < 6 });

        var failed = run.Calls.First(call => !call.Succeeded);
        var next = run.Calls.First(call => call.Slice.Job == failed.Slice.Job && call.Start > failed.Start);
        Assert.NotEqual(0, next.Slice.Machine);
    }

    [Fact]
    public void A_machine_that_keeps_failing_is_suspended_tried_now_and_then_and_used_again()
    {
        var run = Completed(
            Long,
            Three with
            {
                Fails = (slice, time) => slice.Machine == 0 && time is > 100 and < 700,
            }
        );

        var calls = run.Calls.Where(call => call.Slice.Machine == 0).ToList();
        Assert.Equal(0, Assert.Single(run.NoticesOf<MachineSuspended>()).Machine);
        Assert.Equal(0, Assert.Single(run.NoticesOf<MachineRecovered>()).Machine);
        Assert.InRange(calls.Count(call => !call.Succeeded), 4, 20);
        Assert.InRange(calls.First(call => call.Succeeded && call.Start >= 700).Start, 700, 900);
        Assert.InRange(run.Now, 1200, 1700);
    }

    [Fact]
    public void A_suspended_machine_shows_as_out()
    {
        var run = new VirtualRun(Long, Three with { Fails = (slice, _) => slice.Machine == 1 }).Until(500);

        Assert.Equal([400, 0, 100], run.Policy.Forecast(500).Speeds.Select(speed => Math.Round(speed!.Value)));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 100_000)]
    [InlineData(3, 0)]
    [InlineData(5, 5_000)]
    public void A_job_that_fails_everywhere_fails_alone(int bad, double from)
    {
        var world = Three with { Fails = (slice, _) => slice.Job == bad && slice.Offset + slice.Work > from };

        var run = VirtualRun.Of(Long, world);

        var failed = run.Calls.FindAll(call => !call.Succeeded);
        var lost = Assert.IsType<JobGivenUp>(Assert.Single(run.Notices).Notice);
        Assert.Equal((bad, failed[^1].Slice.Offset, false), (lost.Job, lost.Offset, lost.IsStuck));
        Assert.Equal(failed.Count(call => call.Slice.Offset == lost.Offset), lost.Attempts);
        Assert.Equal([0, 1, 2], failed.Select(call => call.Slice.Machine).Distinct().Order());
        Assert.Equal(Enumerable.Range(0, 6).Where(job => job != bad), run.Finished());
    }

    [Fact]
    public void Many_bad_jobs_take_no_machine_with_them()
    {
        var workload = Load(Enumerable.Range(1, 60).Select(job => 100.0 * job), 400, 200, 100);

        var run = VirtualRun.Of(workload, Three with { Fails = (slice, _) => slice.Job >= 40 });

        Assert.Equal(Enumerable.Range(0, 40), run.Finished());
        Assert.Equal(Enumerable.Range(40, 20), run.NoticesOf<JobGivenUp>().Select(lost => lost.Job).Order());
        Assert.Empty(run.NoticesOf<MachineSuspended>());
    }

    [Fact]
    public void A_retry_count_adds_attempts_and_a_delay_spaces_them_ever_wider()
    {
        var world = Three with { Fails = (slice, _) => slice.Job == 5 };
        int plain = VirtualRun.Of(Long, world).NoticesOf<JobGivenUp>().Single().Attempts;

        var counted = VirtualRun.Of(Long with { RetryCount = 10 }, world);
        var delayed = VirtualRun.Of(Long with { RetryDelay = 100 }, world);

        Assert.InRange(counted.NoticesOf<JobGivenUp>().Single().Attempts, 13, plain + 10);
        var tries = delayed.Calls.FindAll(call => !call.Succeeded);
        Assert.All([0, 1], retry => Assert.True(tries[retry + 1].Start - tries[retry].End >= 100 << retry));
    }

    [Theory]
    [InlineData(0.05, 1.1)]
    [InlineData(0.3, 1.7)]
    public void Failures_at_random_lose_no_job(double chance, double mostOverOptimum)
    {
        var random = new Random(5);

        var run = Completed(Long, Three with { Fails = (_, _) => random.NextDouble() < chance });

        Assert.InRange(run.Now / 1200, 1, mostOverOptimum);
    }

    [Fact]
    public void A_short_outage_of_everything_is_outlasted() =>
        Assert.InRange(Completed(Six, Three with { Fails = (_, time) => time is > 3 and < 8 }).Now, 15, 20);

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    public void When_no_machine_works_the_run_ends_soon_and_blames_no_job(double from)
    {
        var run = VirtualRun.Of(Six, Three with { Fails = (_, time) => time >= from });

        var end = Assert.Single(run.NoticesOf<NoMachineWorks>());
        Assert.Empty(run.NoticesOf<JobGivenUp>());
        Assert.Equal(Enumerable.Range(0, 6).Except(run.Finished()), end.Jobs);
        Assert.Equal(8400 - run.Calls.Where(call => call.Succeeded).Sum(call => call.Slice.Work), end.WorkLeft);
        Assert.InRange(run.Now, from + 7, from + 11);
    }

    [Fact]
    public void A_retry_count_and_delay_outlast_a_long_outage_of_everything() =>
        Assert.InRange(
            Completed(
                Six with
                {
                    RetryCount = 3,
                    RetryDelay = 30,
                },
                Three with
                {
                    Fails = (_, time) => time is > 3 and < 200,
                }
            ).Now,
            200,
            500
        );

    [Fact]
    public void When_every_machine_is_lost_the_run_ends()
    {
        var run = VirtualRun.Of(Six, Three.WithAll(machine => machine with { LostAt = 0 }));

        Assert.Equal(8400, Assert.Single(run.NoticesOf<NoMachineWorks>()).WorkLeft);
    }

    [Fact]
    public void A_machine_that_never_begins_is_not_waited_for()
    {
        var run = Completed(Six, Three.With(0, machine => machine with { AsksFrom = 1e6 }));

        Assert.InRange(run.Now, 28, 28 * 1.05);
    }

    [Fact]
    public void A_machine_that_hangs_costs_little_more_than_its_absence()
    {
        var run = Completed(Long with { Timeout = 60 }, Three with { Hangs = (slice, _) => slice.Machine == 0 });

        Assert.InRange(run.Now, 2800, 2800 * 1.05);
        Assert.All(run.Calls.Where(call => call.Succeeded), call => Assert.InRange(call.End - call.Start, 0, 20));
    }

    [Fact]
    public void Slices_shrink_when_a_slowed_machine_times_out()
    {
        var world = World.Of(400).With(0, machine => machine with { ChangeAt = 100, Factor = 0.05 });

        var run = Completed(Load([100_000], 400) with { Timeout = 60 }, world);

        Assert.InRange(run.Calls.Count(call => !call.Succeeded), 1, 2);
    }

    [Fact]
    public void A_stuck_call_holds_its_job_until_it_returns()
    {
        var world = Three with { Hangs = (slice, time) => slice.Job == 0 && time < 1, StuckFor = 100 };

        var run = Completed(Long with { Timeout = 60 }, world);

        Assert.InRange(run.Calls.First(call => call.Slice.Job == 0 && call.Succeeded).Start, 160, 200);
    }

    [Fact]
    public void A_call_that_never_returns_costs_only_its_job()
    {
        var world = Three with { Hangs = (slice, _) => slice.Job == 0, StuckFor = 1e9 };

        var run = VirtualRun.Of(Long with { Timeout = 60 }, world);

        Assert.Equal(new JobGivenUp(0, 0, 1, IsStuck: true), Assert.Single(run.NoticesOf<JobGivenUp>()));
        Assert.Equal([1, 2, 3, 4, 5], run.Finished());
    }

    [Fact]
    public void After_a_halt_running_calls_end_and_none_starts()
    {
        var run = new VirtualRun(Six, Three).Until(5);
        int calls = run.Calls.Count;

        run.Policy.Halt();

        Assert.False(run.Policy.IsOver);
        Assert.Equal(calls, run.Until(double.PositiveInfinity).Calls.Count);
        Assert.Empty(run.Notices);
    }
}
