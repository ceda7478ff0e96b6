using Qpmtn.Core.Adapting;
using Qpmtn.Core.Running;
using static Qpmtn.Tests.Core.Adapting.Books;
using static Qpmtn.Tests.Core.Adapting.Runs;
using static Qpmtn.Tests.Support.Downtimes;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>What is expected of machines: their speeds, when they are free, and what they can get done.</summary>
public class FleetTests
{
    private const double Never = double.PositiveInfinity;

    [Fact]
    public void Guesses_are_taken_to_be_as_wrong_as_the_measured_ones_and_no_guess_to_be_typical()
    {
        MachineGuess[] guesses = [new(10, new Pace(20, 0)), new(10, new Pace(80, 0)), new(10), new(null), new(0)];

        var machines = new Books(Six with { Machines = guesses }).Machines;

        Assert.Equal([20, 80, 40, 40], machines[..4].Select(machine => Math.Round(machine.Pace.Speed, 9)));
        Assert.True(machines[4].IsOut);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(5, -1)]
    public void A_learnt_pace_that_cannot_be_is_not_used(double speed, double cost) =>
        Assert.True(new MachineState(0, new MachineGuess(null, new Pace(speed, cost))).IsUnknown);

    [Theory]
    [InlineData(2, 10, 12, 100)]
    [InlineData(6, 10, 12, 60)]
    [InlineData(22.5, 5, 33, 52.5)]
    public void A_call_that_is_late_lowers_the_speed_and_is_expected_to_be_as_late_again(
        double now,
        double speed,
        double freeAt,
        double inHand
    )
    {
        var books = new Books(Known([1000], 10));
        var machine = books.Machines[0];
        books.Start(0, 0, work: 100, now: 2);

        Assert.Equal((speed, freeAt, inHand), (machine.SpeedAt(now), machine.FreeAt(now), machine.WorkInHand(now)));
    }

    [Fact]
    public void Busy_time_leaves_out_the_spells_in_which_nothing_runs()
    {
        var books = new Books(Known([100, 100, 100], 1, 1));
        books.Start(0, 0, 10, now: 5);
        books.Start(1, 1, 10, now: 7);
        books.Fleet.End(books.Machines[0], 8);
        books.Fleet.End(books.Machines[1], 9);
        Assert.Equal(4, books.Fleet.BusyTime(15));

        books.Start(2, 0, 10, now: 20);
        Assert.Equal(7, books.Fleet.BusyTime(23));
    }

    [Theory]
    [InlineData(2.9, new[] { 1, 2, 0 }, 3)]
    [InlineData(3, new[] { 2, 0 }, 3)]
    [InlineData(30, new[] { 2, 0 }, 2)]
    public void A_machine_that_has_not_asked_is_counted_on_for_a_while(double now, int[] team, int remaining)
    {
        var books = new Books(Known([100], 1, 3, 2));
        books.Machines[1].AbsentSince = 0;

        Assert.Equal(team, books.Fleet.Team(now).Select(machine => machine.Index));
        Assert.Equal(remaining, books.Fleet.Remaining(now).Count);
    }

    [Fact]
    public void Plans_let_one_failure_pass_but_not_two()
    {
        var books = new Books(Known([100, 100], 2, 1));

        books.Fail(0, 0, 1);
        Assert.Equal(2, books.Fleet.Team(1).Count);
        books.Fail(1, 0, 2);
        Assert.Equal(1, Assert.Single(books.Fleet.Team(2)).Index);
    }

    [Fact]
    public void A_trial_borrows_a_job_and_a_slice_takes_it_over()
    {
        var books = new Books(Known([100], 1, 1));
        books.Succeed(0, 0, 1);

        var trial = books.Start(0, 1, 1, 2, isTrial: true);
        books.Fleet.End(books.Machines[1], 3);
        books.Backlog.Advance(books.Jobs[0], trial.Slice);
        Assert.Equal([books.Jobs[0], null], books.Machines.Select(machine => machine.OwnJob));

        books.Succeed(0, 1, 3);
        Assert.Equal([null, books.Jobs[0]], books.Machines.Select(machine => machine.OwnJob));
    }

    [Theory]
    [InlineData(0, 10, 0)]
    [InlineData(1, 10, 20)]
    [InlineData(0, 30, 40 * Day)]
    [InlineData(0, 2 * Day, Never)]
    public void A_call_fits_the_first_spell_that_is_long_enough(double from, double duration, double start)
    {
        var outages = new Outages([Down(0, 10, 20), Down(0, 40, 40 * Day)], Daily(Day / 2, Day));
        var books = new Books(Known([100], 1) with { Outages = outages });

        Assert.Equal(start, books.Fleet.FirstFit(books.Machines[0], from, duration));
    }

    [Theory]
    [InlineData(true, 0, 7, 7)]
    [InlineData(true, 20, 0, 5)]
    [InlineData(true, 45, 0, 15)]
    [InlineData(true, 50, 0, 20)]
    [InlineData(true, 54, 0, 31)]
    [InlineData(true, 9, 15, 31)]
    [InlineData(true, 91, 0, Never)]
    [InlineData(false, 35, 0, 15)]
    [InlineData(false, 6, 32, 34)]
    public void Work_ends_around_downtime_on_all_machines_or_on_the_fastest_that_is_up(
        bool isShared,
        double work,
        double start,
        double end
    )
    {
        var outages = new Outages([Down(0, 10, 30), Down(1, 20, 30), Down(null, 40, null)]);
        var fleet = new Books(Known([100], 3, 1) with { Outages = outages }).Fleet;

        Assert.Equal(end, new Supply(fleet, fleet.Team(0), now: 0, isShared).EndOf(work, start));
    }
}
