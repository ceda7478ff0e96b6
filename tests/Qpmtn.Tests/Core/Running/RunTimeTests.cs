using Qpmtn.Core.Model;
using Qpmtn.Core.Running;
using static Qpmtn.Tests.Core.Running.PlanPolicyTests;
using static Qpmtn.Tests.Support.Downtimes;

namespace Qpmtn.Tests.Core.Running;

public class RunTimeTests
{
    private const double Never = double.PositiveInfinity;

    private static readonly DateTime Noon = new(2026, 1, 1, 12, 0, 0, DateTimeKind.Utc);

    [Theory]
    [InlineData(0, 0, 0, 1)]
    [InlineData(0, 1, 6, 1)]
    [InlineData(0, 6, 6, 20)]
    [InlineData(0, 20, Never, 20)]
    [InlineData(1, 1, 1, 3)]
    [InlineData(1, 4, 6, 4)]
    [InlineData(1, 6, 6, Never)]
    public void Windows_that_touch_are_one_outage(int machine, double time, double upFrom, double downFrom)
    {
        var outages = new Outages([Down(0, 20, null), Down(0, 1, 3), Down(null, 3, 6), Down(0, 4, 5), Down(1, 9, 9)]);

        Assert.Equal((upFrom, downFrom), (outages.UpFrom(machine, time), outages.DownFrom(machine, time)));
    }

    [Fact]
    public void Recurring_windows_hold_however_long_the_run_takes()
    {
        var outages = new Outages([], Daily(8 * 3600, 18 * 3600));

        Assert.False(outages.IsEmpty);
        Assert.All(new[] { 0, 14, 29, 31, 400 }, day =>
        {
            Assert.Equal((day * Day) + (8 * 3600), outages.DownFrom(0, day * Day));
            Assert.Equal((day * Day) + (18 * 3600), outages.UpFrom(0, (day + 0.5) * Day));
        });
    }

    [Fact]
    public void A_machine_that_is_down_all_week_is_never_up_but_a_long_outage_ends()
    {
        Assert.Equal(Never, new Outages([Down(0, 1, 50 * Day)], Daily(0, Day)).UpFrom(0, 5));
        Assert.Equal(99 * Day, new Outages([Down(0, 1, 99 * Day)]).UpFrom(0, 5));
        Assert.Equal((99 * Day) + 60, new Outages([Down(0, 1, 99 * Day), Down(0, 0, 1)], Daily(0, 60)).UpFrom(0, 5));
    }

    [Fact]
    public void Windows_follow_a_change_of_unit_and_origin()
    {
        var inHours = new Outages([Down(0, 1, 2), Down(1, 3, null)], horizon => [Down(2, horizon, horizon + 1)]);

        Assert.Equal(
            [Down(0, 3500, 7100), Down(1, 10_700, null), Down(2, 17_900, 21_500)],
            inHours.Converted(3600, -100).Until(17_900)
        );
        Assert.True(Outages.None.Converted(60, 1).IsEmpty);
        Assert.Equal([Down(0, 61, 121)], new Outages([Down(0, 1, 2)]).Converted(60, 1).Until(0));
    }

    [Fact]
    public void The_clock_follows_the_wall_forwards_and_never_goes_back()
    {
        var (wall, counted) = (Noon.AddSeconds(-5), TimeSpan.Zero);
        var clock = new RunClock(Noon, () => wall, () => counted);
        Assert.Equal(-5, clock.Now());

        (wall, counted) = (Noon.AddHours(1), TimeSpan.FromSeconds(1));
        Assert.Equal(3600, clock.Now());

        (wall, counted) = (Noon, TimeSpan.FromSeconds(3));
        Assert.Equal(3602, clock.Now());
        Assert.Equal(Noon.AddSeconds(1.5), clock.UtcAt(1.5));
        Assert.Equal(9999, clock.UtcAt(Never).Year);
    }

    [Fact]
    public void A_run_begins_at_its_time_or_now_if_that_has_passed()
    {
        var before = DateTime.UtcNow;

        Assert.Equal(before.AddDays(1), RunClock.Starting(before.AddDays(1)).StartUtc);
        Assert.InRange(RunClock.Starting(Noon.AddYears(-20)).StartUtc, before, DateTime.UtcNow);
        Assert.InRange(RunClock.Starting(null).StartUtc, before, DateTime.UtcNow);
    }

    [Fact]
    public void A_plan_without_windows_has_no_waits() =>
        Gen.Select(Cases.Plain, Gen.Bool)
            .Holds(2000, pair => Assert.Null(FirstWait(pair.Item1, pair.Item1.Plan(new(Level: pair.Item2)))));

    [Fact]
    public void A_release_time_is_a_wait_even_if_another_machine_is_busy_until_then()
    {
        Step[] steps = [new(0, 0, 0, 1), new(1, 1, 10, 1)];

        Assert.Equal(1, PlannedWaits.First(StepOrder.Of(steps, 2), [10, 11], (_, time) => time));
    }

    [Theory]
    [InlineData(1e-7, null)]
    [InlineData(1, 2)]
    public void A_part_that_starts_within_rounding_of_the_one_before_does_not_wait(double gap, int? wait)
    {
        Step[] steps = [new(0, 0, 0, 1), new(1, 1, 0, 1), new(0, 1, 1e6 + gap, 2)];

        Assert.Equal(wait, PlannedWaits.First(StepOrder.Of(steps, 2), [1e6, 1, 2e6], (_, time) => time));
    }

    [Fact]
    public void A_wait_that_downtime_keeps_or_that_a_missing_part_explains_is_not_told()
    {
        Assert.Null(PlannedWaits.First(StepOrder.Of([new(0, 0, 10, 1)], 1), [11], (_, _) => 10));
        Assert.Null(PlannedWaits.First(StepOrder.Of([new(0, 0, 10, 2)], 1), [11], (_, time) => time));
    }

    private static int? FirstWait(Case problem, Segment[] plan) =>
        PlannedWaits.First(OrderOf(plan, problem.Speed.Length), [.. plan.Select(segment => segment.End)], (_, time) =>
            time
        );
}
