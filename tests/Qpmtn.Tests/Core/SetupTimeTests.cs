using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;

namespace Qpmtn.Tests.Core;

/// <summary>What is promised of plans with setup times.</summary>
[Collection(SlowTestsLast.Slow + nameof(SetupTimeTests))]
public class SetupTimeTests
{
    private static readonly Gen<double> Times = Cases.Among(0, 0.01, 0.1, 0.25, 1, 3);
    private static readonly Gen<double?> Units = Cases.Among<double?>(null, null, 1, 0.3);

    [Theory]
    [InlineData(1, 202, 2)]
    [InlineData(99, 398, 2)]
    [InlineData(100, 400, 0)]
    [InlineData(150, 450, 0)]
    public void Two_equal_jobs_are_cut_only_while_that_pays(double setup, double makespan, int cuts)
    {
        var trial = new Trial(new Case([300, 300], [2, 1]), [setup, setup]);

        Assert.Equal((makespan, cuts), (trial.Plan().Makespan(), trial.Plan().Preemptions()));
        Assert.Equal(Rational.FromShortestDecimal(makespan), trial.PlanExactly().ExactMakespan());
    }

    [Fact]
    public void A_slow_machine_that_starts_at_once_takes_the_small_job() =>
        Assert.Equal(1, Assert.Single(new Trial(new Case([4], [100, 1]), [5, 0]).Plan()).Machine);

    [Fact]
    public void Jobs_without_work_take_their_set_up_and_keep_out_of_downtime()
    {
        var problem = new Case([0, 0, 0], [1]) { Downtime = [(0, 3, 10)] };

        Assert.Equal([2, 12, 14], new Trial(problem, [2]).Plan().Select(segment => segment.End));
    }

    [Fact]
    public void A_job_without_work_keeps_off_a_machine_that_is_never_up()
    {
        var problem = new Case([0], [1, 2, 3]) { Downtime = [(2, 2, null), (null, 0, 10)] };

        Assert.Equal(1, Assert.Single(new Trial(problem, [3, 0, 3], Unit: 1).Plan()).Machine);
    }

    [Fact]
    public void Set_ups_that_only_rounding_makes_late_are_on_time() =>
        Assert.Equal(0.3, new Trial(new Case([0, 0, 0], [1]) { Deadline = [0.3, 0.3, 0.3] }, [0.1]).Plan().Makespan());

    [Fact]
    public void A_job_sets_up_again_after_downtime()
    {
        var plan = new Trial(new Case([10], [1]) { Downtime = [(0, 5, 6)] }, [1]).Plan();

        Assert.Equal([(0, 5, 4), (6, 13, 6)], plan.Select(segment => (segment.Start, segment.End, segment.Work)));
    }

    [Fact]
    public void Cuts_move_to_keep_a_deadline_that_neither_whole_jobs_nor_the_free_plan_would()
    {
        var problem = new Case([300, 300, 50], [2, 1]) { Release = [0, 0, 300], Deadline = [202, 202, null] };

        Assert.Equal(326, new Trial(problem, [1, 1]).Plan().Makespan());
    }

    [Fact]
    public void A_deadline_that_leaves_no_time_to_set_up_is_no_plan_found() =>
        Assert.Throws<NoPlanFoundException>(() => new Trial(new Case([2], [1]) { Deadline = [2] }, [1]).Plan());

    [Theory]
    [InlineData(0.125, 31.375)]
    [InlineData(0.5, null)]
    public void Under_recurring_downtime_every_day_pays_a_set_up(double setup, double? makespan)
    {
        var nightly = new RecurringProblem<Real>(
            new Case([11.875], [1]).InDoubles,
            horizon =>
                Enumerable
                    .Range(0, (int)horizon)
                    .Select(day => new Window<Real>(null, new Real(day + 0.5), new Real(day + 1))),
            Week: 7
        );
        Segment[] Plan() => [.. nightly.Schedule(new(Setup: [new Real(setup)]), default).Segments];

        Assert.Equal(makespan, WholeJobsTests.Found(Plan)?.Makespan());
    }

    [Fact]
    public void No_set_up_on_any_machine_that_works_gives_the_free_plan() =>
        Gen.Select(Cases.TypedWindows.Where(TimeWindowTests.Feasible), Gen.Bool)
            .Holds(60, pair =>
            {
                var (problem, whole) = pair;
                Real[] setup = [.. problem.Speed.Select(speed => new Real(speed > 0 ? 0 : 5))];

                Assert.Equal(
                    WholeJobsTests.Found(() => problem.Plan(new(WholeJobs: whole))),
                    WholeJobsTests.Found(() => problem.Plan(new(WholeJobs: whole, Setup: setup)))
                );
            });

    [Fact]
    public void Plans_are_valid_and_end_no_later_than_whole_jobs_or_the_free_plan_replayed() =>
        Trials(Gen.OneOf(Cases.Plain.OrRestricted(), Cases.Windows.OrRestricted().Where(TimeWindowTests.Feasible)))
            .Holds(1000, trial =>
            {
                var plan = WholeJobsTests.Found(trial.Plan);
                var whole = WholeJobsTests.Found((trial with { Whole = true }).Plan);
                double end = plan?.Makespan() ?? double.PositiveInfinity;

                Assert.Equal(0, whole?.Preemptions() ?? 0);
                AssertNoLater(end, whole?.Makespan());
                AssertNoLater(end, trial.FreePlanReplayed());
                AssertNoLater(
                    whole?.Makespan() ?? double.PositiveInfinity,
                    (trial with { Whole = true }).FreePlanReplayed()
                );
                Assert.True(whole is null || plan.Preemptions() == 0 || end < whole.Makespan(), "a cut does not pay");
            });

    [Fact]
    public void Exact_plans_are_exactly_valid() =>
        Trials(Gen.OneOf(Cases.Typed.OrRestricted(), Cases.TypedWindows.OrRestricted().Where(TimeWindowTests.Feasible)))
            .Holds(240, trial =>
            {
                var plan = WholeJobsTests.Found(trial.PlanExactly);
                var whole = WholeJobsTests.Found((trial with { Whole = true }).PlanExactly);

                Assert.True(whole is null || plan.ExactMakespan() <= whole.ExactMakespan());
            });

    /// <summary>Two machines, so that the best balance is the best place to part the files by size.</summary>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 0.2)]
    [InlineData(0.1, 1)]
    public void Thousands_of_tiny_files_end_within_one_file_of_the_best_balance(double onFast, double onSlow)
    {
        double[] work = Gen.Int[0, 1000].Select(size => (double)size).Array[3000].Generate(new PCG(1, 2), null, out _);
        var trial = new Trial(new Case(work, [50_000, 2000]), [onFast, onSlow]);
        double OneFile(int machine, double size) => trial.Setup[machine] + (size / trial.Problem.Speed[machine]);
        double BestParting(double[] sizes)
        {
            double fast = 0;
            double slow = sizes.Sum(size => OneFile(1, size));
            return sizes.Min(size => Math.Max(fast += OneFile(0, size), slow -= OneFile(1, size)));
        }

        double best = Math.Min(BestParting([.. work.Order()]), BestParting([.. work.OrderDescending()]));

        Assert.InRange(trial.Plan().Makespan(), best - OneFile(1, 1000), best + 1e-9);
    }

    /// <summary>The least is the work and the cheapest setups, spread evenly.</summary>
    [Theory]
    [InlineData(1, 1, 1000)]
    [InlineData(0.25, 4, 900)]
    public void Two_large_files_among_many_tiny_ones_lose_only_a_few_set_ups(double onFast, double onSlow, double least)
    {
        var problem = new Case([1200, 1200, .. new double[600]], [2, 1]);

        Assert.InRange(new Trial(problem, [onFast, onSlow]).Plan().Makespan(), least, least + onFast + onSlow + 1);
    }

    private static void AssertNoLater(double end, double? other) =>
        Assert.True(other is null || end <= other * (1 + 1e-12), $"{end} is later than {other}");

    private static Gen<Trial> Trials(Gen<Case> problems) =>
        from problem in problems
        from times in Times.Array[problem.Speed.Length]
        from alike in Gen.Bool
        from unit in Units
        let setup = alike ? Array.ConvertAll(times, _ => times[0]) : times
        where setup.Where((time, machine) => time > 0 && problem.Speed[machine] > 0).Any()
        select new Trial(problem, setup, unit);

    /// <summary>A problem with setup times. Every plan that it makes is checked.</summary>
    private sealed record Trial(Case Problem, double[] Setup, double? Unit = null, bool Whole = false)
    {
        public Segment[] Plan()
        {
            var plan = Problem.Plan(Method<Real>());
            AssertValid(Problem.InDoubles, plan, part => (new(part.Start), new(part.End), new(part.Work)));
            return plan;
        }

        public Segment[] PlanExactly()
        {
            var plan = Problem.PlanExactly(Method<Rational>());
            AssertValid(Problem.Exact, plan, part => (part.Exact.Start, part.Exact.End, part.Exact.Work));
            return plan;
        }

        /// <summary>Each segment in its turn waits for its job, its machine and up time. Null if that fails.</summary>
        public double? FreePlanReplayed()
        {
            if (WholeJobsTests.Found(() => Problem.Plan(Method<Real>() with { Setup = null })) is not { } free)
            {
                return null;
            }

            double[] jobFree = [.. Problem.Release ?? new double[Problem.Work.Length]];
            double[] machineFree = new double[Setup.Length];
            foreach (var part in free)
            {
                // A last part's Work takes up its job's rounding, which a very slow machine would magnify.
                double length = Setup[part.Machine] + part.Duration;
                double start = Math.Max(jobFree[part.Job], machineFree[part.Machine]);
                foreach (var down in Problem.Downtime.OrderBy(down => down.Start))
                {
                    double ends = down.End ?? double.PositiveInfinity;
                    if ((down.Machine ?? part.Machine) == part.Machine && down.Start <= start + length && start < ends)
                    {
                        start = ends;
                    }
                }

                jobFree[part.Job] = machineFree[part.Machine] = start + length;
                if (start + length >= (Problem.Deadline?[part.Job] ?? double.PositiveInfinity))
                {
                    return null;
                }
            }

            return jobFree.Max();
        }

        public override string ToString() => $"{Problem} setup [{string.Join(", ", Setup)}] unit {Unit}";

        private Method<T> Method<T>()
            where T : struct, IScalar<T> =>
            new(
                WholeJobs: Whole,
                Granularity: Unit is { } unit && !Whole ? default(T).FromDouble(unit) : null,
                Setup: Array.ConvertAll(Setup, default(T).FromDouble)
            );

        private void AssertValid<T>(Problem<T> problem, Segment[] plan, Func<Segment, (T Start, T End, T Work)> read)
            where T : struct, IScalar<T>
        {
            var method = Method<T>();
            foreach (var part in plan)
            {
                var (start, end, work) = read(part);
                T speed = problem.Speed[part.Machine];
                T allowed = problem.Work[part.Job].Margin(1e-9) + (end.Margin(1e-14) * speed);
                Assert.True(speed.IsPositive && problem.ReleaseOf(part.Job) <= start, $"{part} starts wrongly");
                Assert.Contains(part.Machine, Problem.MachinesOf(part.Job));
                Assert.True(end <= (problem.DeadlineOf(part.Job) ?? end), $"{part} is late");
                Assert.True(
                    Scalar.Abs(((end - start - method.Setup[part.Machine]) * speed) - work) <= allowed,
                    $"{part} is not its setup and its work"
                );
                Assert.DoesNotContain(problem.Downtime, down =>
                    (down.Machine ?? part.Machine) == part.Machine
                    && Scalar.Max(start, down.Start) < Scalar.Min(end, down.End ?? end)
                );
            }

            var lasting = plan.Where(part => read(part).Start < read(part).End);
            foreach (var own in lasting.GroupBy(part => part.Machine).Concat(lasting.GroupBy(part => part.Job)))
            {
                Assert.All(own.Zip(own.Skip(1)), pair => Assert.True(read(pair.First).End <= read(pair.Second).Start));
            }

            Assert.Equal(problem.Work.Length, plan.Count(part => part.Part == part.PartCount));
            Assert.All(plan.Where(part => part.Part > 1 && method.Granularity is not null), part =>
                Contract.Near(Math.Round(part.Offset / Unit.Value) * Unit.Value, part.Offset, 1e-14)
            );
            Assert.Empty(
                Checker.Check(Problem.InDoubles, plan.Entries(), new CheckOptions(SetupTimes: Setup), default)
            );
        }
    }
}
