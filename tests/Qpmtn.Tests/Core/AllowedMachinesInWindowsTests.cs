using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;

namespace Qpmtn.Tests.Core;

/// <summary>Allowed machines together with time windows and the heuristic options.</summary>
public class AllowedMachinesInWindowsTests
{
    private const double Forever = 1e5;

    [Fact]
    public void Small_problems_are_planned_optimally_and_refused_only_where_GLOP_finds_no_plan() =>
        Cases
            .TypedWindows.Restricted()
            .Where(problem => problem.Work.All(work => work > 0))
            .Holds(500, problem =>
            {
                if (Record.Exception(() => problem.Plan()) is { } failure)
                {
                    Assert.IsAssignableFrom<NoScheduleException>(failure);
                    Assert.True(FullProgram.ShareDoneBy(problem, Forever) < 1 - 1e-7, "there is a plan");
                    return;
                }

                double makespan = problem.Plan().KeptInDoubles(problem).Makespan();
                Assert.True(FullProgram.ShareDoneBy(problem, makespan * (1 - 1e-4)) < 1 - 1e-8, "a plan ends sooner");
                Contract.Near(makespan, Planner.Bound(problem.InDoubles, default).Makespan.ToDouble());
            });

    [Fact]
    public void Plans_are_valid_and_never_beat_the_bound() =>
        Gen.OneOf(Cases.Windows, Cases.SharedWindows)
            .Restricted()
            .Where(TimeWindowTests.Feasible)
            .Holds(400, problem =>
            {
                var exact = WholeJobsTests.Found(() => problem.PlanExactly())?.KeptExactly(problem);
                var plan = WholeJobsTests.Found(() => problem.Plan())?.KeptInDoubles(problem);
                double bound = Planner.Bound(problem.InDoubles, default).Makespan.ToDouble();

                Assert.True(exact is null || exact.ExactMakespan() >= problem.Bound().Makespan);
                Assert.True(exact is null || exact.Makespan() >= bound * (1 - 1e-9));
                Assert.True(plan is null || plan.Makespan() >= bound * (1 - 1e-9));
            });

    [Fact]
    public void The_plan_is_refused_wherever_the_bound_is() =>
        Cases
            .TypedWindows.Restricted()
            .Where(problem => !TimeWindowTests.Feasible(problem))
            .Holds(300, problem =>
                Assert.IsType(Record.Exception(problem.Bound).GetType(), Record.Exception(() => problem.Plan()))
            );

    [Fact]
    public void A_job_without_work_still_misses_a_deadline_before_its_release() =>
        Assert.Throws<DeadlinesException>(() =>
            new Case([1, 0], [1, 1]) { Release = [0, 5], Deadline = [null, 3] }
                .On("0 1")
                .Plan()
        );

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void Problems_too_large_for_the_program_end_near_the_bound(bool releases, bool deadlines) =>
        Cases
            .Uniform(700, 8)
            .Restricted(maxSets: 6)
            .Holds(1, free =>
            {
                var random = new Random(3);
                double span = Planner.Bound(free.InDoubles, default).Makespan.ToDouble();
                double[] release = [.. free.Work.Select(_ => releases ? random.NextDouble() * span / 2 : 0)];
                var problem = free with
                {
                    Release = release,
                    Deadline = deadlines
                        ? [.. release.Select(time => time + (span * (1 + random.NextDouble())))]
                        : null,
                    Downtime = [(0, span / 4, span / 2)],
                };
                double bound = Planner.Bound(problem.InDoubles, default).Makespan.ToDouble();

                Assert.InRange(problem.Plan().KeptInDoubles(problem).Makespan() / bound, 1 - 1e-9, 1.1);
            });

    [Fact]
    public void Many_whole_jobs_leave_scarce_machines_to_those_that_need_them() =>
        Cases
            .Uniform(2000, 12)
            .Restricted(maxSets: 10)
            .Holds(2, problem =>
            {
                double bound = Planner.Bound(problem.InDoubles, default).Makespan.ToDouble();

                Assert.InRange(problem.Plan(new(WholeJobs: true)).Makespan() / bound, 1 - 1e-9, 1.002);
            });

    [Fact]
    public void A_set_that_misses_its_deadlines_alone_is_refused_with_its_own_jobs()
    {
        var problem = new Case([1, 4, 4], [1, 100]) { Deadline = [9, 6, 6] }.On("01 0 0");

        var failure = Assert.Throws<DeadlinesException>(problem.Bound);

        Assert.Equal([1, 2], failure.Jobs);
        Assert.Equal("2", failure.Extension.ToString());
    }

    [Fact]
    public void A_set_whose_machines_go_down_for_good_is_refused()
    {
        var problem = new Case([5, 1], [1, 1]) { Downtime = [(0, 2, null)] }.On("0 01");

        Assert.Equal(3, Assert.Throws<CapacityException>(() => problem.Plan()).LeftOver);
    }

    [Fact]
    public void A_conflict_between_sets_is_no_plan_found() =>
        Assert.Throws<NoPlanFoundException>(() =>
            new Case([2, 1], [2, 1]) { Deadline = [1, 1] }
                .On("01 0")
                .Plan()
        );

    [Fact]
    public void Recurring_downtime_is_laid_out_as_far_as_the_scarce_machine_needs()
    {
        var problem = new Case([20, 1], [1, 100]).On("0 01").InDoubles;
        var recurring = new RecurringProblem<Real>(
            problem,
            horizon => Enumerable.Range(0, (int)horizon).Select(day => Downtimes.Down(0, day + 0.5, day + 1)),
            Week: 7
        );

        Contract.Near(39.5, recurring.Bound(default).Makespan.ToDouble());
        Contract.Near(39.5, recurring.Schedule(default, default).Makespan);
        Assert.False(recurring.IsSolvedOptimally(default));
    }

    [Fact]
    public void A_plan_is_promised_optimal_unless_a_heuristic_may_make_it()
    {
        static bool IsPromised(Case problem, Method<Real> method = default) =>
            new RecurringProblem<Real>(problem.InDoubles, null, 7).IsSolvedOptimally(method);
        var plain = new Case([2, 1], [2, 1]);
        var released = plain with { Release = [0, 1] };

        Assert.True(IsPromised(plain.On("01 0")));
        Assert.True(IsPromised(released.On("01 01")));
        Assert.True(IsPromised(plain, new(Setup: new Real[2])));
        Assert.False(IsPromised(released.On("01 0")));
        Assert.False(IsPromised(plain, new(WholeJobs: true)));
        Assert.False(IsPromised(plain, new(Granularity: new Real(1))));
        Assert.False(IsPromised(plain, new(Setup: [new(1), new(0)])));
    }
}
