using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Placement;

namespace Qpmtn.Tests.Core;

public class WholeJobsTests
{
    private static readonly Gen<double> Units = Cases.Among(1, 2, 0.5, 0.1, 7);

    [Fact]
    public void Two_equal_jobs_lose_a_unit_without_preemption() =>
        Assert.Equal(3, new Case([3, 3], [2, 1]).Plan(new(WholeJobs: true)).Makespan());

    [Fact]
    public void Rebalancing_swaps_the_pair_that_evens_out_unequal_machines()
    {
        int[] choice = [0, 0, 1, 1, 1, 1];
        new Rebalancing(new Packing([50, 40, 30, 29, 21, 10], [10, 20], [0, 0]), choice).Run(bound: 6, default);

        Assert.Equal([0, 1, 1, 1, 1, 0], choice);
    }

    [Fact]
    public void Equal_finish_times_go_to_the_earlier_machine() =>
        Assert.Equal(
            [0, 1, 0],
            new Case([1, 1, 1], [1, 1]).Plan(new(WholeJobs: true)).Select(segment => segment.Machine)
        );

    [Fact]
    public void Whole_jobs_never_end_later_than_largest_first() =>
        Gen.Frequency(
                (20, Cases.Plain.OrRestricted()),
                (10, Cases.Uniform(40, 5)),
                (1, Cases.Uniform(40, 5).Restricted())
            )
            .Holds(620, problem =>
            {
                var plan = problem.Plan(new(WholeJobs: true)).KeptInDoubles(problem);

                Assert.Equal(0, plan.Preemptions());
                Assert.True(plan.Makespan() <= LargestFirst(problem).ToDouble() * (1 + 1e-12));
                Contract.Near(
                    plan.Makespan(),
                    problem.PlanExactly(new(WholeJobs: true)).KeptExactly(problem).Makespan()
                );
            });

    [Fact]
    public void Near_ties_among_allowed_machines_end_no_later_than_largest_first()
    {
        double[] work =
        [
            1.000000000000002,
            1.0000000001,
            1.00000000001,
            1.0000000000002,
            1.000000003,
            1,
            1.000000000002,
            1.00000000001,
            1.00000000000002,
            1.0000000000001,
            1.000000001,
            1.000000000003,
        ];
        var problem = new Case(work, [1, 1, 1, 1.00000002, 1.0000003, 1, 1.00000000000001])
        {
            Allowed =
            [
                [2, 5],
                [2, 5],
                [2, 4],
                [2, 4],
                [1, 2, 6],
                [2, 4],
                [2, 5],
                [2, 5],
                [1, 2, 6],
                [2, 5],
                [1, 2, 6],
                [2, 4],
            ],
        };

        Assert.InRange(
            problem.Plan(new(WholeJobs: true)).Makespan(),
            0,
            LargestFirst(problem).ToDouble() * (1 + 1e-12)
        );
    }

    [Fact]
    public void Unequal_machines_that_can_be_packed_perfectly_are_and_always_alike()
    {
        foreach (var (work, speed, optimum) in Enumerable.Range(0, 12).Select(KnownOptimum.Packed))
        {
            var problem = new Case(work, speed);

            var plan = problem.Plan(new(WholeJobs: true)).KeptInDoubles(problem);

            Assert.Equal(optimum, plan.Makespan(), 1e-9);
            Assert.Equal(plan, problem.Plan(new(WholeJobs: true)).KeptInDoubles(problem));
        }
    }

    [Fact]
    public void Ten_jobs_on_three_machines_reach_the_true_optimum() =>
        Cases
            .Uniform(10, 3)
            .OrRestricted()
            .Holds(80, problem =>
                Contract.Near(Optimum(problem, 0, new double[3]), problem.Plan(new(WholeJobs: true)).Makespan())
            );

    [Fact]
    public void No_move_or_swap_from_the_last_machine_would_help() =>
        Cases
            .Uniform(40, 5)
            .Holds(100, problem =>
            {
                var plan = problem.Plan(new(WholeJobs: true));
                double[] load =
                [
                    .. Enumerable
                        .Range(0, 5)
                        .Select(machine =>
                            plan.Where(segment => segment.Machine == machine).Sum(segment => segment.Work)
                        ),
                ];
                bool Stuck(int late) =>
                    !(
                        from given in plan.Where(segment => segment.Machine == late)
                        from early in Enumerable.Range(0, 5).Where(machine => machine != late)
                        from taken in plan.Where(segment => segment.Machine == early)
                            .Select(segment => segment.Work)
                            .Append(0)
                        select Math.Max(
                            (load[late] - given.Work + taken) / problem.Speed[late],
                            (load[early] + given.Work - taken) / problem.Speed[early]
                        )
                    ).Any(finish => finish < plan.Makespan() * (1 - 1e-9));

                Assert.Contains(plan, segment => segment.End > plan.Makespan() * (1 - 1e-9) && Stuck(segment.Machine));
            });

    [Fact]
    public void Cuts_fall_on_whole_units() =>
        Gen.Select(Cases.Plain.OrRestricted(), Units)
            .Holds(1000, pair =>
            {
                var (problem, unit) = pair;
                var plan = problem.Plan(new(Granularity: new Real(unit))).KeptInDoubles(problem);

                AssertWholeUnits(
                    problem.PlanExactly(new(Granularity: Rational.FromShortestDecimal(unit))).KeptExactly(problem),
                    unit
                );
                Assert.All(plan, segment =>
                    Contract.Near(Math.Round(segment.Offset / unit) * unit, segment.Offset, unit >= 0.5 ? 0 : 1e-14)
                );
                Assert.True(plan.Makespan() <= problem.Plan(new(WholeJobs: true)).Makespan());
            });

    [Fact]
    public void Whole_units_end_no_later_than_whole_jobs_where_only_they_need_exact_numbers()
    {
        var problem = new Case(
            [
                0.005284452517751803,
                1.3708817661648523E-05,
                5.248074602497725,
                2728.9777828080405,
                1.883649089489802E-08,
                52239618.89991198,
                3.935500754557773E-06,
                0.00035399734108343465,
            ],
            [
                0.0006591738952443213,
                544502652.842422,
                0.5533501092157367,
                0.0003341950400261143,
                6.053408747539136E-07,
                0.734513868157115,
            ]
        );

        Assert.InRange(
            problem.Plan(new(Granularity: new Real(7))).KeptInDoubles(problem).Makespan(),
            0,
            problem.Plan(new(WholeJobs: true)).Makespan()
        );
    }

    [Fact]
    public void Whole_units_cost_at_most_a_unit_a_machine() =>
        Gen.Select(
                Gen.Select(Gen.Int[1, 30], Gen.Int[1, 8]).SelectMany(size => Cases.Uniform(size.Item1, size.Item2)),
                Units
            )
            .Holds(300, pair =>
            {
                var (problem, unit) = pair;
                double loss =
                    problem.Plan(new(Granularity: new Real(unit))).Makespan() - problem.Bound().Makespan.ToDouble();

                Assert.InRange(loss, -1e-9, problem.Speed.Length * unit / problem.Speed.Min());
            });

    [Fact]
    public void Both_heuristics_keep_every_window_or_say_that_they_found_nothing()
    {
        int found = 0,
            tried = 0;
        Gen.Select(Cases.Windows.OrRestricted().Where(TimeWindowTests.Feasible), Units)
            .Holds(800, pair =>
            {
                var (problem, unit) = pair;
                var whole = Found(() => problem.Plan(new(WholeJobs: true)))?.KeptInDoubles(problem);
                var inUnits = Found(() => problem.Plan(new(Granularity: new Real(unit))))?.KeptInDoubles(problem);

                Assert.Equal(0, whole?.Preemptions() ?? 0);
                Assert.True(whole is null || inUnits.Makespan() <= whole.Makespan());
                AssertWholeUnits(
                    Found(() => problem.PlanExactly(new(Granularity: Rational.FromShortestDecimal(unit))))
                        ?.KeptExactly(problem)
                        ?? [],
                    unit
                );
                (found, tried) = (found + (whole is null ? 0 : 1), tried + 1);
            });

        Assert.InRange(found, tried * 9 / 10, tried);
    }

    [Fact]
    public void A_job_in_units_pauses_over_downtime_and_a_whole_one_waits()
    {
        var problem = new Case([10], [1]) { Downtime = [(0, 4.5, 6)] };

        Assert.Equal(
            [(0, 4), (6, 12)],
            problem.Plan(new(Granularity: new Real(2))).Select(segment => (segment.Start, segment.End))
        );
        Assert.Equal([(6, 16)], problem.Plan(new(WholeJobs: true)).Select(segment => (segment.Start, segment.End)));
    }

    [Fact]
    public void A_deadline_that_only_preemption_can_meet_is_no_plan_found() =>
        Assert.Throws<NoPlanFoundException>(() =>
            new Case([3, 3], [2, 1]) { Deadline = [2, 2] }.Plan(new(WholeJobs: true))
        );

    internal static Rational LargestFirst(Case problem)
    {
        var exact = problem.Exact;
        var finish = new Rational[exact.Speed.Length];
        foreach (int job in Enumerable.Range(0, exact.Work.Length).OrderByDescending(job => exact.Work[job]))
        {
            var usable = problem.MachinesOf(job).Where(machine => problem.Speed[machine] > 0);
            Rational EndOn(int machine) => finish[machine] + (exact.Work[job] / exact.Speed[machine]);

            // With allowed machines it matters who wins a tie. Ends that agree to 14 digits tie, and the first wins.
            var share = Rational.FromShortestDecimal(problem.Allowed is null ? 1 : 1 - Tolerance.Saved);
            int best = usable.Aggregate((first, next) => EndOn(next) < EndOn(first) * share ? next : first);
            finish[best] += exact.Work[job] / exact.Speed[best];
        }

        return finish.Max();
    }

    private static void AssertWholeUnits(Segment[] plan, double unit) =>
        Assert.All(
            plan.Where(segment => segment.Part < segment.PartCount)
                .Select(segment => segment.Exact.Work / Rational.FromShortestDecimal(unit)),
            units => Assert.Equal(units.Floor(), units)
        );

    internal static Segment[]? Found(Func<Segment[]> plan)
    {
        try
        {
            return plan();
        }
        catch (NoPlanFoundException)
        {
            return null;
        }
    }

    private static double Optimum(Case problem, int job, double[] load) =>
        job == problem.Work.Length
            ? load.Zip(problem.Speed, (work, speed) => work / speed).Max()
            : problem
                .MachinesOf(job)
                .Min(machine =>
                {
                    load[machine] += problem.Work[job];
                    double makespan = Optimum(problem, job + 1, load);
                    load[machine] -= problem.Work[job];
                    return makespan;
                });
}
