using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Planning;
using Qpmtn.Core.Solvers.Level;
using Qpmtn.Core.Solvers.Plain;
using Qpmtn.Core.Solvers.TimeWindows;
using static Qpmtn.Tests.Support.Case;

namespace Qpmtn.Tests.Core;

/// <summary>
/// Solving exactly mends whatever goes wrong in doubles, so these tests go beneath the planner to see that it is seldom
/// needed.
/// </summary>
public class PrecisionTests
{
    [Fact]
    public void A_sum_keeps_what_each_addition_rounds_away()
    {
        static double Total(params double[] values) => Sum<Real>.Of(values.Select(value => new Real(value))).ToDouble();

        Assert.Equal(3, Total(1e17, 3, -1e17));
        Assert.Equal(3, Total(3, 1e17, -1e17));
    }

    [Fact]
    public void A_fraction_rounds_to_even_at_halfway_and_up_just_past_it()
    {
        Assert.Equal(9007199254740992, Case.Fraction(9007199254740993).ToDouble());
        Assert.Equal(9007199254740994, (Case.Fraction(9007199254740993) + Rational.FromDecimal(1, -30)).ToDouble());
    }

    [Theory]
    [InlineData(3 - 1e-12)]
    [InlineData(3 + 1e-12)]
    public void A_cut_next_to_an_edge_moves_onto_it(double work)
    {
        List<Piece<Real>> pieces = [];
        var lanes = new Lanes<Real>([new(2), new(1), new(3)], pieces);
        lanes.Extend(new(new Real(0), new Real(1), [0, 1]));
        lanes.Extend(new(new Real(1), new Real(2), [2, 1]));

        Assert.True(lanes.Place(0, new Real(work), new Real(1e-10)).IsZero);
        Assert.Equal([(0, 1.0), (1, 2.0)], pieces.Select(piece => (piece.Machine, piece.End.ToDouble())));
    }

    [Theory]
    [InlineData(1000 - 1e-5)]
    [InlineData(1000 + 1e-5)]
    public void A_late_slot_goes_whole_to_a_job_that_its_times_cannot_tell_from_it(double work)
    {
        List<Piece<Real>> pieces = [];
        var lanes = new Lanes<Real>([new(2000), new(1000)], pieces);
        lanes.Extend(new(new Real(1e9), new Real(1e9 + 1), [0, 1]));

        Assert.True(lanes.Place(0, new Real(work), default).IsZero);
        Assert.True(lanes.Place(1, new Real(2000), default).IsZero);
        Assert.Equal([(1, 1e9 + 1), (0, 1e9 + 1)], pieces.Select(piece => (piece.Machine, piece.End.ToDouble())));
        Assert.Equal(0, lanes.CountFitting(new Real(1)));
    }

    [Theory]
    [InlineData(1 + 5e-14, 0)]
    [InlineData(1 + 1e-7, 1e9)]
    public void Work_that_passes_an_edge_only_by_rounding_ends_on_it(double work, double start)
    {
        var capacity = new CumulativeCapacity<Real>(new Real(work));
        capacity.Add(new Real(1), new Real(start), new Real(start + 1));

        Assert.Equal(start + 1, capacity.Finish?.ToDouble());
    }

    [Fact]
    public void Level_notices_turns_too_short_for_doubles()
    {
        Assert.False(LevelSchedule<Rational>.Of(new Case([1e14, 1, 1], [1]).Exact, default).HasSlivers);
        Assert.True(LevelSchedule<Rational>.Of(new Case([1e15, 0.5, 0.5], [1]).Exact, default).HasSlivers);
    }

    [Fact]
    public void A_duration_is_the_end_less_the_start() =>
        Cases.Plain.Holds(100, problem =>
            Assert.All(problem.Plan(), segment => Assert.Equal(segment.End - segment.Start, segment.Duration))
        );

    [Fact]
    public void Doubles_alone_serve_Level_for_ordinary_values() => Cases.Typed.Holds(1000, problem =>
        {
            Assert.False(LevelSchedule<Real>.Of(problem.InDoubles, default).HasSlivers);
            Assert.All(Planner.Trace(problem.InDoubles, default), row => Assert.Null(row.Exact));
        });

    [Fact]
    public void Doubles_alone_serve_time_windows_for_ordinary_values() =>
        Cases
            .TypedWindows.Where(TimeWindowTests.Feasible)
            .Holds(1500, problem =>
            {
                var inDoubles = problem.InDoubles;
                var pieces = Optimal.Solve(inDoubles, WindowBound.Of(inDoubles, default), default);

                Assert.True(pieces.DoesAllWork(inDoubles));
            });

    [Fact]
    public void Levels_that_doubles_cannot_follow_are_traced_exactly()
    {
        var problem = new Case([1e9, 1, 1e-9], [1]);

        Assert.Throws<PrecisionException>(() => new LevelPhases<Real>(problem.InDoubles, default).Read().ToList());
        Assert.Equal(
            [(1, null), (2, null), (3, (ExactLevels)null)],
            Planner.Trace(problem.InDoubles, default).Select(row => (row.Jobs.Count, row.Exact))
        );
    }

    [Fact]
    public void Each_job_must_get_its_work_within_half_the_promise()
    {
        var problem = new Case([1, 1], [1, 1]).InDoubles;
        bool Enough(double end) =>
            new List<Piece<Real>> { PieceOf(0, 0, 0, 1), PieceOf(1, 1, 0, end) }.DoesAllWork(problem);

        Assert.Equal([true, false, false], new[] { Enough(1 + 4e-10), Enough(1 + 6e-10), Enough(1 - 6e-10) });
    }

    [Fact]
    public void A_makespan_that_is_too_short_has_no_witness() =>
        Assert.Throws<PrecisionException>(() =>
            Witness.Find(new Case([2], [1]) { Release = [1] }.InDoubles, new Real(2.9), default)
        );

    [Fact]
    public void A_job_may_run_a_hair_past_the_makespan_but_no_further_and_not_into_downtime()
    {
        static double Solved(Case problem, double makespan) =>
            GonzalezSahni
                .Solve(
                    problem.InDoubles,
                    LowerBound.Of(problem.InDoubles) with
                    {
                        Makespan = new Real(makespan),
                    },
                    default
                )
                .Makespan()
                .ToDouble();
        var problem = new Case([1, 1e-6], [1]);

        Assert.Equal(1.000001, Solved(problem, 1.000001 - 1e-12), 1e-15);
        Assert.Throws<PrecisionException>(() => Solved(problem, 1.000001 - 1e-8));
        Assert.Throws<PrecisionException>(() =>
            Solved(problem with { Downtime = [(0, 1.000001 - 5e-13, 2)] }, 1.000001 - 1e-12)
        );
    }

    [Fact]
    public void Rounding_joins_the_parts_around_one_that_vanishes()
    {
        Rational one = Case.Fraction(1),
            hair = Rational.FromDecimal(1, -20);
        Piece<Rational>[] parts =
        [
            new(0, 0, one + hair, one * 3, one * 2),
            new(0, 1, one, one + hair, hair),
            new(0, 0, default, one, one),
        ];

        Assert.Equal([PieceOf(0, 0, 0, 3)], parts.Rounded([new Real(3)]));
    }

    [Fact]
    public void Rounding_leaves_out_no_more_parts_than_the_job_can_spare()
    {
        Rational late = Case.Fraction(1_000_000_000),
            small = Rational.FromDecimal(4, -11);
        var parts = Enumerable
            .Range(0, 4)
            .Select(machine => new Piece<Rational>(
                0,
                machine,
                late + (small * machine),
                late + (small * (machine + 1)),
                small
            ));

        Assert.Equal([2, 3], parts.Rounded([new Real(1)]).Select(piece => piece.Machine));
    }

    [Fact]
    public void A_large_problem_is_refused_in_doubles_with_the_right_extension()
    {
        var problem = new Case([.. Enumerable.Repeat(0.1, 120)], [3])
        {
            Deadline = [.. Enumerable.Repeat<double?>(1, 120)],
        };

        Contract.Near(3, Assert.Throws<DeadlinesException>(() => problem.Plan()).Extension.ToDouble());
        Assert.Equal(4, problem.InDoubles.WithDeadlinesMoved(new Real(3)).DeadlineOf(0)?.ToDouble());
    }
}
