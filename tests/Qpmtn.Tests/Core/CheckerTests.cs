using System.Globalization;
using Qpmtn.Core.Checking;

namespace Qpmtn.Tests.Core;

public class CheckerTests
{
    private static readonly Case Problem = new([3, 3], [2, 1]);
    private static readonly Entry[] Valid = [new(0, 0, 0, 1), new(1, 1, 0, 1), new(1, 0, 1, 2), new(0, 1, 1, 2)];

    [Fact]
    public void A_valid_schedule_passes_in_any_order() => Assert.Empty(Faults(Problem, [.. Enumerable.Reverse(Valid)]));

    [Fact]
    public void Each_fault_says_what_and_by_how_much()
    {
        Assert.Equal(["MachineOverlap 1 0.5"], Faults(Problem, new(0, 0, 0, 1.5), new(1, 0, 1, 2.5)));
        Assert.Equal(["JobOverlap 0 0.75"], Faults(Problem, new(0, 0, 0, 1), new(0, 1, 0.25, 1.25), new(1, 0, 2, 3.5)));
        Assert.Equal(["TooLittleWork 0 1"], Faults(Problem, Valid[..3]));
        Assert.Equal(["TooMuchWork 1 4"], Faults(Problem, [.. Valid, new(1, 0, 2, 4)]));
        Assert.Equal(["MissingJob 1 3"], Faults(Problem, new Entry(0, 1, 0, 3)));
        Assert.Equal(["UnknownJob 2 1"], Faults(Problem, [.. Valid, new(2, 0, 2, 3)]));
        Assert.Equal(["UnknownMachine 1 2"], Faults(Problem, new(0, 1, 0, 3), new(1, 2, 1, 3)));
        Assert.Equal(["NegativeTime 0 1"], Faults(Problem, new(0, 1, -1, 2), new(1, 0, 0, 1.5)));
        Assert.Equal(["EndsBeforeStart 0 1"], Faults(Problem, [.. Valid, new(0, 0, 5, 4)]));
        Assert.Equal(["WrongWork 0 0.5"], Faults(Problem, [Valid[0] with { Work = 2.5 }, .. Valid[1..]]));
        Assert.Equal(["WrongOffset 0 1"], Faults(Problem, [.. Valid[..3], Valid[3] with { Offset = 1 }]));
        Assert.Equal(["BeforeRelease 1 0.25"], Faults(Problem with { Release = [0, 0.25] }, Valid));
        Assert.Equal(["AfterDeadline 0 0.5"], Faults(Problem with { Deadline = [1.5, null] }, Valid));
        Assert.Equal(
            ["DuringDowntime 1 0.5"],
            Faults(Problem with { Downtime = [(0, 1.25, 1.5), (0, 1.375, 1.75), (1, 2, null)] }, Valid)
        );
        Assert.Equal(
            ["DuringDowntime 1 0.5", "DuringDowntime 0 0.5"],
            Faults(Problem with { Downtime = [(null, 1.5, null)] }, Valid)
        );
    }

    [Fact]
    public void One_fault_brings_no_false_ones_with_it()
    {
        Assert.Equal(["UnknownJob 2 1"], Faults(Problem with { Deadline = [9, 9] }, [.. Valid, new(2, 0, 2, 3)]));
        Assert.Equal(
            ["UnknownMachine 1 1", "UnknownMachine 1 1"],
            Faults(Problem, new(0, 1, 0, 3), new(1, 2, 1, 2), new(1, 2, 2, 3))
        );
        Assert.Equal(
            ["NegativeTime 0 1"],
            Faults(Problem with { Deadline = [9, 9] }, new(0, 1, -1, 2), new(1, 0, 0, 1.5))
        );
        Assert.Equal(
            ["BeforeRelease 1 0.5"],
            Faults(Problem with { Release = [0, 1.5] }, new(0, 1, 0, 3), new(1, 0, 1, 2.5))
        );
    }

    [Fact]
    public void The_tolerance_is_for_a_job_and_not_for_each_part() =>
        Assert.Single(Faults(new Case([1], [1]), new(0, 0, 0, 0.5), new(0, 0, 1, 1.5 + 1.5e-9)));

    [Fact]
    public void Tallies_of_nothing_are_zero() =>
        Assert.Equal((0, default(Tally)), (Tally.Makespan([]), Tally.ByMachine([], 1, default)[0]));

    [Fact]
    public void A_segment_inside_a_long_one_does_not_hide_the_next_overlap() =>
        Assert.Equal(
            ["MachineOverlap 1 1", "MachineOverlap 2 1"],
            Faults(new Case([9, 1, 1], [1]), new(0, 0, 0, 9), new(1, 0, 1, 2), new(2, 0, 5, 6))
        );

    [Fact]
    public void Work_may_be_off_by_one_part_in_a_billion_and_no_more()
    {
        Assert.Empty(Faults(new Case([1], [1]), new Entry(0, 0, 0, 1 + 0.9e-9)));
        Assert.Single(Faults(new Case([1], [1]), new Entry(0, 0, 0, 1 + 1.1e-9)));
    }

    [Fact]
    public void Any_damage_to_a_schedule_is_found() =>
        Gen.Select(Cases.Typed.Where(problem => problem.Work.Min() > 0), Gen.Int[0, 999], Gen.Int[0, 4])
            .Holds(1500, choice =>
            {
                var (problem, position, damage) = choice;
                var entries = problem
                    .Plan()
                    .Entries()
                    .Select(entry => entry with { Work = null, Offset = null })
                    .ToList();
                var victim = entries[position % entries.Count];
                entries.Remove(victim);
                entries.AddRange(
                    damage switch
                    {
                        0 => [],
                        1 => [victim, victim],
                        2 => [victim with { End = victim.End + 1e-6 }],
                        3 => [victim with { Start = victim.Start + 1e-6 }],
                        _ => [victim with { Job = victim.Job + 1 }],
                    }
                );

                Assert.NotEmpty(Checker.Check(problem.InDoubles, entries, default));
            });

    [Fact]
    public void A_schedule_saved_with_fifteen_digits_still_passes() =>
        Gen.OneOf(Cases.Plain, Cases.Windows.Where(TimeWindowTests.Feasible))
            .Holds(1000, problem =>
            {
                static double Saved(double value) =>
                    double.Parse(value.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
                var saved = problem
                    .Plan()
                    .Select(part => new Entry(
                        part.Job,
                        part.Machine,
                        Saved(part.Start),
                        Saved(part.End),
                        Saved(part.Work),
                        Saved(part.Offset)
                    ));

                Assert.Empty(Checker.Check(problem.InDoubles, [.. saved], default));
            });

    [Fact]
    public void Tallies_count_each_partner_once()
    {
        Entry[] entries = [new(0, 0, 1, 2, 2), new(1, 0, 2, 4, 4), new(0, 0, 5, 6, 2), new(0, 1, 7, 8)];

        Assert.Equal([new(3, 2, 1, 6, 4, 8), new(1, 1, 7, 8, 1, null), default], Tally.ByMachine(entries, 3, default));
        Assert.Equal([new(3, 2, 1, 8, 3, null), new(1, 1, 2, 4, 2, 4)], Tally.ByJob(entries, 2, default));
        Assert.Equal(8, Tally.Makespan(entries));
    }

    private static IEnumerable<string> Faults(Case problem, params Entry[] entries) =>
        Checker
            .Check(problem.InDoubles, entries, default)
            .Select(fault => FormattableString.Invariant($"{fault.Kind} {fault.Job} {fault.Amount}"));
}
