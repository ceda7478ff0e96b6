using Qpmtn.Core.Adapting;
using Qpmtn.Tests.Simulation;
using static Qpmtn.Tests.Core.Adapting.Runs;
using static Qpmtn.Tests.Support.Downtimes;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>What the user is told while a run goes on.</summary>
public class ReportTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void A_call_that_hangs_is_reported_once_and_stays_in_the_forecast(double from)
    {
        var world = Three with { Hangs = (slice, time) => slice.Machine == 1 && time >= from };
        var run = new VirtualRun(Six, world);

        Assert.Empty(run.Until(from + 10).Policy.Forecast(from + 10).Overdue);
        run.Until(30).Policy.Forecast(30);
        var overdue = run.Until(40).Policy.Forecast(40).Overdue;

        var hung = run.Calls.Single(call => !call.Succeeded);
        var notice = Assert.Single(run.Until(41).NoticesOf<CallOverdue>());
        Assert.Equal([hung.Slice], overdue);
        Assert.Equal((hung.Slice, 30 - hung.Start), (notice.Slice, notice.Elapsed));
        Assert.Equal(hung.Slice.Work / 200, notice.Expected, 0.01);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 0)]
    public void With_nothing_measured_a_probe_can_be_overdue_but_a_whole_job_cannot(bool wholeJobs, int overdue)
    {
        var policy = new AdaptivePolicy(Load([1e9], [null]) with { WholeJobs = wholeJobs });

        policy.TryStart(0, 0);

        Assert.Empty(policy.Forecast(30).Overdue);
        Assert.Equal(overdue, policy.Forecast(100).Overdue.Count);
    }

    [Fact]
    public void No_call_of_a_long_sound_run_is_overdue()
    {
        var world = Three.WithAll(machine => machine with { CallCost = 2 }) with { Noise = 0.2 };
        var run = new VirtualRun(Load(SixJobs.Select(work => 1000 * work), null, null, null), world);

        Assert.All(Enumerable.Range(0, 2000), step =>
            Assert.Empty(run.Until(5 * step).Policy.Forecast(run.Now).Overdue)
        );
    }

    [Theory]
    [InlineData(new[] { 8000.0, 100 }, 0, 20)]
    [InlineData(new[] { 6000.0, 6000, 100 }, 0, 20)]
    [InlineData(new[] { 7000.0, 7000, 7000, 7000 }, 0, 40)]
    [InlineData(new[] { 8000.0, 100 }, 10, 25)]
    public void The_expected_end_is_the_optimum_of_what_is_left(double[] work, double downUntil, double end)
    {
        var policy = new AdaptivePolicy(Known(work, ThreeSpeeds) with { Outages = new([Down(0, 0, downUntil)]) });

        Assert.Equal(end, policy.Forecast(0).ExpectedEnd!.Value, 1e-6);
    }

    [Fact]
    public void The_expected_end_allows_for_a_job_that_may_not_use_the_fastest_machine()
    {
        var workload = Known([6000, 100], ThreeSpeeds).WithJob(0, job => job with { Allowed = [1, 2] });

        Assert.Equal(30, new AdaptivePolicy(workload).Forecast(0).ExpectedEnd!.Value, 1e-6);
    }

    [Fact]
    public void Every_job_to_come_costs_a_call()
    {
        var workload = Load([10, 10, 10]) with { Machines = [new(null, new Throughput(1, 5))] };

        Assert.Equal(45, new AdaptivePolicy(workload).Forecast(0).ExpectedEnd!.Value, 1e-6);
    }

    [Fact]
    public void Late_in_a_run_the_expected_end_is_right_to_within_one_call()
    {
        var workload = Load([10, 10, 10]) with { Machines = [new(null, new Throughput(1, 5))], WholeJobs = true };

        var run = new VirtualRun(workload, World.Of(1).WithAll(machine => machine with { CallCost = 5 })).Until(40);

        Assert.InRange(run.Policy.Forecast(40).ExpectedEnd!.Value, 45, 50);
    }

    [Fact]
    public void The_expected_end_adds_up_the_work_and_calls_around_downtime()
    {
        var workload = Load([10, 10, 10]) with
        {
            Machines = [new(null, new Throughput(2, 5))],
            Outages = new([Down(0, 12, 112)]),
        };

        Assert.Equal(130, new AdaptivePolicy(workload).Forecast(0).ExpectedEnd!.Value, 1e-6);
    }

    [Fact]
    public void The_expected_end_adds_up_the_jobs_that_are_released_later()
    {
        JobLoad[] jobs = [new(10) { Release = 100 }, new(20) { Release = 105 }];
        var workload = Load([]) with { Jobs = jobs, Machines = [new(null, new Throughput(1, 5))] };

        Assert.Equal(140, new AdaptivePolicy(workload).Forecast(0).ExpectedEnd!.Value, 1e-6);
    }

    [Fact]
    public void A_deadline_that_passes_before_anything_is_measured_is_reported()
    {
        var policy = new AdaptivePolicy(Load([10], [null]).WithJob(0, job => job with { Deadline = 2 }));

        policy.Forecast(1);
        Assert.Empty(policy.TakeNotices());
        policy.Forecast(3);
        Assert.Equal([new DeadlineAtRisk(0, 1)], policy.TakeNotices());
    }

    [Fact]
    public void A_reconnect_is_logged()
    {
        var world = World.Of(10).WithAll(machine => machine with { BreaksAt = 40 });

        var run = Completed(Load([1000], [null]) with { LogsDecisions = true }, world);

        Assert.Single(run.NoticesOf<Decision>(), decision => decision.Action == "reconnects");
    }

    [Fact]
    public void A_deadline_is_lost_to_all_that_is_due_before_it_or_to_a_late_release()
    {
        JobLoad[] jobs =
        [
            new(60) { Deadline = 70 },
            new(60) { Deadline = 80 },
            new(10) { Release = 200, Deadline = 205 },
        ];
        var policy = new AdaptivePolicy(Known([], 1) with { Jobs = jobs });

        policy.Forecast(0);

        Assert.Equal([new DeadlineAtRisk(1, 40), new DeadlineAtRisk(2, 5)], policy.TakeNotices());
    }

    [Fact]
    public void Every_call_is_logged_with_its_reason_and_a_wait_only_once()
    {
        var run = Completed(Load([4000], null, null) with { LogsDecisions = true }, World.Of(400, 100));

        var decisions = run.NoticesOf<Decision>();
        string[] lines =
        [
            .. decisions.Select(each => each.Describe(job => $"j{job}", _ => "m", work => $"{work} B", _ => "1 s")),
        ];
        Assert.Equal(run.Calls.Select(call => call.Slice), decisions.Select(each => each.Slice).OfType<Slice>());
        Assert.Contains("m runs 1 B of j0: its speed is not measured yet.", lines);
        Assert.Contains(lines, line =>
            line.EndsWith("(about 1 s): it matches this machine's rank in speed.", StringComparison.Ordinal)
        );
        Assert.InRange(decisions.Count(each => each.Action == "waits"), 1, 2 * run.Calls.Count);
    }
}
