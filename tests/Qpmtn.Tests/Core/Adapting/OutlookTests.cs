using Qpmtn.Core.Adapting;
using Qpmtn.Core.Running;
using static Qpmtn.Tests.Core.Adapting.Books;
using static Qpmtn.Tests.Core.Adapting.Runs;
using static Qpmtn.Tests.Support.Downtimes;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>When the run is expected to end, and which deadlines look lost.</summary>
public class OutlookTests
{
    [Theory]
    [InlineData(new double[] { 300, 300 }, 200)]
    [InlineData(new double[] { 500, 10, 10 }, 250)]
    [InlineData(new double[] { 60, 60, 60, 60, 60 }, 100)]
    public void The_expected_end_is_the_optimum_of_what_is_left(double[] work, double rest) =>
        Assert.Equal(7 + rest, new Books(Known(work, 2, 1)).Outlook.ExpectedEnd(7).Value, 1e-9);

    [Fact]
    public void Every_job_to_come_costs_a_call()
    {
        var workload = Load([10, 10, 10]) with { Machines = [new(null, new Pace(1, 4))] };
        var books = new Books(workload.WithJob(2, job => job with { Release = 1 }));
        books.Fail(0, 0, 0);

        Assert.Equal(42, books.Outlook.ExpectedEnd(0).Value, 1e-9);
        Assert.Equal(28, books.Outlook.TimeForReleased(books.Machines, 0), 1e-9);
    }

    [Fact]
    public void A_run_lasts_as_long_as_the_call_on_its_slowest_machine()
    {
        var books = new Books(Known([100, 100], 10, 1));
        books.Start(0, 1, 100, 0);

        Assert.Equal(100, books.Outlook.ExpectedEnd(20));
        Assert.Equal(180, books.Outlook.ReleasedWork(20));
    }

    [Fact]
    public void The_last_of_very_many_releases_counts_too()
    {
        var jobs = Enumerable.Range(0, 300).Select(job => new JobLoad(4) { Release = 10 * job });

        Assert.Equal(2992, new Books(Known([], 2, 1) with { Jobs = [.. jobs] }).Outlook.ExpectedEnd(0));
    }

    [Fact]
    public void There_is_no_expected_end_without_machines_or_up_time()
    {
        Assert.Null(new Books(Load([100], 0)).Outlook.ExpectedEnd(0));
        Assert.Null(new Books(Known([100], 1) with { Outages = new([Down(0, 50, null)]) }).Outlook.ExpectedEnd(0));
    }

    [Theory]
    [InlineData(1, 30)]
    [InlineData(2, 20)]
    [InlineData(4, 0)]
    public void Running_jobs_count_among_the_largest(int machines, double leftOut)
    {
        var books = new Books(Known([10, 20, 30, 40], 1, 1));
        books.Start(2, 0, 5, 0);

        Assert.Equal(leftOut, books.Outlook.LargestLeftOut(machines, 0));
    }

    [Fact]
    public void A_deadline_is_lost_to_the_fastest_machine_alone_or_to_all_that_is_due_before()
    {
        var workload = Due(Known([100, 100, 100, 60], 2, 1), 45, 70, 90, 120);

        Assert.Equal([new DeadlineAtRisk(0, 5), new DeadlineAtRisk(2, 10)], Warnings(workload, now: 0));
    }

    [Fact]
    public void A_deadline_is_lost_to_a_late_release() =>
        Assert.Equal(
            [new DeadlineAtRisk(0, 20)],
            Warnings(Due(Known([100], 2), 60).WithJob(0, job => job with { Release = 30 }), now: 0)
        );

    [Fact]
    public void A_deadline_is_lost_to_the_cost_of_calls()
    {
        var workload = Due(Load([20, 20]), 20, 25) with { Machines = [new(null, new Pace(2, 4))] };

        Assert.Equal([new DeadlineAtRisk(1, 3)], Warnings(workload, now: 0));
    }

    [Fact]
    public void A_running_job_goes_on_only_when_its_call_ends()
    {
        var workload = Due(Known([100], 4, 1), 60);
        var books = new Books(workload);
        books.Start(0, 1, 60, 0);

        new DeadlineWatch(workload, books.Fleet, books.Backlog, books.Notices).Look(10);

        Assert.Equal([new DeadlineAtRisk(0, 10)], books.Notices);
    }

    [Fact]
    public void On_guesses_alone_only_a_deadline_that_has_passed_is_told_unless_nothing_can_be_measured()
    {
        var workload = Due(Load([100, 100], 1), 5, 50);

        Assert.Equal([new DeadlineAtRisk(0, 2)], Warnings(workload, now: 7));
        Assert.Equal(
            [new DeadlineAtRisk(0, 102), new DeadlineAtRisk(1, 157)],
            Warnings(workload with { WholeJobs = true }, now: 7)
        );
    }

    [Fact]
    public void After_ten_lost_deadlines_only_a_delay_over_twice_the_longest_is_told()
    {
        var workload = Due(Known([.. Enumerable.Repeat(1.0, 50)], 1), new double[50]);

        var delays = Warnings(workload, now: 0).Cast<DeadlineAtRisk>().Select(risk => risk.Delay);

        Assert.Equal([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 21, 43], delays);
    }

    private static Workload Due(Workload workload, params double[] deadlines) =>
        workload with
        {
            Jobs = [.. workload.Jobs.Zip(deadlines, (job, deadline) => job with { Deadline = deadline })],
        };

    private static List<Notice> Warnings(Workload workload, double now)
    {
        var books = new Books(workload);
        new DeadlineWatch(workload, books.Fleet, books.Backlog, books.Notices).Look(now);
        return books.Notices;
    }
}
