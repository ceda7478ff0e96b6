using System.Globalization;
using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;

namespace Qpmtn.Tests.Core;

/// <summary>The checker under whole ranges, first offsets and setup times.</summary>
public class CheckerOptionsTests
{
    private static readonly CheckOptions Whole = new(WholeRanges: true);

    /// <summary>Jobs of up to 10^14 bytes, so that 15 digits keep every offset.</summary>
    private static readonly Gen<Case> Files = Gen.Select(
            Gen.Int[1, 14],
            Gen.Double[0.3, 1].Array[2, 6],
            Gen.Double[1, 9].Array[2, 5]
        )
        .Select(
            (digits, sizes, speeds) =>
                new Case([.. sizes.Select(size => Math.Floor(size * Math.Pow(10, digits)))], speeds)
        );

    [Fact]
    public void Rounded_cuts_are_valid_only_where_ranges_are_whole()
    {
        var problem = new Case([7], [1, 1]);
        Entry[] rounded = [new(0, 0, 0, 3.4, 3, 0), new(0, 1, 3.4, 7, 4, 3)];

        Assert.Empty(Faults(problem, Whole, rounded));
        Assert.Equal(["WrongWork", "WrongWork", "WrongOffset"], Kinds(problem, CheckOptions.None, rounded));
    }

    [Fact]
    public void A_cut_may_move_to_the_nearest_unit_and_no_further() =>
        Assert.Equal(
            ["WrongOffset"],
            Kinds(new Case([7], [1, 1]), Whole, new(0, 0, 0, 3.4, 4, 0), new(0, 1, 3.4, 7, 3, 4))
        );

    [Fact]
    public void Rounding_does_not_excuse_times_that_are_too_short() =>
        Assert.Equal(["TooLittleWork 0.5"], Faults(new Case([3], [1]), Whole, new Entry(0, 0, 0, 2.5, 3, 0)));

    [Fact]
    public void Rounded_plans_pass_also_with_fifteen_digits() => Files.Holds(500, problem =>
        {
            var entries = Rounded(problem);

            Assert.Empty(Faults(problem, Whole, entries));
            Assert.Empty(Faults(problem, Whole, [.. entries.Select(Saved)]));
        });

    [Fact]
    public void A_gap_or_overlap_of_one_byte_is_found_at_any_size() =>
        Gen.Select(Files, Gen.Int[0, 999], Gen.Bool, Gen.Bool.Select(up => up ? 1 : -1))
            .Holds(1000, choice =>
            {
                var (problem, position, inOffset, step) = choice;
                var entries = Rounded(problem);
                ref var victim = ref entries[position % entries.Length];
                victim = inOffset
                    ? victim with
                    {
                        Offset = victim.Offset + step,
                    }
                    : victim with
                    {
                        Work = victim.Work + step,
                    };

                Assert.NotEmpty(Faults(problem, Whole, entries));
            });

    [Theory]
    [InlineData(25_000_000_000, false)]
    [InlineData(25_000_000_000, true)]
    [InlineData(4_000_000_000_000_002, true)]
    public void A_gap_of_one_unit_says_where_it_is(double half, bool whole)
    {
        Entry[] entries = [new(0, 0, 0, half, half - 1, 0), new(0, 1, half, 2 * half, half, half)];

        Assert.Equal(
            ["WrongOffset 1"],
            Faults(new Case([2 * half], [1, 1]), new CheckOptions(WholeRanges: whole), entries)
        );
    }

    [Fact]
    public void Offsets_count_from_the_first()
    {
        var problem = new Case([3], [1]);
        var options = new CheckOptions(FirstOffsets: [100]);

        Assert.Empty(Faults(problem, options, new(0, 0, 0, 1, 1, 100), new(0, 0, 2, 4, 2, 101)));
        Assert.Equal(["WrongOffset 100"], Faults(problem, options, new Entry(0, 0, 0, 3, 3, 0)));
    }

    [Fact]
    public void A_small_job_far_into_a_file_survives_saving()
    {
        const double First = 123_456_789_012.3456;
        Entry[] entries = [new(0, 0, 0, 1 / 3.0, 1 / 3.0, First), new(0, 0, 1, 5 / 3.0, 2 / 3.0, First + (1 / 3.0))];

        Assert.Empty(Faults(new Case([1], [1]), new CheckOptions(FirstOffsets: [First]), [.. entries.Select(Saved)]));
    }

    [Fact]
    public void No_work_is_done_during_a_setup()
    {
        var problem = new Case([6, 0], [2, 1]);
        var options = new CheckOptions(SetupTimes: [1, 2]);
        Entry[] parts = [new(0, 0, 0, 3, 4, 0), new(0, 1, 3, 7, 2, 4)];

        Assert.Empty(Faults(problem, options, [.. parts, new(1, 1, 0, 2)]));
        Assert.Equal(["ShorterThanSetup 1.5"], Faults(problem, options, [.. parts, new(1, 1, 0, 0.5)]));
        Assert.Equal(["TooLittleWork 2"], Faults(problem, options, new(0, 0, 0, 3), new(1, 1, 0, 2)));
    }

    [Theory]
    [InlineData(new double[] { 300, 300 }, 1, 201)]
    [InlineData(new double[] { 300 }, 1, 151)]
    [InlineData(new double[] { 3, 3, 3, 3, 3, 3 }, 10, 26)]
    public void The_bound_counts_one_setup_for_each_job(double[] work, double setup, double bound) =>
        Assert.Equal(bound, BoundOf(new Case(work, [2, 1]), [setup, setup]), 1e-9);

    [Fact]
    public void No_plan_of_whole_jobs_with_setups_ends_before_the_bound() =>
        Gen.Select(Gen.Int[0, 9].Array[1, 5], Gen.Int[1, 4].Array[2], Gen.Int[0, 5].Array[2])
            .Holds(300, choice =>
            {
                var (work, speed, setup) = choice;
                double Load(int machine, int choices) =>
                    work.Where((_, job) => ((choices >> job) & 1) == machine)
                        .Sum(own => setup[machine] + ((double)own / speed[machine]));
                double best = Enumerable
                    .Range(0, 1 << work.Length)
                    .Min(choices => Math.Max(Load(0, choices), Load(1, choices)));

                Assert.InRange(BoundOf(new Case(Doubles(work), Doubles(speed)), Doubles(setup)), 0, best + 1e-9);
            });

    private static double[] Doubles(int[] values) => Array.ConvertAll(values, value => (double)value);

    private static double BoundOf(Case problem, double[] setupTimes) =>
        SetupBound.Of(new RecurringProblem<Real>(problem.InDoubles, null, 1), setupTimes, default);

    private static Entry[] Rounded(Case problem) =>
        [
            .. from part in problem.Plan()
            let offset = Math.Round(part.Offset)
            select new Entry(
                part.Job,
                part.Machine,
                part.Start,
                part.End,
                Math.Round(part.Offset + part.Work) - offset,
                offset
            ),
        ];

    private static double Saved(double value) =>
        double.Parse(value.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static Entry Saved(Entry entry) =>
        new(
            entry.Job,
            entry.Machine,
            Saved(entry.Start),
            Saved(entry.End),
            Saved(entry.Work.Value),
            Saved(entry.Offset.Value)
        );

    private static IEnumerable<string> Kinds(Case problem, CheckOptions options, params Entry[] entries) =>
        Faults(problem, options, entries).Select(fault => fault.Split(' ')[0]);

    private static IEnumerable<string> Faults(Case problem, CheckOptions options, params Entry[] entries) =>
        Checker
            .Check(problem.InDoubles, entries, options, default)
            .Select(fault => FormattableString.Invariant($"{fault.Kind} {fault.Amount}"));
}
