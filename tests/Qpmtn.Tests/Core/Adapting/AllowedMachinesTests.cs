using Qpmtn.Core.Adapting;
using Qpmtn.Tests.Simulation;
using static Qpmtn.Tests.Core.Adapting.Runs;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>Jobs run only where they may and where they work, and slots share their host's fate.</summary>
public class AllowedMachinesTests
{
    private static Workload TwoHostsOfThreeSlots =>
        Load(Enumerable.Repeat(10_000.0, 12)) with
        {
            Machines = [.. Enumerable.Range(0, 6).Select(slot => new MachineGuess(null) { Host = slot / 3 })],
        };

    private static World SixSlots => World.Of(100, 100, 100, 50, 50, 50);

    [Fact]
    public void A_scarce_machine_is_kept_for_the_jobs_that_need_it()
    {
        int[] first = [0];
        JobLoad[] small = [.. Enumerable.Repeat(new JobLoad(100) { Allowed = first }, 10)];

        var run = Completed(Load([], null, null) with { Jobs = [new(500), new(500), .. small] }, World.Of(10, 10));

        Assert.InRange(run.Now, 99.9, 102);
    }

    [Fact]
    public void A_job_that_may_run_anywhere_shares_the_fast_machine_with_one_that_needs_it()
    {
        var workload = Load([20_000, 10_000], null, null).WithJob(1, job => job with { Allowed = [0] });

        Assert.InRange(Completed(workload, World.Of(200, 100)).Now, 124.9, 125 * 1.03);
    }

    [Fact]
    public void Thousands_of_distinct_sets_keep_all_machines_busy()
    {
        var random = new Random(1);
        int[] Subset() => [.. random.GetItems([.. Enumerable.Range(0, 16)], 6).Distinct().Order()];
        var workload = Load([], new double?[16]) with
        {
            Jobs = [.. Enumerable.Range(0, 3200).Select(_ => new JobLoad(100) { Unit = 1, Allowed = Subset() })],
        };

        Assert.InRange(Completed(workload, World.Of([.. Enumerable.Repeat(100.0, 16)])).Now, 199.9, 210);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_job_whose_machines_are_all_dead_fails_alone(bool cannotConnect)
    {
        var world = cannotConnect
            ? Three.With(2, machine => machine with { LostAt = 0 })
            : Three with
            {
                Fails = (slice, _) => slice.Machine == 2,
            };

        var run = VirtualRun.Of(Six.WithJob(3, job => job with { Allowed = [2] }), world);

        Assert.Equal([0, 1, 2, 4, 5], run.Finished());
        Assert.Equal(3, Assert.Single(run.NoticesOf<JobGivenUp>()).Job);
        Assert.Empty(run.NoticesOf<NoMachineWorks>());
        Assert.InRange(run.Now, 12, 15);
    }

    [Fact]
    public void A_job_whose_only_machine_has_no_speed_fails_alone()
    {
        var run = VirtualRun.Of(Load([10, 10], 1, 0).WithJob(1, job => job with { Allowed = [1] }), World.Of(1, 1));

        Assert.Equal([0], run.Finished());
        Assert.Equal([new JobGivenUp(1, 0, 0, IsStuck: false)], run.NoticesOf<JobGivenUp>());
    }

    [Fact]
    public void A_job_outlasts_a_long_outage_of_its_machine_while_the_others_work()
    {
        var workload = Load([100_000, 100], null, null).WithJob(1, job => job with { Allowed = [1] });

        Completed(workload, World.Of(100, 100) with { Fails = (slice, time) => slice.Machine == 1 && time < 600 });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Jobs_find_the_one_machine_of_twelve_that_they_work_on(bool wholeJobs)
    {
        var workload = Load(Enumerable.Repeat(10_000.0, 36), new double?[12]) with { WholeJobs = wholeJobs };
        var world = World.Of([.. Enumerable.Repeat(100.0, 12)]);

        var run = Completed(workload, world with { Fails = (slice, _) => slice.Machine != slice.Job % 12 });

        Assert.InRange(run.Now, 299.9, wholeJobs ? 520 : 400);
    }

    [Fact]
    public void Slots_run_side_by_side_and_share_one_estimate()
    {
        var run = Completed(TwoHostsOfThreeSlots, SixSlots);

        Assert.InRange(run.Now, 266, 267 * 1.02);
        Assert.Equal(run.Policy.ThroughputOf(0), run.Policy.ThroughputOf(2));
        Assert.Equal(50, run.Policy.ThroughputOf(4)!.Value.Speed, 1.0);
    }

    [Fact]
    public void A_host_is_suspended_and_probed_as_one_and_every_slot_reconnects()
    {
        var world = SixSlots with { Fails = (slice, time) => slice.Machine >= 3 && time is > 30 and < 150 };

        var run = Completed(TwoHostsOfThreeSlots, world);

        Assert.Equal(3, Assert.Single(run.NoticesOf<MachineSuspended>()).Machine);
        Assert.Equal(3, Assert.Single(run.NoticesOf<MachineRecovered>()).Machine);
        Assert.InRange(run.Calls.Count(call => !call.Succeeded), 4, 16);
        Assert.Equal([3, 4, 5], run.Reconnects.Select(each => each.Machine).Distinct().Order());
    }

    [Fact]
    public void A_slot_that_cannot_connect_does_not_suspend_its_host()
    {
        var run = Completed(TwoHostsOfThreeSlots, SixSlots.With(0, machine => machine with { LostAt = 0 }));

        Assert.InRange(run.Now, 342, 343 * 1.02);
        Assert.All(run.Reconnects, each => Assert.Equal(0, each.Machine));
    }

    [Fact]
    public void A_slot_whose_connection_breaks_reconnects_while_the_others_succeed()
    {
        var workload = TwoHostsOfThreeSlots with { Jobs = [new JobLoad(120_000)], Unordered = true, SliceTime = 0.2 };

        var run = Completed(workload, SixSlots.With(0, machine => machine with { BreaksAt = 30 }));

        Assert.InRange(run.Now, 266, 267 * 1.02);
    }
}
