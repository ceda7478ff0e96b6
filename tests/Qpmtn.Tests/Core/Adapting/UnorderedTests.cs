using Qpmtn.Core.Adapting;
using Qpmtn.Core.Running;
using Qpmtn.Tests.Simulation;
using static Qpmtn.Tests.Core.Adapting.Runs;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>One job on many machines, and resumes that have holes to fill.</summary>
public class UnorderedTests
{
    private static Workload One => Load([70_000], null, null, null) with { Unordered = true };

    [Fact]
    public void One_job_keeps_all_machines_busy()
    {
        var run = Completed(One, Three);

        Assert.InRange(run.Now, 99.9, 102);
        Assert.Empty(run.Notices);
    }

    [Fact]
    public void Without_the_option_idle_capacity_is_reported_once()
    {
        var run = Completed(One with { Unordered = false }, Three);

        Assert.Equal(3 / 7.0, Assert.IsType<CapacityIdle>(Assert.Single(run.Notices).Notice).Share, 0.01);
    }

    [Fact]
    public void Capacity_that_a_later_release_will_use_is_not_reported()
    {
        var workload = Load([70_000, 70_000], null, null, null).WithJob(1, job => job with { Release = 100 });

        Assert.Empty(Completed(workload, Three).Notices);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_resume_runs_the_holes_and_nothing_else(bool isUnordered)
    {
        WorkRange[] completed = [new(100, 30_000), new(30_001, 60_000), new(65_000, 70_000)];
        var workload = One.WithJob(0, job => job with { Completed = completed, Parts = 9 });

        var run = Completed(workload with { Unordered = isUnordered }, Three);

        Assert.Equal(5101, run.Calls.Sum(call => call.Slice.Work));
        Assert.Equal(70_000, run.Policy.Forecast(run.Now).WorkDone);
    }

    [Fact]
    public void A_stuck_range_holds_up_no_other_and_is_the_one_to_be_reported()
    {
        static bool HoldsIt(Slice slice) => slice.Offset <= 20_000 && 20_000 < slice.Offset + slice.Work;
        var world = Three with { Hangs = (slice, _) => HoldsIt(slice), StuckFor = 1e9 };

        var run = VirtualRun.Of(One with { Timeout = 30 }, world);

        var stuck = run.Calls.Single(call => !call.Succeeded).Slice;
        Assert.Equal([new JobGivenUp(0, stuck.Offset, 1, IsStuck: true)], run.NoticesOf<Notice>());
        Assert.Equal(70_000, run.Calls.Sum(call => call.Slice.Work));
    }

    [Fact]
    public void A_retry_delay_holds_up_only_the_range_that_failed()
    {
        var world = Three with { Fails = (slice, _) => slice.Part == 12 };

        var run = Completed(One with { RetryDelay = 50 }, world);

        var failed = run.Calls.Single(call => !call.Succeeded);
        Assert.InRange(run.Calls.Last(call => call.Slice.Offset == failed.Slice.Offset).Start - failed.End, 50, 60);
        Assert.InRange(run.Now, 99.9, 104);
    }
}
