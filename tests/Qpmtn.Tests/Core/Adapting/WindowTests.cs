using Qpmtn.Core.Adapting;
using Qpmtn.Core.Running;
using Qpmtn.Tests.Simulation;
using static Qpmtn.Tests.Core.Adapting.Runs;
using static Qpmtn.Tests.Support.Downtimes;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>Release times, deadlines and downtime hold as the run goes.</summary>
public class WindowTests
{
    private static Workload Long => Load(SixJobs.Select(work => 100 * work), 800, 100, 100);

    [Fact]
    public void Slices_end_before_downtime_and_little_up_time_is_lost()
    {
        var workload = Long with { Outages = new Outages([Down(0, 300, 500), Down(null, 800, 900)]) };

        var run = Completed(workload, Three);

        Assert.All(run.Calls, call =>
            Assert.True(call.End <= workload.Outages.DownFrom(call.Slice.Machine, call.Start))
        );
        double optimum = 1200 + (200 * 400 / 700.0) + 100;
        Assert.InRange(run.Now, optimum, optimum * 1.03);
    }

    [Fact]
    public void Recurring_downtime_is_kept_for_as_long_as_the_run_lasts()
    {
        var nights = new Outages([], Daily(Day / 2, Day));

        var run = Completed(Load([20.25 * Day], 1) with { Outages = nights }, World.Of(1));

        Assert.All(run.Calls, call => Assert.InRange(call.End % Day, 0, Day / 2));
        Assert.InRange(run.Now / Day, 40, 43);
    }

    [Fact]
    public void A_whole_job_waits_for_a_spell_that_is_long_enough()
    {
        var workload = Load([1000], 10) with { WholeJobs = true, Outages = new Outages([Down(0, 50, 60)]) };

        Assert.Equal(60, Assert.Single(Completed(workload, World.Of(10)).Calls).Start);
    }

    [Fact]
    public void The_run_ends_when_no_machine_will_be_up_again()
    {
        var run = VirtualRun.Of(Long with { Outages = new Outages([Down(null, 600, null)]) }, Three);

        var end = Assert.Single(run.NoticesOf<NoUpTimeLeft>());
        Assert.Equal(840_000 - run.Calls.Sum(call => call.Slice.Work), end.WorkLeft);
        Assert.InRange(end.WorkLeft, 420_000, 440_000);
        Assert.Equal(Enumerable.Range(0, 6).Except(run.Finished()), end.Jobs);
    }

    [Fact]
    public void A_large_job_starts_soon_after_its_release_on_the_fastest_machine()
    {
        var run = Completed(Long.WithJob(0, job => job with { Release = 1000 }), Three);

        Assert.InRange(Math.Round(run.Now, 9), 1750, 1750 * 1.02);
    }

    [Fact]
    public void The_forecast_counts_releases_and_downtime()
    {
        var workload = Load([1000, 1000], 10).WithJob(1, job => job with { Release = 500 });

        var run = new VirtualRun(workload with { Outages = new Outages([Down(0, 550, 750)]) }, World.Of(10)).Until(50);

        Assert.Equal(800, run.Policy.Forecast(50).ExpectedEnd!.Value, 1.0);
    }

    [Fact]
    public void Before_the_stop_time_a_slow_machine_takes_the_whole_jobs_that_still_fit()
    {
        double[] work = [.. Enumerable.Repeat(900.0, 20), .. Enumerable.Repeat(20.0, 4)];
        var workload = Known(work, 10, 1) with { WholeJobs = true, Until = 100 };

        var run = VirtualRun.Of(workload, World.Of(10, 1));

        Assert.Equal([20, 21, 22, 23], run.Calls.Where(call => call.Slice.Machine == 1).Select(call => call.Slice.Job));
        Assert.InRange(run.Now, 0, 100);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Deadlines_that_can_be_met_are_met_without_a_warning(bool wholeJobs)
    {
        var workload = Load(SixJobs.Select(work => 100 * work), 400, 200, 100) with { WholeJobs = wholeJobs };
        workload = workload
            .WithJob(5, job => job with { Deadline = 110 })
            .WithJob(3, job => job with { Deadline = 320 });

        var run = Completed(workload, Three);

        Assert.InRange(run.EndOf(5), 0, 110);
        Assert.InRange(run.EndOf(3), 0, 320);
        Assert.Empty(run.Notices);
        Assert.InRange(run.Now, 1200, wholeJobs ? 1600 : 1260);
    }

    [Fact]
    public void A_deadline_that_only_moving_jobs_can_meet_is_met()
    {
        var workload = Load([30_000, 30_000, 50_000], 200, 100);
        workload = workload
            .WithJob(0, job => job with { Deadline = 215 })
            .WithJob(1, job => job with { Deadline = 215 });

        var run = Completed(workload, World.Of(200, 100));

        Assert.InRange(Math.Max(run.EndOf(0), run.EndOf(1)), 200, 215);
    }

    [Fact]
    public void Many_deadlines_go_earliest_first()
    {
        var jobs = Enumerable.Range(0, 100).Select(job => new JobLoad(700 + job) { Deadline = 10 + (1.3 * job) });

        var run = Completed(Long with { Jobs = [.. jobs] }, Three);

        Assert.All(Enumerable.Range(0, 100), job => Assert.InRange(run.EndOf(job), 0, 10 + (1.3 * job)));
    }

    [Fact]
    public void A_lost_deadline_is_told_early_and_once_with_its_delay()
    {
        var run = Completed(Long.WithJob(0, job => job with { Deadline = 500 }), Three);

        var (time, notice) = Assert.Single(run.Notices);
        var risk = Assert.IsType<DeadlineAtRisk>(notice);
        Assert.Equal(0, risk.Job);
        Assert.InRange(risk.Delay, 249, 260);
        Assert.InRange(time, 0, 10);
        Assert.InRange(run.EndOf(0), 750, 780);
    }

    [Fact]
    public void A_deadline_that_a_slowdown_loses_is_told_before_it_passes()
    {
        var world = Three.With(0, machine => machine with { ChangeAt = 100, Factor = 0.25 });

        var run = Completed(Long.WithJob(0, job => job with { Deadline = 900 }), world);

        Assert.InRange(run.Notices.Single(each => each.Notice is DeadlineAtRisk).Time, 100, 600);
    }

    [Theory]
    [InlineData(5000.0)]
    [InlineData(null)]
    public void A_job_that_is_late_does_not_wait_for_a_machine_that_is_down(double? upAgain)
    {
        var workload = Load([30_000, 1000], 400, 100).WithJob(0, job => job with { Deadline = 10 });

        var run = Completed(workload with { Outages = new Outages([Down(0, 20, upAgain)]) }, World.Of(400, 100));

        Assert.InRange(run.Now, 240, 240 * 1.02);
    }

    [Fact]
    public void Many_lost_deadlines_bring_few_warnings()
    {
        var jobs = Enumerable.Range(0, 500).Select(_ => new JobLoad(700) { Deadline = 1 });

        Assert.InRange(Completed(Long with { Jobs = [.. jobs] }, Three).NoticesOf<DeadlineAtRisk>().Count, 10, 20);
    }
}
