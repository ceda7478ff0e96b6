using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Solvers.SetupTimes;

namespace Qpmtn.Tests.Core;

/// <summary>Each stage of the setup heuristic alone. In a whole plan, another stage can hide its faults.</summary>
public class SetupTimeStageTests
{
    private static readonly Gen<Case> Small =
        from work in Gen.Int[0, 40].Select(size => (double)size).Array[1, 8]
        from speed in Gen.Int[1, 5].Select(speed => (double)speed).Array[1, 4]
        from down in Gen.Int[0, 12]
        from isDown in Gen.Bool
        select new Case(work, speed) { Downtime = isDown ? [(0, down, down + 2), (null, 15, 16)] : [] };

    [Fact]
    public void A_lane_draft_is_a_valid_schedule_with_its_set_ups() =>
        Gen.Select(Small, Cases.Among(0.25, 1, 3), Cases.Among(0, 10))
            .Holds(1000, drawn =>
            {
                var (problem, setup, small) = drawn;
                var exact = problem.Exact;
                var time = Rational.FromShortestDecimal(setup);
                var setups = Setup<Rational>.Of(exact, Array.ConvertAll(problem.Speed, _ => time));

                var draft = new LaneDraft<Rational>(exact, setups, default).Earliest(new(1000, 1), new(small, 1));

                AssertValid(exact, time, draft);
            });

    [Fact]
    public void A_lane_draft_with_next_to_no_set_up_ends_at_the_optimum() =>
        Small
            .Where(problem => problem.Downtime.Length == 0)
            .Holds(300, problem =>
                Assert.Equal(problem.Bound().Makespan.ToDouble(), EndOf(Draft(problem, 1e-6, latest: 1000)), 2e-4)
            );

    [Theory]
    [InlineData(new double[] { 300, 300 }, 202)]
    [InlineData(new double[] { 300 }, 151)]
    [InlineData(new double[] { 4, 4, 4 }, 6)]
    public void A_lane_draft_ends_as_early_as_its_set_ups_allow(double[] work, double end) =>
        Assert.Equal(end, EndOf(Draft(new Case(work, [2, 1]), setup: 1, latest: 999)), 1e-9);

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    [InlineData(10.9)]
    public void There_is_no_lane_draft_if_the_jobs_do_not_fit_by_the_latest_end(double latest) =>
        Assert.Null(Draft(new Case([4, 5], [1]), setup: 1, latest));

    [Fact]
    public void Small_jobs_go_first_to_the_machine_that_loses_least_to_a_set_up()
    {
        var problem = new Case([1, 1, 30], [4, 1]).InDoubles;
        var setup = Setup<Real>.Of(problem, [new(0.1), new(1)]);

        var draft = new LaneDraft<Real>(problem, setup, default).Earliest(new(99), small: new(2));

        Assert.Equal([0, 0], draft.Where(piece => piece.Job < 2).Select(piece => piece.Machine));
    }

    [Fact]
    public void Cut_removal_gives_a_small_part_to_its_neighbour_before_or_after()
    {
        var problem = new Case([100], [2, 1]);

        Assert.Equal([(0, 0, 55, 100)], Improved(problem, 5, (0, 0, 99), (0, 1, 1)));
        Assert.Equal([(0, 0, 55, 100)], Improved(problem, 5, (0, 1, 1), (0, 0, 99)));
    }

    [Fact]
    public void Cut_removal_takes_out_a_needless_third_part_and_keeps_the_cuts_that_pay()
    {
        var problem = new Case([300, 300], [2, 1, 0.1]);
        (int, int, double)[] swap = [(0, 0, 200), (1, 1, 100), (1, 0, 200), (0, 1, 100)];
        (int, int, double)[] sliverLast = [.. swap[..3], (0, 1, 99), (0, 2, 1)];
        (int, int, double)[] sliverFirst = [(0, 2, 1), (0, 0, 199), .. swap[1..]];

        Assert.All([swap, sliverLast, sliverFirst], parts =>
            Assert.Equal(
                [(0, 0, 101, 200), (0, 1, 202, 100), (1, 1, 101, 100), (1, 0, 202, 200)],
                Improved(problem, 1, parts)
            )
        );
    }

    [Fact]
    public void Cut_removal_continues_until_no_cut_is_left_that_does_not_pay()
    {
        var problem = new Case([10, 10], [1, 1, 5]);

        var improved = Improved(problem, 1, (0, 0, 5), (1, 1, 5), (0, 1, 5), (1, 0, 5));

        Assert.Equal([0, 1], improved.Select(piece => piece.Job));
    }

    [Fact]
    public void Cut_removal_moves_a_job_whole_to_a_machine_that_none_of_its_parts_is_on()
    {
        var problem = new Case([20], [1, 1, 5]) { Downtime = [(0, 11, null), (1, 22, null), (1, 0, 11)] };

        Assert.Equal([(0, 2, 5, 20)], Improved(problem, 1, (0, 0, 10), (0, 1, 10)));
    }

    [Fact]
    public void Cut_removal_leaves_a_plan_that_lacks_a_job_as_it_is()
    {
        var problem = new Case([100], [2, 1]).InDoubles;
        var incomplete = Attempt<Real>.Of(problem, [Case.PieceOf(0, 0, 0, 10), Case.PieceOf(0, 1, 10, 20)]);
        incomplete.Unplaced = 0;

        Assert.Same(incomplete, CutRemoval.Improve(problem, Alike(problem, 1), incomplete, default));
    }

    [Fact]
    public void Padding_starts_with_the_cheapest_set_up_and_grows_to_what_a_job_needs()
    {
        var problem = new Case([100], [2, 1]).InDoubles;
        List<double> padded = [];
        List<Piece<Real>> OnFastest(Problem<Real> each)
        {
            padded.Add(each.Work[0].ToDouble());
            return [new(0, 0, new(0), each.Work[0] / each.Speed[0], each.Work[0])];
        }

        var drafts = Padding.Drafts(problem, Alike(problem, 3), OnFastest).ToList();

        Assert.Equal([103, 106], padded);
        Assert.Equal([97, 100], drafts.Select(draft => draft.Single().Work.ToDouble()));
    }

    [Fact]
    public void Every_stage_stops_when_it_is_asked_to()
    {
        var problem = new Case([4], [1]).InDoubles;
        var setup = Alike(problem, 1);
        var stop = new CancellationToken(canceled: true);

        Assert.Throws<OperationCanceledException>(() =>
            new LaneDraft<Real>(problem, setup, stop).Earliest(new(9), default)
        );
        Assert.Throws<OperationCanceledException>(() =>
            Retiming.Of(problem, setup, [Case.PieceOf(0, 0, 0, 4)], Pausing<Real>.Never, stop)
        );
    }

    private static Setup<Real> Alike(Problem<Real> problem, double time) =>
        Setup<Real>.Of(problem, Array.ConvertAll(problem.Speed, _ => new Real(time)));

    private static List<Piece<Real>> Draft(Case problem, double setup, double latest)
    {
        var inDoubles = problem.InDoubles;
        return new LaneDraft<Real>(inDoubles, Alike(inDoubles, setup), default).Earliest(new(latest), default);
    }

    private static double EndOf(List<Piece<Real>> draft) => draft.Max(piece => piece.End.ToDouble());

    /// <summary>Times the parts in the order given, and mends that plan.</summary>
    private static List<(int Job, int Machine, double End, double Work)> Improved(
        Case given,
        double setupTime,
        params (int Job, int Machine, double Work)[] parts
    )
    {
        var problem = given.InDoubles;
        var setup = Alike(problem, setupTime);
        var pieces = parts.Select(part => Case.PieceOf(part.Job, part.Machine, 0, part.Work));
        var timed = Retiming.Of(problem, setup, pieces, Pausing<Real>.Never, default);
        return CutRemoval
            .Improve(problem, setup, timed, default)
            .Pieces.ConvertAll(piece => (piece.Job, piece.Machine, piece.End.ToDouble(), piece.Work.ToDouble()));
    }

    private static void AssertValid(Problem<Rational> problem, Rational setup, List<Piece<Rational>> draft)
    {
        var byJob = draft.GroupBy(piece => piece.Job).OrderBy(own => own.Key).ToList();
        Assert.Equal(problem.Work, byJob.Select(own => Sum<Rational>.Of(own.Select(piece => piece.Work))));
        foreach (var piece in draft)
        {
            Assert.False(piece.Work < default(Rational));
            Assert.Equal(piece.Work, (piece.End - piece.Start - setup) * problem.Speed[piece.Machine]);
            Assert.DoesNotContain(problem.Downtime, down =>
                (down.Machine ?? piece.Machine) == piece.Machine && down.Start < piece.End && piece.Start < down.End
            );
        }

        foreach (var own in byJob.Concat(draft.GroupBy(piece => piece.Machine)))
        {
            var inOrder = own.OrderBy(piece => piece.Start).ToList();
            Assert.All(inOrder.Zip(inOrder.Skip(1)), pair => Assert.True(pair.First.End <= pair.Second.Start));
        }
    }
}
