using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using static Qpmtn.Tests.Support.Case;

namespace Qpmtn.Tests.Core;

public class ListScheduleTests
{
    private static readonly Case Broken = new([1], [2]) { Downtime = [(0, 2, 3), (0, 5.25, 6)] };

    [Fact]
    public void A_job_pauses_over_downtime_after_whole_units()
    {
        Assert.Equal(
            [(0, 1.5), (3, 4.5), (6, 8)],
            Fit(new Calendar<Real>(Broken.InDoubles, 0, default), 10, new(new Real(3)))
        );
        Assert.Equal(
            [(0, 2), (3, 5.25), (6, 6.75)],
            Fit(new Calendar<Real>(Broken.InDoubles, 0, default), 10, Pausing<Real>.Anywhere)
        );
        Assert.Equal(
            [(3, 5.25), (6, 8.75)],
            Fit(new Calendar<Real>(Broken.InDoubles, 0, default), 10, new(new Real(4.5)))
        );
    }

    [Fact]
    public void A_job_fills_a_gap_between_others_but_does_not_pause_for_one()
    {
        var calendar = new Calendar<Real>(Broken.InDoubles, 0, default);
        calendar.Book(PieceOf(1, 0, 1, 1.5));
        calendar.Book(PieceOf(2, 0, 3, 4));
        calendar.Book(PieceOf(3, 0, 0.5, 0.5));

        Assert.Equal([(0, 1)], Fit(calendar, 2, Pausing<Real>.Anywhere));
        Assert.Equal([(4, 5.25), (6, 6.25)], Fit(calendar, 3, Pausing<Real>.Anywhere));
    }

    [Fact]
    public void A_machine_offers_a_run_only_if_it_beats_the_best_so_far()
    {
        var calendar = new Calendar<Real>(Broken.InDoubles, 0, default);

        Assert.Equal([(0, 2), (3, 4)], Fit(calendar, 6, Pausing<Real>.Anywhere, toBeat: 4.1));
        Assert.Null(Fit(calendar, 6, Pausing<Real>.Anywhere, toBeat: 3.9));
        Assert.Null(Fit(calendar, 6, Pausing<Real>.Anywhere, toBeat: 2));
    }

    [Theory]
    [InlineData(20, 20)]
    [InlineData(100, 200)]
    [InlineData(180, 180)]
    public void Among_many_short_gaps_only_the_first_and_the_last_are_tried(int wide, double start)
    {
        var calendar = new Calendar<Real>(new Case([1], [2]).InDoubles, 0, default);
        foreach (int time in Enumerable.Range(0, 200).Where(time => time != wide))
        {
            calendar.Book(PieceOf(1, 0, time + 0.25, time + 1));
        }

        Assert.Equal([(start, start + 1)], Fit(calendar, 2, Pausing<Real>.Never));
    }

    [Fact]
    public void A_unit_that_only_rounding_cuts_short_is_whole() =>
        Assert.Equal(0.3, new Pausing<Real>(new Real(0.1)).Within(new Real(0.3)).ToDouble(), 1e-15);

    [Fact]
    public void Jobs_are_tried_by_deadline_and_by_release_with_the_largest_first()
    {
        var problem = new Case([1, 2, 3, 4], [1]) { Release = [0, 0, 1, 2], Deadline = [null, 30, 30, 20] }.InDoubles;
        var orders = new ListSchedule<Real>(problem, Pausing<Real>.Never, default).Orders(problem.Demands());

        Assert.Equal(
            ["3210", "1023", "1320"],
            orders.Select(order => string.Concat(order.Select(demand => demand.Job)))
        );
    }

    [Fact]
    public void A_job_goes_where_it_ends_soonest_unless_its_machine_is_given()
    {
        var problem = new Case([6, 1], [3, 2, 1]).InDoubles;
        var lists = new ListSchedule<Real>(problem, Pausing<Real>.Never, default);

        Assert.Equal([0, 1], lists.EarliestFinish(problem.Demands()).Pieces.Select(piece => piece.Machine));
        Assert.Equal([2, 0], lists.EarliestFinish(problem.Demands(), [2, 0]).Pieces.Select(piece => piece.Machine));
    }

    [Fact]
    public void Attempts_rank_by_being_complete_then_by_lateness_then_by_end_then_by_pieces()
    {
        Attempt<Real>[] bestFirst =
        [
            Of(null, PieceOf(1, 0, 0, 4)),
            Of(null, PieceOf(1, 0, 0, 1), PieceOf(1, 0, 2, 4)),
            Of(null, PieceOf(1, 0, 0, 5)),
            Of(null, PieceOf(0, 0, 0, 3), PieceOf(1, 0, 3, 9)),
            Of(null, PieceOf(0, 0, 0, 4)),
            Of(2, PieceOf(1, 0, 0, 1), PieceOf(1, 0, 2, 4)),
            Of(2, PieceOf(1, 0, 0, 1)),
        ];

        Assert.All(bestFirst.Zip(bestFirst.Skip(1)), pair =>
        {
            Assert.Same(pair.First, Attempt<Real>.Better(pair.First, pair.Second));
            Assert.Same(pair.First, Attempt<Real>.Better(pair.Second, pair.First));
        });
        Assert.Equal(
            [true, true, false, false, false, false, false],
            bestFirst.Select(attempt => attempt.Meets(new Real(4)))
        );
    }

    [Fact]
    public void An_attempt_names_a_job_without_room_or_else_the_first_late_one_and_forgives_rounding()
    {
        Assert.Equal(1, Of(1, PieceOf(0, 0, 0, 3)).Failed);
        Assert.Equal(0, Of(null, PieceOf(0, 0, 0, 3), PieceOf(2, 0, 3, 4)).Failed);
        Assert.Equal(0, Of(null, PieceOf(0, 0, 0, 2 + 5e-11)).Failed);
        Assert.Equal(2, Of(null, PieceOf(0, 0, 0, 2 + 1e-13)).Pieces[0].End.ToDouble());
    }

    private static Attempt<Real> Of(int? unplaced, params Piece<Real>[] pieces)
    {
        var attempt = Attempt<Real>.Of(new Case([1, 1, 1], [10]) { Deadline = [2, null, 2] }.InDoubles, pieces);
        attempt.Unplaced = unplaced;
        return attempt;
    }

    private static (double, double)[]? Fit(
        Calendar<Real> calendar,
        double work,
        Pausing<Real> pausing,
        double? toBeat = null
    )
    {
        List<Piece<Real>> parts = [];
        return calendar.TryFit(
            new Demand<Real>(0, new Real(work), default, null),
            default,
            pausing,
            toBeat is { } time ? new Real(time) : null,
            parts
        )
            ? [.. parts.Select(part => (part.Start.ToDouble(), part.End.ToDouble()))]
            : null;
    }
}
