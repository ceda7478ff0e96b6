using Qpmtn.Core.Adapting;
using static Qpmtn.Tests.Core.Adapting.Books;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>What each failure is taken to mean, call by call.</summary>
public class BlameTests
{
    /// <summary>A run of 1,000 s.</summary>
    private static Workload Five => Known([400, 400, 400, 400, 400], 1, 1);

    [Fact]
    public void A_machine_is_rested_once_two_of_its_ranges_succeed_elsewhere_and_recovers_with_one_success()
    {
        var books = new Books(Five);
        books.Fail(0, 0, 1);
        books.Fail(1, 0, 2);
        books.Succeed(0, 1, 3);
        Assert.Empty(books.Notices);

        books.Succeed(1, 1, 4);
        Assert.Equal([new MachineRested(0, Failures: 2)], books.Notices);
        Assert.Equal(Stage.Waiting, books.Fail(2, 0, 5));

        books.Succeed(2, 0, 70);
        Assert.Equal(new MachineRecovered(0), books.Notices[^1]);
        Assert.Equal(2, books.Fleet.Team(70).Count);
    }

    [Fact]
    public void Failures_from_before_a_success_prove_nothing_against_a_machine()
    {
        var books = new Books(Five);
        books.Fail(0, 0, 1);
        books.Fail(1, 0, 2);
        books.Succeed(2, 0, 3);
        books.Fail(3, 0, 4);

        books.Succeed(0, 1, 5);
        books.Succeed(1, 1, 6);

        Assert.Empty(books.Notices);
    }

    [Theory]
    [InlineData(3, 15)]
    [InlineData(41, 40)]
    [InlineData(501, 60)]
    public void The_third_failure_brings_a_rest_that_grows_with_the_trouble(double now, double rest)
    {
        var books = new Books(Five);
        books.Fail(0, 0, 1);
        books.Fail(1, 0, 2);
        Assert.True(books.Blame.MayTry(books.Machines[0], 2));

        books.Fail(2, 0, now);

        Assert.Equal(now + rest, books.Blame.NextTry(books.Machines[0], now), 1e-9);
    }

    [Fact]
    public void A_rested_machine_gets_a_last_try_when_the_others_fail_too()
    {
        var books = new Books(Five);
        Array.ForEach([0, 1, 2], job => books.Fail(job, 0, 1));

        books.Fail(3, 1, 2);

        Assert.Equal(9, books.Blame.NextTry(books.Machines[0], 2));
    }

    [Theory]
    [InlineData(0, 5)]
    [InlineData(3, 7)]
    public void A_job_that_fails_between_successes_on_every_machine_is_given_up(int retryCount, int tries)
    {
        var books = new Books(Five with { RetryCount = retryCount });

        FailUntilGivenUp(books);

        Assert.Equal([new JobGivenUp(0, 0, tries, IsStuck: false)], books.Notices);
    }

    [Theory]
    [InlineData(true, 17)]
    [InlineData(false, 3)]
    public void It_takes_more_tries_where_failures_have_passed(bool haveFailuresPassed, int tries)
    {
        var books = new Books(Five);
        for (int call = 0; call < 100; call++)
        {
            if (haveFailuresPassed)
            {
                books.Fail(1, 0, 0);
            }

            books.Succeed(1, 0, 0);
        }

        FailUntilGivenUp(books);

        Assert.Equal([new JobGivenUp(0, 0, tries, IsStuck: false)], books.Notices);
    }

    [Fact]
    public void A_retry_delay_doubles_six_times_and_then_grows_by_equal_steps()
    {
        var books = new Books(Five with { RetryDelay = 2, RetryCount = 20 });
        double DelayAfterFailure()
        {
            books.Succeed(1, 0, 10);
            books.Fail(0, 0, 10);
            return books.Jobs[0].Trouble.NotBefore - 10;
        }

        Assert.Equal([2, 4, 8, 16, 32, 64, 128, 256, 384], Enumerable.Range(0, 9).Select(_ => DelayAfterFailure()));
    }

    [Theory]
    [InlineData(0, new[] { 0.25, 0.5, 1, 1, 1 })]
    [InlineData(4, new[] { 0.25, 0.5, 1, 2, 4 })]
    public void A_machine_repeats_a_range_ever_later_within_a_quarter_of_its_trouble(double apart, double[] waits)
    {
        var books = new Books(Known([400, 400], 1) with { RetryCount = 20 });
        double WaitAfterFailure(int call)
        {
            double now = 100 + (apart * call);
            books.Succeed(1, 0, now);
            books.Fail(0, 0, now);
            return books.Jobs[0].Trouble.NotBefore - now;
        }

        Assert.Equal(waits, Enumerable.Range(0, 5).Select(WaitAfterFailure));
    }

    [Theory]
    [InlineData(1, 9, false)]
    [InlineData(2, 8.9, false)]
    [InlineData(2, 9, true)]
    public void Machines_are_at_fault_if_several_jobs_fail_on_all_for_seven_seconds(int jobs, double last, bool isOver)
    {
        var books = new Books(Five);
        books.Fail(0, 0, 1);
        books.Fail(0, 1, 2);

        books.Fail(jobs - 1, 0, last);
        books.Fail(jobs - 1, 1, last);

        Assert.Equal(isOver, books.Blame.NoMachineWorks(last));
    }

    private static void FailUntilGivenUp(Books books)
    {
        for (int call = 0; books.Jobs[0].Stage != Stage.Over && call < 50; call++)
        {
            books.Succeed(2, call % 2, call);
            books.Fail(0, call % 2, call);
        }
    }
}
