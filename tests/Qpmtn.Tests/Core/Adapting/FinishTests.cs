using Qpmtn.Core.Adapting;
using Qpmtn.Tests.Simulation;
using static Qpmtn.Tests.Core.Adapting.Runs;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>How near the hindsight optimum a run ends, in virtual time, and with how many calls.</summary>
[Collection(SlowTestsLast.Slow + nameof(FinishTests))]
public class FinishTests
{
    private const double MaxCallsPerMachine = 25;

    private static readonly int Cases = Property.AtMost(120);

    [Theory]
    [InlineData("Speeds off by up to 2", 1.02, 1.05)]
    [InlineData("The same, 10% noise", 1.03, 1.15)]
    [InlineData("A machine halves", 1.02, 1.20)]
    [InlineData("A machine dies", 1.03, 1.20)]
    [InlineData("The same, noticed late", 1.03, 1.20)]
    [InlineData("Speeds off by up to 1,000", 1.02, 1.05)]
    [InlineData("No speeds given", 1.02, 1.05)]
    public void A_run_ends_near_the_hindsight_optimum(string name, double maxMean, double maxWorst)
    {
        var scenario = Scenario.Named(name);

        var rows = Enumerable.Range(0, Cases).Select(seed => SimulationTable.Measure(scenario.Draw(seed))).ToList();

        Assert.InRange(rows.Average(row => row.Policy), 0.99, maxMean);
        Assert.InRange(rows.Max(row => row.Policy), 1, maxWorst);
        Assert.InRange(rows.Max(row => row.Calls), 0, MaxCallsPerMachine);
    }

    /// <summary>A mean needs all its cases, so a short run of the tests does not cut them down.</summary>
    [Theory]
    [Trait("Category", "Simulation")]
    [InlineData("A call costs 1%", 1.12)]
    [InlineData("A call costs 3%", 1.25)]
    [InlineData("1%, equal machines", 1.06)]
    [InlineData("One job, 1.2 s a call", 1.10)]
    [InlineData("Sizes off by up to 3", 1.08)]
    [InlineData("First fifth takes no time", 1.12)]
    [InlineData("A tenth of calls fail", 1.08)]
    [InlineData("A third work on one machine", 1.20)]
    [InlineData("Allowed machines", 1.02)]
    [InlineData("Slots", 1.02)]
    [InlineData("Slots, 1% a call", 1.15)]
    [InlineData("Unordered, one job on 4, 2, 1", 1.02)]
    [InlineData("Costs differ and vary", 1.16)]
    [InlineData("5 to 30 s on a real computer", 1.08)]
    [InlineData("10 to 100 units a machine", 1.05)]
    [InlineData("One early call stalls", 1.04)]
    [InlineData("Whole jobs, speeds off by 2", 1.20)]
    public void On_average_a_run_ends_near_its_lower_bound_in_a_harder_world(string name, double maxMean)
    {
        var trials = Enumerable.Range(0, 300).Select(Scenario.Named(name).Draw);

        Assert.InRange(trials.Average(trial => SimulationTable.Measure(trial).Policy), 1, maxMean);
    }

    [Fact]
    public void A_fast_machine_that_has_stood_idle_still_gets_the_last_job_where_probes_are_expensive()
    {
        var workload = Load([1, 8000]) with { Machines = [new(4, new(4, 100)), new(1, new(1, 100))] };
        var world = World.Of(4, 1).WithAll(machine => machine with { CallCost = 100 });
        workload = workload.WithJob(1, job => job with { Release = 3000 });

        var run = Completed(workload, world);

        Assert.All(run.Calls, call => Assert.Equal(0, call.Slice.Machine));
    }

    /// <summary>Of seven calls, the slowest machine makes T and the next 7 - T: 400 T + 200 (2 T - 7) = 2800.</summary>
    [Theory]
    [InlineData(new[] { 400.0 }, 1, 2)]
    [InlineData(new[] { 400.0, 400, 400, 400, 400, 400, 400 }, 1, 5.25)]
    [InlineData(new[] { 0.0, 0, 0, 0, 0, 0 }, 3, 6)]
    public void The_lower_bound_counts_one_call_for_each_job(double[] work, double cost, double bound)
    {
        var world = Three.WithAll(machine => machine with { CallCost = cost });

        Assert.Equal(bound, Baselines.WithOneCallEach(work, world), 1e-9);
    }

    [Theory]
    [InlineData(double.PositiveInfinity, 15)]
    [InlineData(100, 12)]
    public void A_queue_gives_each_free_machine_the_largest_job(double chunk, double end) =>
        Assert.Equal(end, Baselines.Queue(Six, Three, chunk), 0.5);

    [Theory]
    [InlineData(0, 16.8)]
    [InlineData(1, 14)]
    [InlineData(2, 8400.0 / 650)]
    public void Hindsight_is_the_optimum_at_the_true_speeds(int halved, double optimum)
    {
        var world = Three.With(halved, machine => machine with { ChangeAt = 0, Factor = 0.5 });

        Assert.Equal(optimum, Baselines.Hindsight(SixJobs, world), 1e-9);
        Assert.Equal(24, Baselines.FixedPlan(Six, world), 1e-9);
    }

    [Theory]
    [InlineData(0, 0.5, 0, 1.10)]
    [InlineData(1, 0.5, 0, 1.10)]
    [InlineData(2, 0.5, 0, 1.10)]
    [InlineData(0, 0, 4, 1.15)]
    [InlineData(1, 0, 4, 1.15)]
    [InlineData(2, 0, 4, 1.15)]
    public void Six_jobs_ride_out_a_change_of_any_machine(int changed, double factor, double moment, double most)
    {
        var world = OnARealComputer(Three)
            .With(changed, machine => machine with { ChangeAt = moment, Factor = factor });

        Assert.InRange(Completed(Six, world).Now / Baselines.Hindsight(SixJobs, world), 1, most);
    }

    [Theory]
    [InlineData(1e-3, 1e3, 1)]
    [InlineData(1e3, 1e-3, 1)]
    [InlineData(1, 1e-3, 1e3)]
    [InlineData(1e-3, 1e-3, 1e-3)]
    [InlineData(1e3, 1e3, 1e3)]
    public void Wild_guesses_leave_no_machine_out_of_a_short_run(double first, double second, double third)
    {
        double[] work = [300, 250, 150, 20];
        var world = OnARealComputer(World.Of(80, 40, 20));

        var run = Completed(Load(work, 80 * first, 40 * second, 20 * third), world);

        Assert.InRange(run.Now / Baselines.Hindsight(work, world), 1, 1.15);
    }

    [Fact]
    public void Wild_guesses_leave_no_machine_out_of_a_run_of_a_second()
    {
        var run = Completed(Load([300, 250, 150, 20], 0.8, 400_000, 200), OnARealComputer(World.Of(800, 400, 200)));

        Assert.Equal([0, 1, 2], run.Calls.Select(call => call.Slice.Machine).Distinct().Order());
    }

    [Fact]
    public void Small_jobs_go_whole()
    {
        var run = Completed(Load(Enumerable.Repeat(10.0, 2000), 400, 200, 100), Three);

        Assert.InRange(run.Calls.Count, 2000, 2020);
    }

    [Fact]
    public void A_job_that_gains_nothing_by_moving_stays()
    {
        var run = Completed(Load([4000, 2000, 1000], 400, 200, 100), Three);

        double moved = run.Calls.Where(call => call.Slice.Machine != call.Slice.Job).Sum(call => call.Slice.Work);
        Assert.InRange(moved, 0, 0.02 * 7000);
    }

    [Fact]
    public void Costly_calls_are_learned_and_made_seldom()
    {
        var workload = Load(SixJobs.Select(work => 100 * work), 400, 200, 100);

        var run = Completed(workload, Three.WithAll(machine => machine with { CallCost = 10 }));

        Assert.Equal(10, run.Policy.ThroughputOf(0)!.Value.CallCost, 0.1);
        Assert.Equal(400, run.Policy.ThroughputOf(0)!.Value.Speed, 4.0);
        Assert.InRange(run.Now, 1200, 1200 * 1.2);
    }

    [Fact]
    public void A_slice_time_caps_every_call()
    {
        var run = Completed(Six with { SliceTime = 0.25 }, Three);

        Assert.InRange(run.Calls.Max(call => call.End - call.Start), 0.2, 0.2501);
        Assert.InRange(run.Now, 12, 12 * 1.02);
    }

    [Fact]
    public void Whole_jobs_take_one_call_each_and_wait_for_the_machine_that_ends_them_first()
    {
        var run = Completed(Load([1000, 1000, 1000], 400, 10) with { WholeJobs = true }, World.Of(400, 10));

        Assert.Equal([0, 0, 0], run.Calls.Select(call => call.Slice.Machine));
    }

    [Fact]
    public void A_machine_of_speed_zero_gets_no_call() =>
        Assert.DoesNotContain(Completed(Load(SixJobs, 400, 0, 100), Three).Calls, call => call.Slice.Machine == 1);

    [Fact]
    public void The_forecast_has_the_work_done_the_speeds_and_the_end()
    {
        var run = new VirtualRun(Load(SixJobs, null, null, null), Three);
        var before = run.Policy.Forecast(0);

        var during = run.Until(5).Policy.Forecast(5);

        Assert.Equal([null, null, null], before.Speeds);
        Assert.Null(before.ExpectedEnd);
        Assert.Equal(8400, during.TotalWork);
        Assert.Equal(run.Calls.Where(call => call.End <= 5).Sum(call => call.Slice.Work), during.WorkDone);
        Assert.Equal(ThreeSpeeds, during.Speeds.Select(speed => Math.Round(speed!.Value)));
        Assert.Equal(12, during.ExpectedEnd!.Value, 0.2);
    }

    [Fact]
    public void A_resumed_run_starts_from_what_was_learned()
    {
        MachineGuess[] learned = [.. ThreeSpeeds.Select(speed => new MachineGuess(1e9, new Throughput(speed, 0)))];

        var resumed = Completed(Six with { Machines = learned }, Three);

        Assert.InRange(resumed.Calls.Take(3).Min(call => call.End - call.Start), 0.1, 1);
        Assert.InRange(resumed.Now, 12, 12 * 1.02);
    }

    /// <summary>A call costs some milliseconds, and a machine's first one far more.</summary>
    private static World OnARealComputer(World world) =>
        world.WithAll(machine => machine with { CallCost = 0.002, WarmUp = 0.1 }) with
        {
            Jitter = 0.003,
        };
}
