using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Planning;
using Qpmtn.Core.Solvers.Plain;

namespace Qpmtn.Tests.Core;

public class OptimalScheduleTests
{
    [Fact]
    public void An_exact_schedule_is_valid_and_ends_at_the_bound() => Cases.Plain.Holds(1500, problem =>
        {
            var plan = problem.PlanExactly().KeptExactly(problem);

            Assert.Equal(problem.Bound().Makespan, plan.ExactMakespan());
            Assert.InRange(plan.Preemptions(), 0, 2 * (problem.UsableMachines - 1));
        });

    [Fact]
    public void A_schedule_in_doubles_keeps_the_tolerance() => Cases.Plain.Holds(4000, problem =>
        {
            var plan = problem.Plan().KeptInDoubles(problem);

            Contract.Near(problem.Bound().Makespan.ToDouble(), plan.Makespan());
            Assert.InRange(plan.Preemptions(), 0, 2 * (problem.UsableMachines - 1));
            Assert.Equal(plan, problem.Plan());
        });

    [Fact]
    public void Rounding_adds_no_sliver() =>
        Cases.Typed.Holds(3000, problem =>
            Assert.Equal(
                problem.PlanExactly().Select(segment => (segment.Job, segment.Part, segment.Machine)).Order(),
                problem.Plan().Select(segment => (segment.Job, segment.Part, segment.Machine)).Order()
            )
        );

    [Fact]
    public void Doubles_alone_serve_for_ordinary_values() => Cases.Typed.Holds(2000, problem =>
        {
            var pieces = GonzalezSahni.Solve(problem.InDoubles, LowerBound.Of(problem.InDoubles), default);

            Assert.True(pieces.DoesAllWork(problem.InDoubles));
        });

    [Fact]
    public void Many_jobs_take_about_one_preemption_a_machine() =>
        Cases
            .Uniform(600, 12)
            .Holds(10, problem => Assert.InRange(problem.Plan().KeptInDoubles(problem).Preemptions(), 0, 13));

    [Fact]
    public void Nothing_is_split_where_whole_jobs_meet_the_bound() => Cases.Typed.Holds(2000, problem =>
        {
            bool enough = WholeJobsTests.LargestFirst(problem).Is(problem.Bound().Makespan);

            Assert.True(!enough || (problem.Plan().Preemptions() == 0 && problem.PlanExactly().Preemptions() == 0));
        });

    [Theory]
    [InlineData(0.1, 1)]
    [InlineData(0.1, 7)]
    [InlineData(1e-9, 5)]
    public void Rounding_does_not_build_up_over_many_jobs(double lastWork, int machines)
    {
        var problem = new Case(
            [.. Enumerable.Repeat(0.1, 70_000), lastWork, lastWork],
            [.. Enumerable.Range(3, machines).Select(speed => speed / 7.0)]
        );
        var bound = LowerBound.Of(problem.InDoubles);
        var pieces = GonzalezSahni.Solve(problem.InDoubles, bound, default);

        Assert.True(pieces.DoesAllWork(problem.InDoubles));
        Contract.Near(bound.Makespan.ToDouble(), pieces.Makespan().ToDouble(), 1e-11);
    }

    [Fact]
    public void No_jobs_give_no_segments() => Assert.Empty(new Case([], [1]).Plan());

    [Fact]
    public void A_job_without_work_comes_first_on_the_fastest_machine() =>
        Assert.Equal(new Segment(1, 1, 0, 0, 0, 0, 0, 1, 1, null), new Case([4, 0], [1, 2]).Plan()[0]);

    [Fact]
    public void Every_method_stops_when_asked()
    {
        var plain = new Case([5, 3, 3], [2, 1]);
        Method<Real>[] methods = [default, new(Level: true), new(WholeJobs: true), new(Granularity: new Real(1))];
        Case[] windowed =
        [
            plain with
            {
                Release = [0, 1, 2],
            },
            plain with
            {
                Release = [0, 1, 2],
                Deadline = [3, null, null],
            },
            plain with
            {
                Downtime = [(0, 1, 2)],
            },
        ];

        Assert.All(methods, method =>
            Assert.Throws<OperationCanceledException>(() =>
                Planner.Schedule(plain.InDoubles, method, new CancellationToken(true))
            )
        );
        Assert.All(windowed, problem =>
            Assert.Throws<OperationCanceledException>(() =>
                Planner.Bound(problem.InDoubles, new CancellationToken(true))
            )
        );
    }
}
