using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;

namespace Qpmtn.Tests.Core;

public class TimeWindowTests
{
    private static readonly Rational JustBelow = Case.Fraction(999_999_999_999, 1_000_000_000_000);
    private static readonly Rational Forever = Rational.FromDecimal(1, 30);

    [Fact]
    public void The_design_example_needs_half_a_unit_more()
    {
        var problem = new Case([13, 10], [4, 2]) { Release = [0, 1], Deadline = [4, 3] };

        var failure = Assert.Throws<DeadlinesException>(problem.Bound);

        Assert.Equal("1/2", failure.Extension.ToString());
        Assert.Equal(4.5, (problem with { Deadline = [4.5, 3.5] }).Plan().Makespan());
    }

    [Fact]
    public void A_conflict_names_only_the_jobs_in_it() =>
        Assert.Equal(
            [0, 2],
            Assert.Throws<DeadlinesException>(new Case([4, 1, 4, 50], [2]) { Deadline = [3, 9, 3, null] }.Bound).Jobs
        );

    [Fact]
    public void The_verdict_agrees_with_a_plain_maximum_flow() => Cases.Windows.Holds(1200, AgreesWithPlainFlow);

    [Fact]
    public void Doubles_reach_the_same_verdict() => Cases.Windows.Holds(3000, DoublesAgree);

    [Fact]
    public void Rounding_adds_no_sliver() =>
        Cases
            .TypedWindows.Where(Feasible)
            .Holds(2000, problem =>
                Assert.DoesNotContain(problem.Plan(), segment => segment.PartCount > 1 && segment.Duration < 1e-9)
            );

    [Fact]
    public void The_bottleneck_is_time_windows_only_where_they_raise_the_bound() =>
        Cases
            .TypedWindows.Where(Feasible)
            .Holds(500, problem =>
                Assert.Equal(
                    problem.Bound().Makespan > new Case(problem.Work, problem.Speed).Bound().Makespan,
                    Planner.Bound(problem.InDoubles, default).Bottleneck == Bottleneck.TimeWindows
                )
            );

    [Fact]
    public void Work_that_ends_on_a_window_edge_is_not_rounded_past_the_window() =>
        Assert.Equal(
            0.3,
            new Case([0.1, 0.2], [1]) { Downtime = [(null, 0.3, 100)] }
                .Plan()
                .Makespan()
        );

    [Fact]
    public void A_window_on_one_machine_cuts_no_job_on_the_others()
    {
        var problem = new Case([.. Enumerable.Range(1, 40).Select(job => 10.0 + job)], [4, 3, 2, 1])
        {
            Downtime = [(0, 10, 20), (0, 40, 50), (0, 70, 80)],
        };

        Assert.InRange(problem.Plan().KeptInDoubles(problem).Preemptions(), 0, 3 + 3);
    }

    [Fact]
    public void A_long_job_is_not_chopped_at_the_release_of_each_short_one()
    {
        var problem = new Case([200, .. Enumerable.Repeat(1.0, 50)], [2, 1])
        {
            Release = [0, .. Enumerable.Range(0, 50).Select(job => job * 2.0)],
        };

        Assert.Equal(0, problem.Plan().KeptInDoubles(problem).Preemptions());
    }

    [Theory]
    [InlineData(true, false, 0.5)]
    [InlineData(true, false, 1.0)]
    [InlineData(true, false, 2.0)]
    [InlineData(false, true, 1.0)]
    [InlineData(true, true, 0.5)]
    [InlineData(true, true, 1.0)]
    public void Busy_plans_keep_most_jobs_whole(bool releases, bool deadlines, double spread)
    {
        var random = new Random(5);
        double[] work = [.. Enumerable.Range(0, 200).Select(_ => (double)random.Next(1, 100))];
        double span = work.Sum() / 21;
        double[] release = [.. work.Select(_ => releases ? Math.Round(random.NextDouble() * span * spread) : 0)];
        var problem = new Case(work, [6, 5, 4, 3, 2, 1])
        {
            Release = release,
            Deadline = deadlines
                ? [.. release.Select(time => time + Math.Round(30 + (random.NextDouble() * span * 1.5)))]
                : null,
        };

        Assert.InRange(problem.Plan().KeptInDoubles(problem).Preemptions(), 0, work.Length / 2);
    }

    [Fact]
    public void A_job_without_work_waits_for_its_release_and_for_a_machine()
    {
        var problem = new Case([0, 2, 0], [1]) { Release = [0, 0, 9], Downtime = [(0, 0, 3)] };

        Assert.Equal([(0, 3.0), (1, 3.0), (2, 9.0)], problem.Plan().Select(segment => (segment.Job, segment.Start)));
    }

    [Fact]
    public void Recurring_windows_are_laid_out_as_far_as_the_plan_reaches()
    {
        Assert.Equal(199.5, UnderNightly(new Case([100], [1]), 0.5, default).Makespan);
        Assert.Equal(
            100,
            Assert.Throws<CapacityException>(() => UnderNightly(new Case([100], [1]), 0, default)).LeftOver
        );
        Assert.Throws<NoPlanFoundException>(() => UnderNightly(new Case([100], [1]), 0.5, new(WholeJobs: true)));
        Assert.Equal(
            189.5,
            Assert
                .Throws<DeadlinesException>(() => UnderNightly(new Case([100], [1]) { Deadline = [10] }, 0.5, default))
                .Extension.ToDouble()
        );
    }

    internal static void AgreesWithPlainFlow(Case problem)
    {
        var exact = problem.Exact;
        try
        {
            var makespan = problem.Bound().Makespan;
            Assert.Equal(makespan, problem.PlanExactly().KeptExactly(problem).ExactMakespan());
            Assert.True(PlainFlow.Feasible(exact, makespan));
            Assert.True(makespan.IsZero || !PlainFlow.Feasible(exact, makespan * JustBelow));
        }
        catch (DeadlinesException failure)
        {
            Assert.True(PlainFlow.Feasible(exact, Forever, failure.Extension));
            Assert.False(PlainFlow.Feasible(exact, Forever, failure.Extension * JustBelow));
        }
        catch (CapacityException failure)
        {
            Assert.Equal(PlainFlow.LeftOver(exact, Forever, Forever).ToDouble(), failure.LeftOver);
            Assert.True(failure.LeftOver > 0);
        }
    }

    internal static void DoublesAgree(Case problem)
    {
        if (Record.Exception(problem.Bound) is { } expected)
        {
            var failure = Record.Exception(() => problem.Plan());
            Assert.IsType(expected.GetType(), failure);
            Assert.IsType(expected.GetType(), Record.Exception(() => Planner.Bound(problem.InDoubles, default)));
            Contract.Near(
                (expected as DeadlinesException)?.Extension.ToDouble() ?? 0,
                (failure as DeadlinesException)?.Extension.ToDouble() ?? 0,
                1e-6
            );
            return;
        }

        double makespan = problem.Bound().Makespan.ToDouble();
        Contract.Near(makespan, Planner.Bound(problem.InDoubles, default).Makespan.ToDouble());
        Contract.Near(makespan, problem.Plan().KeptInDoubles(problem).Makespan());
    }

    internal static bool Feasible(Case problem) => Record.Exception(problem.Bound) is null;

    private static Schedule UnderNightly(Case problem, double upEachDay, Method<Real> method) =>
        new RecurringProblem<Real>(
            problem.InDoubles,
            horizon =>
                Enumerable
                    .Range(0, (int)horizon)
                    .Select(day => new Window<Real>(null, new Real(day + upEachDay), new Real(day + 1))),
            Week: 7
        ).Schedule(method, default);
}
