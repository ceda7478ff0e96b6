using Qpmtn.Core.Adapting;
using Qpmtn.Core.Running;
using Qpmtn.Tests.Simulation;
using static Qpmtn.Tests.Core.Adapting.Runs;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>Reconnects, outages, and the cap on attempts.</summary>
public class RecoveryTests
{
    private static Workload TenHours => Load(SixJobs.Select(work => 3000 * work), 400, 200, 100);

    [Fact]
    public void A_host_that_boots_late_joins_the_run()
    {
        var run = Completed(TenHours, Three.With(0, machine => machine with { LostAt = 0, BackAt = 3 }));

        Assert.InRange(run.Calls.First(call => call.Slice.Machine == 0).Start, 3, 10);
        Assert.InRange(run.Now, 35_999, 36_000 * 1.01);
    }

    [Fact]
    public void Hosts_that_all_boot_late_are_waited_for() =>
        Assert.InRange(Completed(Six, Three.WithAll(machine => machine with { LostAt = 0, BackAt = 3 })).Now, 15, 17);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_broken_connection_is_opened_again_even_on_the_only_machine(int machines)
    {
        var world = World.Of([.. Enumerable.Repeat(10.0, machines)]).WithAll(each => each with { BreaksAt = 40 });

        var run = Completed(Load(Enumerable.Repeat(1000.0, machines), new double?[machines]), world);

        Assert.Equal(Enumerable.Range(0, machines), run.Reconnects.Select(each => each.Machine).Order());
        Assert.InRange(run.Now, 100, 105);
    }

    [Fact]
    public void A_suspension_says_when_the_next_probe_comes()
    {
        var run = Completed(TenHours, Three with { Fails = (slice, time) => slice.Machine == 2 && time > 1000 });

        var (time, notice) = Assert.Single(run.Notices);
        double next = run.Reconnects.First(each => each.Time >= time).Time;
        Assert.Equal(next - time, Assert.IsType<MachineSuspended>(notice).RetryIn, 1e-6);
    }

    [Theory]
    [InlineData(20_000, 240, true)]
    [InlineData(20_000, 4000, false)]
    public void A_long_run_outlasts_an_outage_of_some_minutes(double after, double outage, bool isOutlasted)
    {
        double start = double.PositiveInfinity;
        bool IsOut(double time)
        {
            start = time > after ? Math.Min(start, time) : start;
            return time >= start && time < start + outage;
        }

        var run = VirtualRun.Of(TenHours, Three with { Fails = (_, time) => IsOut(time) });

        Assert.Equal(isOutlasted ? 0 : 1, run.NoticesOf<NoMachineWorks>().Count);
        Assert.Empty(run.NoticesOf<JobGivenUp>());
        Assert.InRange(run.Now, isOutlasted ? 36_000 : start + 300, isOutlasted ? 37_000 : start + 3500);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(4, true)]
    public void Four_retries_a_minute_apart_outlast_an_outage_of_a_quarter_of_an_hour(int retries, bool isOutlasted)
    {
        var workload = Six with { RetryCount = retries, RetryDelay = 60 };

        var run = VirtualRun.Of(workload, Three.WithAll(machine => machine with { LostAt = 0, BackAt = 890 }));

        Assert.Equal(isOutlasted ? 6 : 0, run.Finished().Length);
    }

    [Fact]
    public void A_machine_that_cannot_connect_does_not_keep_a_bad_job_from_being_given_up()
    {
        var world = Three.With(2, machine => machine with { LostAt = 0 }) with { Fails = (slice, _) => slice.Job == 0 };

        var run = VirtualRun.Of(TenHours, world);

        Assert.InRange(run.Notices.Single(each => each.Notice is JobGivenUp { Job: 0 }).Time, 7, run.Now * 0.8);
    }

    [Fact]
    public void Only_a_timeout_shrinks_the_retry_of_a_range()
    {
        var workload = Known([100_000], 10) with { Timeout = 10_000 };
        static bool IsLateCall(Slice slice, double time) => slice.Offset > 90_000 && time <= (slice.Offset / 10) + 1e-6;

        var failing = Completed(workload, World.Of(10) with { Fails = IsLateCall }).Calls;
        var hanging = Completed(workload, World.Of(10) with { Hangs = IsLateCall }).Calls;

        static double ShareRetried(List<MadeCall> calls)
        {
            int failed = calls.FindIndex(call => !call.Succeeded);
            return calls[failed + 1].Slice.Work / calls[failed].Slice.Work;
        }

        Assert.InRange(ShareRetried(hanging), 0, 0.125);
        Assert.InRange(ShareRetried(failing), 0.2, 2);
    }

    [Fact]
    public void The_only_job_is_given_up_after_seven_seconds_of_failures()
    {
        var run = VirtualRun.Of(Load([1000], null, null), World.Of(1, 1) with { Fails = (_, _) => true });

        Assert.Equal([new JobGivenUp(0, 0, run.Calls.Count, IsStuck: false)], run.NoticesOf<Notice>());
        Assert.InRange(run.Now, 7, 12);
    }

    [Theory]
    [InlineData(1, false, 0.001)]
    [InlineData(1, false, 0.25)]
    [InlineData(3, false, 0.25)]
    [InlineData(3, false, 0.9)]
    [InlineData(2, true, 0.001)]
    [InlineData(2, true, 0.25)]
    [InlineData(3, true, 0.9)]
    public void The_only_job_is_given_up_soon_if_one_unit_of_it_is_bad(int machines, bool isUnordered, double share)
    {
        double bad = share * 1e9;
        var workload = Load([1e9], new double?[machines]) with { Unordered = isUnordered };
        var world = World.Of([.. Enumerable.Range(1, machines).Select(speed => 1e7 * speed)]) with
        {
            Fails = (slice, _) => slice.Offset <= bad && bad < slice.Offset + slice.Work,
        };

        var run = new VirtualRun(workload, world).Until(200);

        Assert.InRange(Assert.Single(run.NoticesOf<JobGivenUp>()).Offset, bad - 1e8, bad);
        Assert.InRange(run.Calls.Count, 3, 150);
    }

    [Fact]
    public void A_job_that_is_released_after_an_outage_is_still_run()
    {
        var workload = Load([10, 10], null, null).WithJob(1, job => job with { Release = 100 });

        Completed(workload, World.Of(1, 1) with { Fails = (_, time) => time < 50 });
    }

    [Fact]
    public void A_bad_job_is_given_up_early_although_a_machine_is_dead()
    {
        var world = Three with { Fails = (slice, _) => slice.Job == 0 || slice.Machine == 2 };

        var run = VirtualRun.Of(TenHours, world);

        Assert.InRange(run.Notices.Single(each => each.Notice is JobGivenUp { Job: 0 }).Time, 7, run.Now * 0.8);
        Assert.Contains(run.Calls, call => call.Slice is { Job: 0, Machine: 2 });
        Assert.Equal([1, 2, 3, 4, 5], run.Finished());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void A_cap_on_attempts_is_kept_and_reported(int attempts)
    {
        var workload = Load(Enumerable.Repeat(100.0, 20), null, null, null) with { WholeJobs = true };
        var world = Three with { Fails = (slice, _) => slice.Job is 3 or 19 };

        var run = VirtualRun.Of(workload with { MaxAttempts = attempts }, world);

        Assert.Equal(2 * attempts, run.Calls.Count(call => !call.Succeeded));
        Assert.Equal(
            [(3, attempts), (19, attempts)],
            run.NoticesOf<JobGivenUp>().Select(lost => (lost.Job, lost.Attempts)).Order()
        );
        Assert.Equal(18, run.Finished().Length);
    }

    [Fact]
    public void The_last_attempt_is_kept_for_another_machine()
    {
        var workload = Load([1000, 100], null, null) with { WholeJobs = true, MaxAttempts = 2 };
        var world = World.Of(200, 200).With(1, machine => machine with { AsksFrom = 0.5 });

        Completed(workload, world with { Fails = (slice, _) => slice.Machine == 1 });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Capped_attempts_go_to_each_machine_before_any_gets_a_second(int works)
    {
        var workload = Known([4000, 2000, 10], ThreeSpeeds) with { WholeJobs = true, MaxAttempts = 3 };

        Completed(workload, Three with { Fails = (slice, _) => slice.Job == 2 && slice.Machine != works });
    }

    [Fact]
    public void A_dead_machine_costs_few_jobs_where_nothing_may_run_twice()
    {
        var workload = Load(Enumerable.Repeat(100.0, 1000), null, null) with { WholeJobs = true, MaxAttempts = 1 };

        var run = VirtualRun.Of(workload, World.Of(100, 100) with { Fails = (slice, _) => slice.Machine == 1 });

        Assert.InRange(run.NoticesOf<JobGivenUp>().Count, 3, 25);
    }

    [Fact]
    public void Thousands_of_jobs_survive_failures_of_a_third_of_the_calls() =>
        Completed(Load(Enumerable.Repeat(100.0, 3000), null, null), World.Of(100, 100) with { FailureRate = 0.33 });
}
