using Qpmtn.Core.Running;
using static Qpmtn.Tests.Core.Running.PlanPolicyTests;

namespace Qpmtn.Tests.Core.Running;

public class DispatcherTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly List<Notice> _told = [];
    private double _now;

    [Fact]
    public async Task Halting_skips_what_has_not_started_and_frees_waiting_machines()
    {
        var dispatcher = Around(Following([new(0, 0, 0, 1), new(0, 1, 1, 2)]));
        var call = dispatcher.Take(0);
        var waiting = Task.Run(() => dispatcher.Take(1));

        dispatcher.Halt();
        Assert.Equal([new StepSkipped(1)], _told);
        dispatcher.End(call, Ending.Failed);
        Assert.Null(await waiting.WaitAsync(Patience));
        Assert.Equal([new StepSkipped(1), new StepEnded(0, false)], _told);
    }

    [Fact]
    public async Task Taking_waits_for_the_start_time_and_says_until_when()
    {
        var dispatcher = Around(Following([new(0, 0, 0, 1, NotBefore: 0.02), new(1, 1, 0, 1, NotBefore: 7)]));
        Assert.Null(dispatcher.IdleUntil);
        var late = Task.Run(() => dispatcher.Take(1));
        Assert.True(SpinWait.SpinUntil(() => dispatcher.IdleUntil == 7, Patience));
        var soon = Task.Run(() => dispatcher.Take(0));
        Assert.True(SpinWait.SpinUntil(() => dispatcher.IdleUntil == 0.02, Patience));
        Assert.False(soon.IsCompleted);

        Volatile.Write(ref _now, 0.02);
        var call = await soon.WaitAsync(Patience);
        Assert.Null(dispatcher.IdleUntil);

        dispatcher.End(call, Ending.Succeeded);
        Assert.True(SpinWait.SpinUntil(() => dispatcher.IdleUntil == 7, Patience));
        dispatcher.Halt();
        Assert.Null(await late.WaitAsync(Patience));
    }

    [Fact]
    public void A_notice_can_halt_the_run_before_anything_else_starts()
    {
        var dispatcher = Around(Following(Swap), halts: notice => notice is StepEnded { Succeeded: false });

        dispatcher.End(dispatcher.Take(0), Ending.Failed);
        Assert.Equal([new StepEnded(0, false), new StepSkipped(3), new StepSkipped(1), new StepSkipped(2)], _told);
        Assert.Null(dispatcher.Take(1));
    }

    [Fact]
    public void A_call_that_ends_the_run_is_told_before_what_is_skipped()
    {
        var dispatcher = Around(Following([new(0, 0, 0, 1), new(1, 0, 1, 1)]));

        dispatcher.EndAndHalt(dispatcher.Take(0), Ending.Succeeded);
        Assert.Equal([new StepEnded(0, true), new StepSkipped(1)], _told);
        Assert.Null(dispatcher.Take(0));
    }

    [Fact]
    public void What_is_decided_while_taking_or_beforehand_is_told_too()
    {
        var policy = Following([new(0, 0, 0, 1), new(1, 1, 0, 1)], default, Down(1, 0, null));
        policy.Decline(0);
        var dispatcher = Around(policy);

        Assert.False(dispatcher.IsOver);
        Assert.Equal([new StepSkipped(0)], _told);
        Assert.Null(dispatcher.Take(1));
        Assert.IsType<StepsStranded>(_told[^1]);
    }

    [Fact]
    public void A_machine_that_is_lost_leaves_the_run()
    {
        var dispatcher = Around(Following([new(0, 1, 0, 1)]));

        dispatcher.Lose(1);
        Assert.True(dispatcher.IsOver);
    }

    private Dispatcher Around(IPolicy policy, Func<Notice, bool>? halts = null) =>
        new(policy, () => Volatile.Read(ref _now), _told.Add, halts ?? (_ => false));
}
