using Qpmtn.Core.Model;
using Qpmtn.Core.Running;
using static Qpmtn.Tests.Core.Running.PlanPolicyTests;
using static Qpmtn.Tests.Support.Downtimes;

namespace Qpmtn.Tests.Core.Running;

/// <summary>A fixed plan reconnects, and keeps to a stop time.</summary>
public class PlanRecoveryTests
{
    [Fact]
    public void A_machine_reconnects_once_before_each_retry()
    {
        var policy = Following(Swap, new RetryRule(1, FirstDelay: 5));
        Assert.False(policy.TryReconnect(0, 0));

        policy.End(policy.TryStart(0, 0), Status.Failed, 1);

        Assert.Equal([false, true, false], new[] { 5.9, 6, 6 }.Select(now => policy.TryReconnect(0, now)));
        Assert.NotNull(policy.TryStart(0, 6));
    }

    [Fact]
    public void A_failed_connection_is_retried_with_backoff_before_its_steps_are_stranded()
    {
        var policy = Following(Swap, new RetryRule(2, FirstDelay: 5));

        policy.FailConnection(0, 0);
        Assert.Equal(5, policy.NextChance(0, 0));
        Assert.Null(policy.TryStart(0, 5));
        Assert.True(policy.TryReconnect(0, 5));
        policy.FailConnection(0, 5);
        Assert.Equal(15, policy.NextChance(0, 5));
        Assert.True(policy.TryReconnect(0, 15));
        Assert.Empty(policy.TakeNotices());

        policy.FailConnection(0, 15);
        Assert.Equal([0, 2], Assert.IsType<StepsStranded>(policy.TakeNotices()[0]).Steps);
    }

    [Fact]
    public void A_connection_that_has_worked_gets_all_its_retries_again()
    {
        var policy = Following(Swap, new RetryRule(1));
        policy.FailConnection(0, 0);
        policy.TryReconnect(0, 0);
        policy.End(policy.TryStart(0, 0), Status.Succeeded, 1);

        policy.FailConnection(0, 1);

        Assert.Equal([new StepEnded(0, true)], policy.TakeNotices());
    }

    [Fact]
    public void The_dispatcher_passes_a_reconnect_on()
    {
        var dispatcher = new Dispatcher(Following(Swap, new RetryRule(1)), () => 0, _ => { }, _ => false);
        dispatcher.FailConnection(0);

        Assert.Equal((null, true), (dispatcher.Take(0, out bool reconnect), reconnect));
        Assert.Equal((new StepCall(0, 0, 0), false), (dispatcher.Take(0, out reconnect), reconnect));
    }

    [Fact]
    public void Nothing_starts_at_the_stop_time_but_a_running_call_ends()
    {
        var policy = new PlanPolicy(StepOrder.Of(Swap, 2), Outages.None) { Until = 10 };
        var call = policy.TryStart(0, 9);

        Assert.Equal(10, policy.NextChance(0, 9));
        Assert.Null(policy.TryStart(1, 10));
        Assert.False(policy.IsOver);
        policy.End(call, Status.Succeeded, 11);
        Assert.True(policy.IsOver);
    }

    [Fact]
    public void Steps_that_cannot_start_before_the_stop_time_are_skipped_at_once()
    {
        var policy = new PlanPolicy(StepOrder.Of(Swap, 2), new Outages([Down(0, 0, 10)])) { Until = 10 };

        Assert.Null(policy.TryStart(0, 0));

        Assert.Equal([0, 2, 3], policy.TakeNotices().Cast<StepSkipped>().Select(each => each.Step).Order());
        Assert.NotNull(policy.TryStart(1, 0));
    }

    [Theory]
    [InlineData(1000, 100)]
    [InlineData(Day / 2, Day)]
    [InlineData(Day, double.PositiveInfinity)]
    public void A_call_fits_the_first_gap_in_downtime_that_is_long_enough(double duration, double start) =>
        Assert.Equal(start, new Outages([Down(0, 50, 100)], Daily(Day / 2, Day)).FirstFit(0, 0, duration));
}
