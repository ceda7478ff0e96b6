using Qpmtn.Core.Adapting;
using Qpmtn.Core.Running;
using static Qpmtn.Tests.Core.Adapting.Books;
using static Qpmtn.Tests.Core.Adapting.Runs;
using static Qpmtn.Tests.Support.Downtimes;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>How long rounds and slices are, as docs/adapting.md tells it.</summary>
public class RoundTests
{
    /// <summary>A run of 1,000 s.</summary>
    private static Workload One => Known([10_000], 10);

    [Fact]
    public void A_round_lasts_a_tenth_of_the_run_and_its_shortest_slice_a_hundredth()
    {
        var rounds = new Books(One).Rounds;

        Assert.Equal((1000, 1000), (rounds.Finish, rounds.RunTime));
        Assert.Equal((100, 100, 10), (rounds.End, rounds.Length, rounds.Shortest));
    }

    [Theory]
    [InlineData(800, 60)]
    [InlineData(990, 10)]
    public void Near_the_end_a_round_lasts_three_tenths_of_the_rest(double now, double length)
    {
        var books = new Books(One);
        books.Start(0, 0, 10_000, 0);
        books.Rounds.Review(now);

        Assert.Equal(length, books.Rounds.Length, 1e-9);
        Assert.Equal(now + length, books.Rounds.End, 1e-9);
    }

    [Theory]
    [InlineData(60, false, 100, 1)]
    [InlineData(60, true, 100, 2)]
    [InlineData(70, false, 200, 2)]
    [InlineData(130, false, 230, 2)]
    public void A_round_keeps_its_end_and_the_next_builds_on_it(double now, bool isNews, double end, int number)
    {
        var rounds = new Books(One).Rounds;
        if (isNews)
        {
            rounds.Outdate();
        }

        rounds.Review(now);

        Assert.Equal((end, number), (rounds.End, rounds.Number));
    }

    [Fact]
    public void Dear_calls_make_rounds_and_slices_longer()
    {
        var rounds = new Books(Load([9920]) with { Machines = [new(null, new Pace(10, 8))] }).Rounds;

        Assert.Equal(240, rounds.Length, 1e-9);
        Assert.Equal(Math.Sqrt(4000), rounds.Shortest, 1e-9);
    }

    [Theory]
    [InlineData(5.0, null, 5)]
    [InlineData(null, 100.0, 30)]
    [InlineData(40.0, 100.0, 30)]
    public void The_slice_time_and_the_timeout_cap_a_round(double? sliceTime, double? timeout, double length) =>
        Assert.Equal(length, new Books(One with { SliceTime = sliceTime, Timeout = timeout }).Rounds.Length);

    [Theory]
    [InlineData(40, 40)]
    [InlineData(2, 10)]
    [InlineData(150, 100)]
    public void A_round_ends_when_a_machine_comes_up_but_not_at_once(double up, double end)
    {
        var rounds = new Books(Known([10_000], 10, 5) with { Outages = new Outages([Down(1, 0, up)]) }).Rounds;

        Assert.Equal((end, end), (rounds.End, rounds.Length));
    }

    [Theory]
    [InlineData(5000, null, 40)]
    [InlineData(500, null, 100)]
    [InlineData(500, 900.0, 40)]
    public void A_round_ends_when_a_large_or_urgent_job_is_released(double work, double? deadline, double end)
    {
        var workload = Known([10_000, work], 10).WithJob(1, job => job with { Release = 40, Deadline = deadline });

        Assert.Equal(end, new Books(workload).Rounds.End);
    }

    [Fact]
    public void The_fastest_machine_gets_shorter_slices_where_its_death_would_cost_much()
    {
        var books = new Books(Known([5000, 5000], 9, 1));

        Assert.Equal(100, books.Rounds.SafeLength, 1e-9);
        Assert.Equal(900, WorkOf(books, machine: 0, time: 300), 1.0);
        Assert.Equal(300, WorkOf(books, machine: 1, time: 300));
    }

    [Theory]
    [InlineData(500, 20, 500)]
    [InlineData(510, 20, 200)]
    [InlineData(850, 80, 850)]
    [InlineData(860, 80, 800)]
    public void A_job_goes_whole_within_half_a_round_or_if_little_would_be_left(double work, double time, double slice)
    {
        var books = new Books(Known([work, 10_000 - work], 10));

        Assert.Equal(slice, WorkOf(books, machine: 0, time));
    }

    [Fact]
    public void A_first_slice_takes_a_quarter_of_a_round_and_later_ones_grow_at_most_64_fold()
    {
        var books = new Books(One);
        Portion? Slice() => books.Slicer.ForTime(books.Jobs[0], books.Machines[0], 100, 0);
        Assert.Equal(250, Slice()?.Work);

        books.Machines[0].Estimate.Add(5, 0.5, null);
        Assert.Equal(320, Slice()?.Work);
    }

    [Fact]
    public void A_slice_leaves_a_margin_before_downtime_and_a_mere_remnant_gets_no_call()
    {
        var books = new Books(One with { Outages = new Outages([Down(0, 50, 60)]) });
        double? WorkAt(double now) => books.Slicer.ForWork(books.Jobs[0], books.Machines[0], 1000, now)?.Work;

        Assert.Equal(379, WorkAt(0));
        Assert.Equal(75, WorkAt(40));
        Assert.Null(WorkAt(49.5));
    }

    [Theory]
    [InlineData(new double[] { 10, 120 }, 130, 30 + (0.3 * 60) + (0.2 * 60) + (0.1 * 30))]
    [InlineData(new double[] { 12, 12 }, 210, 30 + (0.3 * 42) + (0.2 * 70) + (0.1 * 4))]
    public void What_a_round_leaves_is_rated_as_it_is_and_if_the_fastest_halved_or_died(
        double[] largest,
        double total,
        double cost
    ) => Assert.Equal(cost, new RoundCost([4, 2, 1]).Of(largest, total), 1e-9);

    /// <summary>The work of the first job for a machine that has made a large call.</summary>
    private static double WorkOf(Books books, int machine, double time)
    {
        var state = books.Machines[machine];
        state.Estimate.Add(100 * state.Pace.Speed, 100, null);
        return books.Slicer.ForTime(books.Jobs[0], state, time, 0).Value.Work;
    }
}
