using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Core.Solvers.Restricted;

namespace Qpmtn.Tests.Core;

/// <summary>Allowed machines without time windows, where the bound and the plan are optimal.</summary>
public class AllowedMachinesTests
{
    private static readonly Gen<Case> Typed = Cases.Typed.Restricted();

    /// <summary>Hosts of a few speeds with several slots each, where every set holds whole hosts.</summary>
    private static readonly Gen<Case> Slotted =
        from hosts in Cases.Uniform(30, 4, maxWork: 40, maxSpeed: 3).Restricted()
        from slots in Gen.Int[1, 8]
        select new Case(hosts.Work, [.. hosts.Speed.SelectMany(speed => Enumerable.Repeat(speed, slots))])
        {
            Allowed =
            [
                .. hosts.Allowed.Select(set => set.SelectMany(host => Enumerable.Range(host * slots, slots)).ToArray()),
            ],
        };

    private static readonly Gen<Case> Ordinary = Gen.Frequency(
        (12, Typed),
        (2, Slotted),
        (1, Cases.Uniform(25, 12).Restricted(maxSets: 12)),
        (1, Cases.Uniform(16, 10, maxWork: 2, maxSpeed: 2).Restricted(maxSets: 12))
    );

    private static readonly Gen<Case> Any = Gen.OneOf(Ordinary, Cases.Plain.Restricted());

    /// <summary>Each word of the sets lists one job's machines.</summary>
    [Theory]
    [InlineData(new[] { 16.0, 15, 10, 7, 5, 1 }, new[] { 3.0, 2, 1 }, "012 012 012 012 012 012", "9")]
    [InlineData(new[] { 2.0, 1 }, new[] { 2.0, 1 }, "01 0", "5/4")]
    [InlineData(new[] { 6.0, 2, 2, 1 }, new[] { 3.0, 1 }, "1 01 01 0", "6")]
    [InlineData(new[] { 4.0, 4, 4, 3 }, new[] { 1.0, 1, 1 }, "01 01 12 2", "5")]
    [InlineData(new[] { 6.0, 5, 4, 3, 2, 9 }, new[] { 3.0, 2, 1 }, "12 12 12 12 12 012", "20/3")]
    [InlineData(new[] { 2.0, 4, 1 }, new[] { 4.0, 2, 1 }, "0 01 12", "5/4")]
    [InlineData(new[] { 12.0, 3, 3, 3, 3 }, new[] { 4.0, 2, 1 }, "012 0 0 01 01", "39/10")]
    [InlineData(new[] { 14.0, 8, 11, 11 }, new[] { 9.0, 8, 3, 2 }, "12 13 03 03", "262/119")]
    public void Worked_cases_reach_their_optimum(double[] work, double[] speed, string sets, string optimum)
    {
        var problem = new Case(work, speed).On(sets);

        Assert.Equal(optimum, problem.Bound().Makespan.ToString());
        Assert.Equal(optimum, problem.PlanExactly().KeptExactly(problem).ExactMakespan().ToString());
        Contract.Near(problem.Bound().Makespan.ToDouble(), problem.Plan().KeptInDoubles(problem).Makespan(), 1e-15);
    }

    [Fact]
    public void An_exact_schedule_is_valid_and_ends_at_the_bound() =>
        Any.Holds(600, problem =>
            Assert.Equal(problem.Bound().Makespan, problem.PlanExactly().KeptExactly(problem).ExactMakespan())
        );

    [Fact]
    public void A_schedule_in_doubles_keeps_the_tolerance() => Any.Holds(1500, problem =>
        {
            double optimum = problem.Bound().Makespan.ToDouble();
            var plan = problem.Plan().KeptInDoubles(problem);

            Contract.Near(optimum, plan.Makespan());
            Contract.Near(optimum, Planner.Bound(problem.InDoubles, default).Makespan.ToDouble());
            Assert.Equal(plan, problem.Plan());
        });

    [Fact]
    public void A_job_too_small_for_doubles_to_add_does_not_overlap_one_that_fills_its_machine()
    {
        double[] work =
        [
            212324446.20002192,
            6.151768727098678E-08,
            334965.43915782793,
            7.85235634610071E-09,
            138356637.8971781,
            514043.65158242645,
            2624218.5433844393,
            2.29086765276777E-09,
            97050996.72454898,
            1963360.2768360474,
            0.3767037989839089,
        ];
        var problem = new Case(work, [2, 0.3, 1.6, 1.4, 3.5, 1.6])
        {
            Allowed = [.. work.Select((_, job) => job == 7 ? [0, 3, 5] : new[] { 0, 1, 4 })],
        };

        Contract.Near(problem.Bound().Makespan.ToDouble(), problem.Plan().KeptInDoubles(problem).Makespan());
    }

    [Fact]
    public void The_bound_agrees_with_GLOP_on_the_full_program() =>
        Ordinary
            .Where(problem => problem.Work.Sum() > 0)
            .Holds(500, problem =>
            {
                double bound = Planner.Bound(problem.InDoubles, default).Makespan.ToDouble();

                Contract.Near(1, FullProgram.ShareDoneBy(problem, bound), 1e-7);
            });

    [Fact]
    public void The_prices_prove_that_no_schedule_ends_sooner() =>
        Any.Where(problem => problem.Work.Sum() > 0)
            .Holds(500, problem =>
            {
                var (makespan, prices) = Priced(problem.Exact);

                Assert.True(Overspends(problem, prices, makespan - (makespan * Rational.FromDecimal(1, -60))));
                Assert.False(Overspends(problem, prices, makespan));
            });

    [Fact]
    public void Prices_in_doubles_prove_the_bound_within_the_tolerance() =>
        Ordinary
            .Where(problem => problem.Work.Sum() > 0)
            .Holds(500, problem =>
            {
                var (makespan, prices) = Priced(problem.InDoubles);

                Assert.True(Overspends(problem, prices, makespan - (makespan * Rational.FromDecimal(1, -9))));
            });

    [Fact]
    public void Doubles_alone_serve_for_ordinary_values_and_add_no_sliver() => Ordinary.Holds(2000, problem =>
        {
            var inDoubles = problem.InDoubles;
            var pieces = Timetable.Of(inDoubles, Allocator.Solve(inDoubles, default), default);

            Assert.DoesNotContain(pieces, piece => (piece.End - piece.Start).ToDouble() < 1e-9);
        });

    [Fact]
    public void Lanes_whose_edges_differ_by_rounding_leave_no_sliver()
    {
        var problem = new Case([1, 2, 2, 1, 1, 2, 1, 1, 1, 2, 2, 1, 1, 1, 1, 1], [2, 2, 1, 1, 1, 2, 1, 2, 1, 2]).On(
            "0134678 1345679 0134789 01235689 01356789 034679 1345679 1345679 "
                + "034679 0134789 0134789 01235689 034679 1345679 034679 01235689"
        );

        Assert.DoesNotContain(problem.Plan().KeptInDoubles(problem), segment => segment.Duration < 1e-9);
    }

    [Fact]
    public void The_critical_jobs_alone_need_the_whole_makespan_and_the_other_machines_do_not_help() =>
        Ordinary.Holds(500, problem =>
        {
            var bound = Planner.Bound(problem.InDoubles, default);
            bool isRaised = problem.Bound().Makespan > (problem with { Allowed = null }).Bound().Makespan;
            Assert.Equal(isRaised, bound.Bottleneck == Bottleneck.AllowedMachines);
            if (!isRaised)
            {
                return;
            }

            var alone = problem with
            {
                Work = [.. problem.Work.Select((work, job) => bound.CriticalJobs.Contains(job) ? work : 0)],
                Speed = [.. problem.Speed.Select((speed, each) => bound.CriticalMachines.Contains(each) ? speed : 0)],
            };
            Assert.Equal(problem.Bound().Makespan, alone.Bound().Makespan);
            Assert.Equal(problem.Bound().Makespan, (alone with { Speed = problem.Speed }).Bound().Makespan);
        });

    [Fact]
    public void The_bottleneck_leaves_out_the_jobs_and_machines_that_have_time_to_spare()
    {
        var bound = new Case([6, 5, 1, 0, 2], [3, 1, 1, 0]).On("123 12 012 1 0").Bound();
        Assert.Equal((Case.Fraction(6), Bottleneck.AllowedMachines), (bound.Makespan, bound.Bottleneck));
        Assert.Equal([0], bound.CriticalJobs);

        bound = new Case([6, 6, 1, 2], [3, 1, 2]).On("12 12 012 0").Bound();
        Assert.Equal([0, 1], bound.CriticalJobs);
        Assert.Equal([2, 1], bound.CriticalMachines);
    }

    [Fact]
    public void Sets_that_exclude_only_machines_without_speed_change_no_bit() =>
        Gen.Select(
                Gen.OneOf(Cases.Plain, Cases.TypedWindows.Where(TimeWindowTests.Feasible)),
                Cases.Among<Method<Real>>(default, new(WholeJobs: true), new(Granularity: new Real(1)))
            )
            .Holds(200, pair =>
            {
                var (free, method) = pair;
                int[] all = [.. Enumerable.Range(0, free.Speed.Length)];
                int[] usable = Array.FindAll(all, machine => free.Speed[machine] > 0);
                var stated = free with { Allowed = [.. free.Work.Select((_, job) => job % 2 == 0 ? all : usable)] };

                Assert.Equal(
                    WholeJobsTests.Found(() => free.Plan(method)),
                    WholeJobsTests.Found(() => stated.Plan(method))
                );
            });

    [Fact]
    public void A_job_without_work_goes_to_its_fastest_allowed_machine() =>
        Assert.Equal([1, 2], new Case([0, 0], [0, 1, 2, 3]).On("01 012").Plan().Select(segment => segment.Machine));

    [Fact]
    public void Work_whose_machines_have_no_speed_is_left_over() =>
        Assert.Equal(5, Assert.Throws<CapacityException>(new Case([5, 1], [0, 1]).On("0 1").Bound).LeftOver);

    [Fact]
    public void Nothing_is_split_where_whole_jobs_meet_the_bound() =>
        Assert.Equal(0, new Case([6, 2, 2, 1], [3, 1]).On("1 01 01 0").Plan().Preemptions());

    [Fact]
    public void Many_jobs_need_few_cuts_and_no_fractions() =>
        Cases
            .Uniform(20_000, 30)
            .Restricted(maxSets: 20)
            .Holds(3, problem =>
            {
                var pieces = Timetable.Of(problem.InDoubles, Allocator.Solve(problem.InDoubles, default), default);

                Assert.InRange(pieces.Count - problem.Work.Length, 0, 2 * (20 + 30));
            });

    /// <summary>About as many large jobs as machines, of close speeds, need the most cuts and pivots.</summary>
    [Fact]
    public void Crowded_problems_need_no_fractions() =>
        Cases
            .Uniform(45, 36, maxSpeed: 1000)
            .Restricted(maxSets: 40)
            .Holds(20, problem =>
            {
                var allocation = Allocator.Solve(problem.InDoubles, default);

                Assert.True(Timetable.Of(problem.InDoubles, allocation, default).DoesAllWork(problem.InDoubles));
                Contract.Near(problem.Bound().Makespan.ToDouble(), allocation.Makespan.ToDouble());
            });

    [Fact]
    public void Thousands_of_equal_machines_count_as_one()
    {
        int[] all = [.. Enumerable.Range(0, 3000)];
        int[] first = all[..1000];
        var problem = new Case([.. Enumerable.Repeat(3.0, 4000)], [.. all.Select(machine => machine < 1000 ? 1.0 : 2)])
        {
            Allowed = [.. Enumerable.Range(0, 4000).Select(job => job < 1500 ? first : all)],
        };

        Contract.Near(4.5, problem.Plan().KeptInDoubles(problem).Makespan());
    }

    [Theory]
    [InlineData(1e300, 1e-300)]
    [InlineData(1e-300, 1e300)]
    public void A_makespan_out_of_range_is_refused(double work, double speed)
    {
        var problem = new Case([work], [speed, 1e300]).On("0");

        Assert.Throws<OutOfRangeException>(() => problem.Plan());
        Assert.Throws<OutOfRangeException>(problem.Bound);
    }

    private static (Rational Makespan, Rational[] Prices) Priced<T>(Problem<T> problem)
        where T : struct, IScalar<T>
    {
        var allocation = Allocator.Solve(problem, default);
        var prices = new Rational[problem.Speed.Length];
        foreach (var (group, price) in allocation.Problem.Groups.Zip(allocation.Prices))
        {
            Array.ForEach(group.Machines, machine => prices[machine] = price.ToRational());
        }

        return (allocation.Makespan.ToRational(), prices);
    }

    /// <summary>
    /// To end by a time, each job must average a speed, for which it rents a mix of its machines. No schedule exists
    /// if some job cannot reach its speed, or if the cheapest mixes cost more than all machines together.
    /// </summary>
    private static bool Overspends(Case problem, Rational[] prices, Rational time)
    {
        Assert.DoesNotContain(prices, price => price < default(Rational));
        var exact = problem.Exact;
        Rational total = default;
        for (int job = 0; job < exact.Work.Length; job++)
        {
            var offers = problem.MachinesOf(job).Select(machine => (exact.Speed[machine], prices[machine]));
            if (CheapestMix([default, .. offers], exact.Work[job] / time) is not { } cost)
            {
                return true;
            }

            total += cost;
        }

        return total > Sum<Rational>.Of(prices);
    }

    /// <summary>A cheapest mix has at most two offers, of which one may be to stay idle.</summary>
    private static Rational? CheapestMix((Rational Speed, Rational Price)[] offers, Rational speed) =>
        (
            from slow in offers
            from fast in offers
            where slow.Speed <= speed && speed <= fast.Speed
            let share = fast.Speed.Is(slow.Speed) ? default : (speed - slow.Speed) / (fast.Speed - slow.Speed)
            select (Rational?)(slow.Price + (share * (fast.Price - slow.Price)))
        ).Min();
}
