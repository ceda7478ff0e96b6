using Qpmtn.Core.Adapting;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>What calls teach of a machine's speed, and of the cost of a call.</summary>
public class PaceTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(3)]
    public void Calls_on_a_line_give_its_cost_and_its_speed(double cost)
    {
        var estimate = After(new Pace(50, cost), 100, 10, 400, 2000, 5000);

        Assert.Equal(cost, estimate.Pace.Value.CallCost, 1e-9);
        Assert.Equal(50, estimate.Pace.Value.Speed, 1e-6);
        Assert.Equal((5, 5000, cost + 0.2), (estimate.Calls, estimate.LargestWork, estimate.ShortestTime));
        Assert.Equal((cost + 40, cost + 100), (estimate.TimeBeforeLast, estimate.LastTime));
    }

    [Fact]
    public void Calls_that_are_alike_tell_nothing_of_the_cost()
    {
        Assert.Null(new CallCostFit().Cost);
        Assert.Null(Fitted((100, 3), (110, 3.2), (120, 3.4)).Cost);
    }

    [Fact]
    public void A_cost_is_never_negative_nor_more_than_a_usual_call()
    {
        Assert.Equal(0, Fitted((100, 1), (1000, 11)).Cost);
        Assert.Equal(2.4, Fitted((1, 3), (1000, 2)).Cost.Value, 0.01);
    }

    [Theory]
    [InlineData(null, 100)]
    [InlineData(10.0, 100)]
    [InlineData(150.0, 150)]
    [InlineData(5000.0, 200)]
    public void A_first_call_may_be_half_a_second_of_warm_up_and_so_only_bounds_the_guess(double? guess, double speed)
    {
        var estimate = new PaceEstimate(null);

        Assert.True(estimate.Add(100, 1, guess));
        Assert.Equal(new Pace(speed, 0), estimate.Pace);
        Assert.False(estimate.IsSettled);
    }

    [Theory]
    [InlineData(40, 40)]
    [InlineData(5000, 200)]
    public void A_learnt_pace_goes_before_the_guess_and_is_bounded_too(double learnt, double speed)
    {
        var estimate = new PaceEstimate(new Pace(learnt, 2));

        Assert.True(estimate.Add(100, 3, guess: 70));
        Assert.Equal(new Pace(speed, 2), estimate.Pace);
        Assert.True(estimate.IsSettled);
    }

    [Fact]
    public void A_long_first_call_is_believed()
    {
        var estimate = new PaceEstimate(null);
        estimate.Add(1000, 10, guess: 104);

        Assert.Equal(100, estimate.Pace.Value.Speed, 1e-9);
    }

    [Theory]
    [InlineData(false, new double[] { 10, 29 })]
    [InlineData(true, new double[] { 10, 30 })]
    [InlineData(false, new double[] { 0.01, 0.1 })]
    [InlineData(false, new double[] { 10, 10, 10, 10, 10 })]
    [InlineData(true, new double[] { 10, 10, 10, 10, 10, 10 })]
    public void Measuring_ends_with_a_call_three_times_the_shortest_or_with_the_sixth(bool isSettled, double[] work) =>
        Assert.Equal(isSettled, After(new Pace(10, 0), work).IsSettled);

    [Fact]
    public void Calls_without_work_teach_no_speed()
    {
        var estimate = After(new Pace(10, 1), new double[8]);
        estimate.Settle();

        Assert.Equal((null, false), (estimate.Pace, estimate.IsSettled));
    }

    [Theory]
    [InlineData(50, true)]
    [InlineData(70, false)]
    [InlineData(300, false)]
    public void A_change_of_speed_is_news_and_is_learnt_from_one_call(double speed, bool hasSlowed)
    {
        var estimate = Steady();

        Assert.True(estimate.Add(1000, 1000 / speed, null));
        Assert.Equal(speed, estimate.Pace.Value.Speed, 1e-6);
        Assert.Equal((1, hasSlowed), (estimate.Evidence, estimate.HasSlowed));
    }

    [Fact]
    public void A_small_departure_is_no_news_and_moves_the_speed_a_little()
    {
        var estimate = Steady();

        Assert.False(estimate.Add(1000, 10.4, null));
        Assert.InRange(estimate.Pace.Value.Speed, 99, 99.4);
        Assert.InRange(estimate.Evidence, 4.5, 5);
    }

    [Fact]
    public void The_jitter_of_a_very_short_call_is_no_change()
    {
        Assert.False(Steady().Add(0.1, 0.015, null));
        Assert.False(Steady().Add(1, 0.025, null));
    }

    [Fact]
    public void A_noisy_machine_gets_its_noise_learnt_and_its_speed_averaged()
    {
        var estimate = Steady();
        bool[] news = [.. Enumerable.Range(0, 40).Select(call => estimate.Add(1000, call % 2 == 0 ? 9 : 11, null))];

        Assert.DoesNotContain(true, news[20..]);
        Assert.InRange(estimate.Noise, 0.1, 0.12);
        Assert.InRange(estimate.Pace.Value.Speed, 98, 102);
    }

    [Fact]
    public void A_slow_call_that_is_mostly_cost_hardly_moves_what_is_expected_of_a_long_one()
    {
        var estimate = After(new Pace(100, 5), 1, 10, 1000, 4000, 4000);

        Assert.False(estimate.Add(1, 7, null));
        Assert.Equal(45, estimate.Pace.Value.TimeFor(4000), 1.0);
    }

    private static PaceEstimate Steady() => After(new Pace(100, 0), [.. Enumerable.Repeat(1000.0, 20)]);

    private static PaceEstimate After(Pace real, params double[] calls)
    {
        var estimate = new PaceEstimate(null);
        Array.ForEach(calls, work => estimate.Add(work, real.TimeFor(work), null));
        return estimate;
    }

    private static CallCostFit Fitted(params (double Work, double Time)[] calls)
    {
        var fit = new CallCostFit();
        Array.ForEach(calls, call => fit.Add(call.Work, call.Time));
        return fit;
    }
}
