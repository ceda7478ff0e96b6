using Qpmtn.Core.Model;
using Qpmtn.Core.Running;
using static Qpmtn.Tests.Core.Running.PlanPolicyTests;
using static Qpmtn.Tests.Support.Downtimes;

namespace Qpmtn.Tests.Core.Running;

public class DispatcherTests
{
    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(30);

    private readonly List<Notice> _told = [];
    private double _now;

    [Fact]
    public async Task Halting_skips_what_has_not_started_and_frees_waiting_machines()
    {
        var dispatcher = Around(Following([new(0, 0, 0, 1), new(0, 1, 1, 2)]));
        var call = dispatcher.Take(0, out _);
        var waiting = Task.Run(() => dispatcher.Take(1, out _));

        dispatcher.Halt();
        Assert.Equal([new StepSkipped(1)], _told);
        dispatcher.End(call, Status.Failed);
        Assert.Null(await waiting.WaitAsync(MaxWait));
        Assert.Equal([new StepSkipped(1), new StepEnded(0, false)], _told);
    }

    [Fact]
    public async Task Taking_waits_for_the_start_time_and_says_until_when()
    {
        var dispatcher = Around(Following([new(0, 0, 0, 1, NotBefore: 0.02), new(1, 1, 0, 1, NotBefore: 7)]));
        Assert.Null(dispatcher.IdleUntil);
        var late = Task.Run(() => dispatcher.Take(1, out _));
        Assert.True(SpinWait.SpinUntil(() => dispatcher.IdleUntil == 7, MaxWait));
        var soon = Task.Run(() => dispatcher.Take(0, out _));
        Assert.True(SpinWait.SpinUntil(() => dispatcher.IdleUntil == 0.02, MaxWait));
        Assert.False(soon.IsCompleted);

        Volatile.Write(ref _now, 0.02);
        var call = await soon.WaitAsync(MaxWait);
        Assert.Null(dispatcher.IdleUntil);

        dispatcher.End(call, Status.Succeeded);
        Assert.True(SpinWait.SpinUntil(() => dispatcher.IdleUntil == 7, MaxWait));
        dispatcher.Halt();
        Assert.Null(await late.WaitAsync(MaxWait));
    }

    [Fact]
    public void A_notice_can_halt_the_run_before_anything_else_starts()
    {
        var dispatcher = Around(Following(Swap), halts: notice => notice is StepEnded { Succeeded: false });

        dispatcher.End(dispatcher.Take(0, out _), Status.Failed);
        Assert.Equal([new StepEnded(0, false), new StepSkipped(3), new StepSkipped(1), new StepSkipped(2)], _told);
        Assert.Null(dispatcher.Take(1, out _));
    }

    [Fact]
    public void A_call_that_ends_the_run_is_told_before_what_is_skipped()
    {
        var dispatcher = Around(Following([new(0, 0, 0, 1), new(1, 0, 1, 1)]));

        dispatcher.EndAndHalt(dispatcher.Take(0, out _), Status.Succeeded);
        Assert.Equal([new StepEnded(0, true), new StepSkipped(1)], _told);
        Assert.Null(dispatcher.Take(0, out _));
    }

    [Fact]
    public void What_is_decided_while_taking_or_beforehand_is_told_too()
    {
        var policy = Following([new(0, 0, 0, 1), new(1, 1, 0, 1)], default, Down(1, 0, null));
        policy.Decline(0);
        var dispatcher = Around(policy);

        Assert.False(dispatcher.IsOver);
        Assert.Equal([new StepSkipped(0)], _told);
        Assert.Null(dispatcher.Take(1, out _));
        Assert.IsType<StepsStranded>(_told[^1]);
    }

    [Fact]
    public void A_machine_that_is_lost_leaves_the_run()
    {
        var dispatcher = Around(Following([new(0, 1, 0, 1)]));

        dispatcher.FailConnection(1);
        Assert.True(dispatcher.IsOver);
    }

    [Fact]
    public async Task The_end_of_a_call_wakes_the_machine_that_waits_for_its_job()
    {
        var dispatcher = Around(Following([new(0, 0, 0, 1), new(0, 1, 1, 2)]));
        var call = dispatcher.Take(0, out _);
        var waiting = WaitingToTake(dispatcher, 1);

        dispatcher.End(call, Status.Succeeded);

        Assert.Equal(new StepCall(0, 1, 1), await waiting);
    }

    [Fact]
    public async Task What_one_machine_finds_out_while_taking_wakes_the_others()
    {
        var policy = Following([new(0, 0, 0, 1), new(0, 1, 1, 2), new(1, 1, 2, 1)], default, Down(0, 0, null));
        var dispatcher = Around(policy);
        var waiting = WaitingToTake(dispatcher, 1);

        var stranded = Task.Run(() => dispatcher.Take(0, out _));

        dispatcher.End(await waiting, Status.Succeeded);
        Assert.Equal(new StepEnded(2, true), _told[^1]);
        Assert.Null(await stranded.WaitAsync(MaxWait));
    }

    [Fact]
    public async Task What_is_decided_while_reading_wakes_the_machines()
    {
        var policy = Following([new(0, 0, 0, 1, NotBefore: Day)]);
        var dispatcher = Around(policy);
        var waiting = WaitingToTake(dispatcher, 0);

        dispatcher.Read(_ =>
        {
            policy.Decline(0);
            return true;
        });

        Assert.Null(await waiting);
    }

    [Fact]
    public async Task A_long_wait_ends_soon_after_the_computer_has_slept_through_it()
    {
        var policy = Following([new(0, 0, 0, 1, NotBefore: Day)]);
        var waiting = WaitingToTake(Around(policy, longestWait: 0.01), 0);

        Volatile.Write(ref _now, Day);

        Assert.Equal(new StepCall(0, 0, 0), await waiting);
    }

    /// <summary>Returns once the machine is waiting.</summary>
    private static Task<Call> WaitingToTake(Dispatcher dispatcher, int machine)
    {
        TaskCompletionSource<Call> taken = new(TaskCreationOptions.RunContinuationsAsynchronously);
        Thread thread = new(() => taken.SetResult(dispatcher.Take(machine, out _))) { IsBackground = true };
        thread.Start();
        Assert.True(SpinWait.SpinUntil(() => thread.ThreadState.HasFlag(ThreadState.WaitSleepJoin), MaxWait));
        return taken.Task.WaitAsync(MaxWait);
    }

    /// <summary>The longest wait is a day, so that no test passes because a machine looked again by itself.</summary>
    private Dispatcher Around(IPolicy policy, Func<Notice, bool>? halts = null, double longestWait = Day) =>
        new(policy, () => Volatile.Read(ref _now), _told.Add, halts ?? (_ => false), longestWait);
}
