using Qpmtn.Core.Adapting;
using Qpmtn.Core.Running;
using Qpmtn.Tests.Simulation;
using static Qpmtn.Tests.Core.Adapting.Runs;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>How large calls are, where they cost time and where they must end in time.</summary>
public class SliceTests
{
    [Fact]
    public void One_probe_does_not_write_a_fast_machine_off() => Assert.All(Enumerable.Range(0, 6), seed =>
        {
            var world = Costing(1.2, 1e6, 0.25e6) with { Seed = seed, Jitter = 0.01 };

            Assert.InRange(Completed(Load([20e6], null, null), world).Now, 21.2, 21.2 * 1.35);
        });

    [Fact]
    public void Equal_jobs_on_equal_machines_are_hardly_cut()
    {
        var run = Completed(Load([1e4, 1e4, 1e4, 1e4], new double?[4]), Costing(0.3, 1e3, 1e3, 1e3, 1e3));

        Assert.InRange(run.Now, 10.3, 10.3 * 1.15);
    }

    [Fact]
    public void A_machine_that_is_not_measured_starts_with_one_unit()
    {
        var workload = Load([400], null, null).WithJob(0, job => job with { Unit = 40 }) with { SliceTime = 0.5 };

        var run = Completed(workload, World.Of(100, 100));

        Assert.All(run.Calls, call => Assert.Equal(40, call.Slice.Work));
    }

    [Fact]
    public void A_cost_is_found_out_although_units_are_coarse()
    {
        var run = Completed(Load([4000], [null]).WithJob(0, job => job with { Unit = 100 }), Costing(5, 1000));

        Assert.InRange(run.Calls.Count, 2, 5);
    }

    [Fact]
    public void A_slice_time_below_the_cost_of_a_call_still_lets_the_run_end() =>
        Assert.InRange(Completed(Load([1e7], [null]) with { SliceTime = 0.5 }, Costing(1.2, 1e6)).Calls.Count, 10, 60);

    [Fact]
    public void A_first_call_that_is_slow_is_not_taken_for_the_cost_of_all()
    {
        var run = Completed(Six, Three.WithAll(machine => machine with { WarmUp = 0.2 }));

        Assert.All([0, 1, 2], machine => Assert.InRange(run.Policy.ThroughputOf(machine)!.Value.CallCost, 0, 0.01));
    }

    [Theory]
    [InlineData(0.25)]
    [InlineData(4)]
    public void A_change_of_speed_is_learned_within_two_calls(double factor)
    {
        var world = World.Of(100).With(0, machine => machine with { ChangeAt = 300, Factor = factor });
        var workload = Load([100_000], [null]);
        double after = Completed(workload, world).Calls.First(call => call.Start >= 300).End;

        var run = new VirtualRun(workload, world).Until(after);

        Assert.Equal(100 * factor, run.Policy.ThroughputOf(0)!.Value.Speed, 10 * factor);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Calls_end_before_the_stop_time_and_use_most_of_it(bool isUnordered)
    {
        var workload = Load(SixJobs.Select(work => 100 * work), null, null, null) with { Unordered = isUnordered };

        var run = VirtualRun.Of(workload with { Until = 500 }, Three.WithAll(machine => machine with { CallCost = 1 }));

        Assert.InRange(run.Calls.Max(call => call.End), 490, 500);
        Assert.InRange(run.Calls.Sum(call => call.Slice.Work), 0.95 * 500 * 700, 500 * 700);
        Assert.InRange(run.Now, 490, 500);
        Assert.Empty(run.Notices);
    }

    [Fact]
    public void A_run_does_not_wait_for_a_stop_time_before_which_nothing_can_start()
    {
        var workload = Known([10, 10, 1000], 1).WithJob(1, job => job with { Release = 600 });

        var run = VirtualRun.Of(workload with { Until = 500, WholeJobs = true }, World.Of(1));

        Assert.Equal([0], run.Finished());
        Assert.Equal(10, run.Now);
        Assert.Empty(run.Notices);
    }

    [Theory]
    [InlineData(10, 0, 35, 30)]
    [InlineData(10, 0, 0, 10)]
    [InlineData(10, 20, 0, 10)]
    [InlineData(10, 25, 0, 5)]
    [InlineData(10, 25, 30, 25)]
    [InlineData(10, 90, 14, 10)]
    [InlineData(10, 90, 15, 15)]
    [InlineData(10, 100, 0, 5)]
    [InlineData(0, 25, 12.5, 12.5)]
    public void A_job_is_cut_at_its_last_unit_in_reach_or_else_its_next(
        double unit,
        double done,
        double wanted,
        double given
    ) => Assert.Equal(given, Cut(new JobLoad(105) { Unit = unit }, done, wanted));

    [Fact]
    public void Rounding_costs_no_unit_and_leaves_no_sliver()
    {
        Assert.Equal(0.3, Cut(new JobLoad(1) { Unit = 0.1 }, 0, 0.3), 1e-15);
        Assert.Equal(0.9, Cut(new JobLoad(0.9) { Unit = 0.3 }, 0, Math.BitDecrement(0.9)));
    }

    [Fact]
    public void The_least_slice_of_a_job_without_units_still_makes_progress() =>
        Assert.Equal(Math.BitIncrement(100.0) - 100, Cut(new JobLoad(100), 50, 0));

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void Work_of_any_magnitude_runs_as_well(double scale)
    {
        var workload = Load([], null, null, null) with
        {
            Jobs = [.. SixJobs.Select(work => new JobLoad(scale * work))],
        };

        Assert.InRange(Completed(workload, World.Of([.. ThreeSpeeds.Select(speed => scale * speed)])).Now, 11.9, 12.4);
    }

    private static World Costing(double cost, params double[] speeds) =>
        World.Of(speeds).WithAll(machine => machine with { CallCost = cost });

    private static double Cut(JobLoad load, double done, double work)
    {
        var job = new JobState(0, load with { Completed = [new WorkRange(0, done)] }, Load([]));
        return job.Cut(job.Pending[0], work);
    }
}
