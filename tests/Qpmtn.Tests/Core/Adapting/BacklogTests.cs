using Qpmtn.Core.Adapting;
using static Qpmtn.Tests.Core.Adapting.Books;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>Where a job may be cut, and the orders in which jobs are kept.</summary>
public class BacklogTests
{
    [Theory]
    [InlineData(10, 0, 35, 30)]
    [InlineData(10, 0, 0, 10)]
    [InlineData(10, 20, 0, 10)]
    [InlineData(10, 25, 0, 5)]
    [InlineData(10, 25, 30, 25)]
    [InlineData(10, 90, 14, 10)]
    [InlineData(10, 90, 15, 15)]
    [InlineData(10, 100, 0, 5)]
    [InlineData(0, 25, 12.5, 12.5)]
    public void A_job_is_cut_at_its_last_unit_in_reach_or_else_its_next(
        double unit,
        double done,
        double wanted,
        double given
    ) => Assert.Equal(given, Job(new JobLoad(105) { Unit = unit, Done = done }).Cut(wanted));

    [Fact]
    public void Rounding_costs_no_unit_and_leaves_no_sliver()
    {
        Assert.Equal(0.3, Job(new JobLoad(1) { Unit = 0.1 }).Cut(0.3), 1e-15);
        Assert.Equal(0.9, Job(new JobLoad(0.9) { Unit = 0.3 }).Cut(Math.BitDecrement(0.9)));
    }

    [Fact]
    public void The_least_slice_of_a_job_without_units_still_makes_progress() =>
        Assert.Equal(Math.BitIncrement(100.0) - 100, Job(new JobLoad(100) { Done = 50 }).LeastWork);

    [Fact]
    public void Jobs_wait_largest_first_and_are_due_earliest_first()
    {
        JobLoad[] jobs =
        [
            new(5) { Deadline = 9 },
            new(7) { Deadline = 9 },
            new(5) { Deadline = 9 },
            new(1) { Deadline = 8 },
            new(6),
        ];

        var backlog = new Books(Known([], 1) with { Jobs = jobs }).Backlog;

        Assert.Equal([1, 4, 0, 2, 3], backlog.Waiting.Select(job => job.Index));
        Assert.Equal([3, 1, 0, 2], backlog.Due.Select(job => job.Index));
        Assert.Equal(backlog.Due, backlog.DueAndWaiting);
    }

    [Theory]
    [InlineData(0.5, null)]
    [InlineData(1, 3)]
    [InlineData(5, 0)]
    [InlineData(6.9, 0)]
    [InlineData(99, 1)]
    public void The_largest_job_within_some_work_is_found(double work, int? job) =>
        Assert.Equal(job, new Books(Known([5, 7, 5, 1], 1)).Backlog.LargestWithin(work)?.Index);

    [Fact]
    public void Work_is_counted_through_release_failure_and_success()
    {
        var workload = Known([10, 20, 40], 1, 1).WithJob(1, job => job with { Done = 5 });
        var books = new Books(workload.WithJob(2, job => job with { Release = 3 }));
        (double, double) Counts() => (books.Backlog.WaitingWork, books.Backlog.WorkDone);

        Assert.Equal((25, 5), Counts());
        Assert.Equal(40, books.Backlog.ReleaseUntil(3));
        books.Fail(0, 0, 3);
        Assert.Equal((65, 5), Counts());
        books.Succeed(0, 1, 4);
        Assert.Equal((64, 6), Counts());
        books.Start(2, 1, 10, 4);
        Assert.Equal((24, 6), Counts());
    }

    private static JobState Job(JobLoad load) => new(0, load, isWhole: false);
}
