using Qpmtn.Core.Adapting;
using Qpmtn.Core.Running;
using static Qpmtn.Tests.Core.Adapting.Books;
using static Qpmtn.Tests.Core.Adapting.Runs;
using static Qpmtn.Tests.Support.Downtimes;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>What an idle machine is given, in states that are set up call by call.</summary>
public class ChoiceTests
{
    [Theory]
    [InlineData(0, 2)]
    [InlineData(1, 1)]
    [InlineData(2, 3)]
    public void The_kth_fastest_machine_gets_the_job_with_the_kth_most_work(int machine, int job) =>
        Assert.Equal(job, ByLevel(new Books(Known([1000, 4000, 3000, 2000], 2, 4, 1)), machine));

    [Theory]
    [InlineData(3010, 1)]
    [InlineData(9000, 0)]
    public void A_job_moves_to_the_faster_machine_only_if_that_pays(double work, int jobOfFastest)
    {
        var books = new Books(Known([work, 3000, 2000, 2000, 2000], 2, 1));
        books.Succeed(1, 0, 0);
        books.Succeed(0, 1, 0);

        Assert.Equal((jobOfFastest, 1 - jobOfFastest), (ByLevel(books, 0), ByLevel(books, 1)));
    }

    [Theory]
    [InlineData(50, 1)]
    [InlineData(500, null)]
    public void A_slow_machine_takes_only_a_whole_job_that_it_would_finish_first(double work, int? job)
    {
        var books = new Books(Known([1000, work], 10, 1) with { WholeJobs = true });

        Assert.Equal(job, Whole(books, machine: 1));
    }

    [Fact]
    public void A_slow_machine_looks_beyond_the_largest_whole_jobs_for_one_that_it_has_time_for()
    {
        var books = new Books(Known([.. Enumerable.Repeat(1000.0, 60), 70, 50, 10], 1000, 1) with { WholeJobs = true });

        Assert.Equal(61, Whole(books, machine: 1));
    }

    [Theory]
    [InlineData(30, 1)]
    [InlineData(31, null)]
    public void A_whole_job_keeps_out_of_the_way_of_an_urgent_one_to_come(double work, int? job)
    {
        var workload = Known([100, work], 1).WithJob(0, job => job with { Release = 30 });
        var books = new Books(workload with { WholeJobs = true });

        Assert.Equal(job, Whole(books, machine: 0, books.Jobs[0]));
    }

    [Fact]
    public void A_failed_range_goes_to_the_other_machine_that_would_end_it_soonest()
    {
        var books = new Books(Known([3000, 3000, 3000], 4, 2, 3));
        books.Fail(0, 0, 1);

        Assert.Equal([null, null, 0], Enumerable.Range(0, 3).Select(machine => Retry(books, machine, 2)?.Job.Index));
        Assert.Equal(30, Retry(books, 2, 2).Value.Work);
    }

    [Theory]
    [InlineData(300, false)]
    [InlineData(301, true)]
    public void A_range_waits_three_rounds_for_another_machine(double now, bool isTriedAgain)
    {
        var books = new Books(Known([1000, 1000], 1, 1));
        books.Fail(0, 0, 1);

        Assert.Equal(isTriedAgain, Retry(books, 0, now) is not null);
    }

    [Theory]
    [InlineData(12, false)]
    [InlineData(50, true)]
    public void A_machine_that_has_worked_since_tries_again_if_the_other_is_long_busy(double busy, bool isTriedAgain)
    {
        var books = new Books(Known([1000, 500, 500], 1, 1));
        books.Start(1, 1, busy, 0);
        books.Fail(0, 0, 1);
        books.Succeed(2, 0, 2);

        Assert.Equal(isTriedAgain, Retry(books, 0, 3) is not null);
    }

    [Fact]
    public void A_range_comes_due_after_its_delay()
    {
        var books = new Books(Known([1000, 1000], 1, 1) with { RetryDelay = 20 });
        books.Fail(0, 0, 1);

        Assert.Null(Retry(books, 1, 20.9));
        Assert.Equal(21, RetriesOf(books).NextChance(books.Machines[1], 5));
        Assert.NotNull(Retry(books, 1, 21));
    }

    [Theory]
    [InlineData(100, new double[] { 1 }, 400)]
    [InlineData(100, new double[] { 0.004 }, 1000)]
    [InlineData(100, new double[] { 0.0001 }, 3200)]
    [InlineData(100, new double[] { 1, 1 }, 3200)]
    [InlineData(0, new double[0], 100)]
    public void Trials_start_at_a_ten_thousandth_and_grow_faster_while_their_time_tells_nothing(
        double work,
        double[] times,
        double next
    )
    {
        var books = new Books(Load([1e6, 1e6], 100, 100));
        Array.ForEach(times, time => books.Machines[0].Estimate.Add(work, time, null));

        var trial = Trial(books, 0, now: 0).Value;

        Assert.Equal((next, true), (trial.Work, trial.IsTrial));
    }

    [Theory]
    [InlineData(290, false)]
    [InlineData(310, true)]
    [InlineData(710, false)]
    public void A_machine_that_stands_idle_is_measured_again_in_the_middle_of_the_run(double now, bool isMeasured) =>
        Assert.Equal(isMeasured, Trial(new Books(Known([1e6], 1000, 100)), 1, now) is not null);

    [Fact]
    public void A_machine_that_has_failed_proves_itself_on_the_smallest_job()
    {
        var books = new Books(Known([1e6, 4e5, 2e5, 4e5], 1000, 1000));
        books.Fail(0, 0, 1);

        var trial = Trial(books, 0, now: 1).Value;

        Assert.Equal((2, 100), (trial.Job.Index, trial.Work));
    }

    [Fact]
    public void Deadlines_are_planned_for_half_their_time_and_put_back_only_as_far_as_they_must()
    {
        double EndWith(double deadline)
        {
            var books = new Books(Known([100, 2000], 2, 1).WithJob(0, job => job with { Deadline = deadline }));
            var plan = DeadlinePlan.Make([books.Jobs[0]], books.Fleet, books.Backlog, books.Rounds, 0);
            return plan.Bookings.Where(booking => booking.Job.Index == 0).Max(booking => booking.End);
        }

        Assert.InRange(EndWith(160), 50, 80);
        Assert.InRange(EndWith(60), 50, 50.1);
        Assert.InRange(EndWith(10), 50, 50.1);
    }

    [Fact]
    public void Where_deadlines_conflict_the_largest_job_is_the_one_to_be_late()
    {
        JobLoad[] jobs = [new(30) { Deadline = 100 }, new(90) { Deadline = 100 }, new(20) { Deadline = 100 }];
        var books = new Books(Known([], 1) with { Jobs = jobs, Outages = new Outages([Down(0, 120, 200)]) });

        var plan = DeadlinePlan.Make([.. books.Backlog.Due], books.Fleet, books.Backlog, books.Rounds, 0);

        Assert.All(plan.Bookings.Where(booking => booking.End > 100.1), booking => Assert.Equal(1, booking.Job.Index));
        Assert.Equal(220, plan.Bookings[^1].End, 0.1);
    }

    private static int? ByLevel(Books books, int machine)
    {
        double work = books.Outlook.ReleasedWork(0);
        return Lineup.Choose(books.Machines[machine], books.Fleet, books.Backlog, books.Rounds, work, 0)?.Job.Index;
    }

    private static int? Whole(Books books, int machine, params JobState[] urgent) =>
        new WholeCalls(books.Fleet, books.Backlog, books.Rounds).Choose(books.Machines[machine], urgent, 0)?.Index;

    private static Retries RetriesOf(Books books) =>
        new(books.Fleet, books.Backlog, books.Rounds, books.Slicer, books.Blame);

    private static Portion? Retry(Books books, int machine, double now) =>
        RetriesOf(books).For(books.Machines[machine], now);

    private static Portion? Trial(Books books, int machine, double now)
    {
        var trials = new Trials(books.Fleet, books.Backlog, books.Rounds, books.Slicer, books.Blame);
        return trials.For(books.Machines[machine], now);
    }
}
