using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;
using Qpmtn.Core.Solvers.TimeWindows;

namespace Qpmtn.Tests.Core;

/// <summary>Many jobs in few windows, which are solved as pools.</summary>
public class SharedWindowTests
{
    [Fact]
    public void The_verdict_agrees_with_a_plain_maximum_flow() =>
        Cases.SharedWindows.Holds(400, TimeWindowTests.AgreesWithPlainFlow);

    [Fact]
    public void Doubles_reach_the_same_verdict() => Cases.SharedWindows.Holds(800, TimeWindowTests.DoublesAgree);

    [Fact]
    public void The_pools_own_schedule_is_valid_before_any_list_schedule_replaces_it() =>
        Cases
            .SharedWindows.Where(TimeWindowTests.Feasible)
            .Holds(500, problem =>
            {
                var exact = problem.Exact;
                var pieces = Witness.Find(exact, problem.Bound().Makespan, default).Pieces;
                var schedule = pieces.Joined().WithEmptyJobs(exact).ToSchedule(exact.Work);

                schedule.Segments.ToArray().KeptExactly(problem);
            });

    [Fact]
    public void Pools_hide_no_overloaded_job_and_add_none() => Cases.SharedWindows.Holds(500, problem =>
        {
            var exact = problem.Exact;
            var jobs = exact.Demands();
            var pooling = Pooling<Rational>.Of(exact, jobs);
            Demand<Rational>[] Overloaded(Demand<Rational>[] demands) =>
                [.. Feasibility.MostOverloaded(exact, demands, Case.Fraction(15), default).Select(at => demands[at])];

            Assert.Equal(Overloaded(jobs).Select(job => job.Job), pooling.JobsOf(Overloaded(pooling.Demands)));
            Assert.InRange(pooling.Demands.Length, 0, pooling.WindowCount * problem.UsableMachines);
        });

    [Fact]
    public void Only_jobs_that_are_larger_than_a_stand_in_stay_apart()
    {
        var problem = new Case([2, 50, 3, 4, 1, 2], [1, 1, 1]) { Release = [1, 1, 1, 1, 1, 1] }.Exact;

        var demands = Pooling<Rational>.Of(problem, problem.Demands()).Demands;

        Assert.Equal([(50.0, 1), (12.0, 2)], demands.Select(demand => (demand.Work.ToDouble(), demand.Width)));
    }

    [Fact]
    public void Thousands_of_files_with_one_release_time_and_one_deadline_have_few_cuts()
    {
        var problem = Files();

        var plan = problem.Plan().KeptInDoubles(problem);

        Contract.Near(problem.Work.Sum() / problem.Speed.Sum(), plan.Makespan());
        Assert.InRange(plan.Preemptions(), 0, 2 * problem.Speed.Length);
        Assert.Equal(problem.Bound().Makespan, problem.PlanExactly().KeptExactly(problem).ExactMakespan());
    }

    [Fact]
    public void Thousands_of_files_may_be_planned_whole_or_in_units()
    {
        var problem = Files();
        double bound = problem.Work.Sum() / problem.Speed.Sum();

        var whole = problem.Plan(new(WholeJobs: true)).KeptInDoubles(problem);
        var inUnits = problem.Plan(new(Granularity: new Real(64))).KeptInDoubles(problem);

        Assert.Equal(0, whole.Preemptions());
        Assert.InRange(whole.Makespan(), bound, bound * 1.01);
        Assert.All(inUnits, segment => Assert.Equal(0, segment.Offset % 64));
        Assert.InRange(inUnits.Makespan(), bound * (1 - Tolerance.Promised), whole.Makespan());
    }

    [Fact]
    public void A_crowded_window_is_refused_with_all_its_jobs_and_the_least_extension()
    {
        // 3,000 units fall due 900 after their release, on machines that do 3 at a time.
        var problem = new Case([.. Enumerable.Repeat(1.0, 3001)], [2, 1])
        {
            Release = [0, .. Enumerable.Repeat(50.0, 3000)],
            Deadline = [null, .. Enumerable.Repeat<double?>(950, 3000)],
        };

        var refusal = Assert.Throws<DeadlinesException>(() => problem.Plan());

        Assert.Equal(Enumerable.Range(1, 3000), refusal.Jobs);
        Contract.Near(100, refusal.Extension.ToDouble());
    }

    [Fact]
    public void Doubles_alone_place_many_equal_jobs_in_windows_with_no_time_to_spare()
    {
        const int Jobs = 60_000;
        const int Windows = 3;
        double[] release = [.. Enumerable.Range(0, Jobs).Select(job => job % Windows * 1000.0)];
        var problem = new Case([.. Enumerable.Repeat(0.07, Jobs)], [0.7, 0.4, 0.3])
        {
            Release = release,
            Deadline = [.. release.Select(time => (double?)time + 1000)],
        }.InDoubles;

        var (pieces, horizon) = Witness.Find(problem, WindowBound.Of(problem, default).Makespan, default);

        Contract.Near(3000, horizon.ToDouble());
        Assert.InRange(pieces.Count, Jobs, Jobs + (Windows * 4));
    }

    private static Case Files()
    {
        var random = new Random(15);
        double[] work = [.. Enumerable.Range(0, 3000).Select(_ => Math.Ceiling(Math.Exp(random.NextDouble() * 12)))];
        double[] release = new double[work.Length];
        var deadline = new double?[work.Length];
        release[7] = 100_000;
        deadline[11] = 50_000;
        return new Case(work, [110, 25, 25, 12]) { Release = release, Deadline = deadline };
    }
}
