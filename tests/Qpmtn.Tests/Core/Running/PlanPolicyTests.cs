using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Running;
using static Qpmtn.Tests.Support.Downtimes;

namespace Qpmtn.Tests.Core.Running;

public class PlanPolicyTests
{
    private const double Never = double.PositiveInfinity;

    // Two jobs that swap machines halfway.
    internal static readonly Step[] Swap = [new(0, 0, 0, 1), new(1, 1, 0, 1), new(1, 0, 1, 2), new(0, 1, 1, 2)];

    [Fact]
    public void A_part_waits_until_the_one_before_has_succeeded()
    {
        var policy = Following(Swap);
        var (first, second) = (policy.TryStart(0, 0), policy.TryStart(1, 0));
        Assert.Equal([new StepCall(0, 0, 0), new StepCall(1, 1, 1)], new[] { first, second });
        Assert.Null(policy.TryStart(0, 0));

        policy.End(first, Status.Succeeded, 1);
        Assert.Equal([new StepEnded(0, true)], policy.TakeNotices());
        Assert.Null(policy.TryStart(0, 1));
        Assert.Equal(Never, policy.NextChance(0, 1));

        policy.End(second, Status.Succeeded, 1);
        Assert.Equal([2, 3], new[] { Run(policy, 0), Run(policy, 1) });
        Assert.True(policy.IsOver);
        Assert.Null(policy.TryStart(0, 1));
        Assert.Equal(Never, policy.NextChance(0, 1));
    }

    [Fact]
    public void A_failure_skips_the_later_parts_of_that_job_only()
    {
        var policy = Following([.. Swap, new(0, 0, 2, 3), new(2, 1, 2, 1)]);
        Run(policy, 1);
        policy.TakeNotices();

        Run(policy, 0, Status.Failed);
        Assert.Equal([new StepEnded(0, false), new StepSkipped(3), new StepSkipped(4)], policy.TakeNotices());
        Assert.Empty(policy.TakeNotices());
        Assert.Equal([2, 5], new[] { Run(policy, 0), Run(policy, 1) });
    }

    [Fact]
    public void A_step_does_not_start_before_its_time()
    {
        var policy = Following([new(0, 0, 0, 1, NotBefore: 12), new(1, 0, 1, 1)]);

        Assert.Null(policy.TryStart(0, Math.BitDecrement(12.0)));
        Assert.Equal(12, policy.NextChance(0, 5));
        Assert.Equal(0, Run(policy, 0, now: 12));
    }

    [Fact]
    public void Each_retry_waits_twice_as_long_as_the_one_before()
    {
        var policy = Following(Swap, new RetryRule(3, FirstDelay: 5));
        foreach (var (retry, now, due) in new[] { (1, 0, 5), (2, 5, 15), (3, 15, 35) })
        {
            Run(policy, 0, Status.Failed, now);
            Assert.Equal([new StepRetried(0, retry, due - now)], policy.TakeNotices());
            Assert.Null(policy.TryStart(0, due - 0.1));
            Assert.Equal(due, policy.NextChance(0, now));
        }

        Run(policy, 0, Status.Failed, 35);
        Assert.Equal([new StepEnded(0, false), new StepSkipped(3)], policy.TakeNotices());
    }

    [Fact]
    public void A_delay_stays_finite_however_many_retries_there_are() =>
        Assert.Equal(1 << 30, new RetryRule(int.MaxValue, 1).DelayBefore(5000));

    [Fact]
    public void A_call_that_is_stuck_is_never_retried()
    {
        var policy = Following(Swap, new RetryRule(3));
        var call = policy.TryStart(0, 0);

        policy.End(call, Status.Stuck, 1);
        policy.Release(call, 2);
        Assert.Equal([new StepEnded(0, false), new StepSkipped(3)], policy.TakeNotices());
    }

    [Fact]
    public void Neither_a_late_step_nor_a_retry_starts_in_downtime()
    {
        var policy = Following(Swap, new RetryRule(1), Down(0, 2, 5), Down(null, 6, 8));

        Assert.Null(policy.TryStart(0, 2));
        Assert.Equal(5, policy.NextChance(0, 2));
        Assert.Equal(1, Run(policy, 1, now: 2));

        policy.End(policy.TryStart(0, 5), Status.Failed, 7);
        Assert.Null(policy.TryStart(0, 7));
        Assert.Equal(0, Run(policy, 0, now: 8));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_machine_that_is_out_fails_its_own_steps_and_lets_the_others_go_on(bool byDowntime)
    {
        var policy = Following([.. Swap, new(0, 0, 2, 3)], default, Down(0, 0, null));
        if (byDowntime)
        {
            Assert.Null(policy.TryStart(0, 0));
        }
        else
        {
            policy.FailConnection(0, 0);
        }

        var notices = policy.TakeNotices();
        var stranded = Assert.IsType<StepsStranded>(notices[0]);
        Assert.Equal((0, byDowntime), (stranded.Machine, stranded.ByDowntime));
        Assert.Equal([0, 2], stranded.Steps);
        Assert.Equal([new StepSkipped(3), new StepSkipped(4)], notices.Skip(1));
        Assert.Equal(1, Run(policy, 1));
        Assert.True(policy.IsOver);
    }

    [Fact]
    public void Halting_fails_what_waits_for_a_retry_and_lets_what_runs_end_without_one()
    {
        var policy = Following(Swap, new RetryRule(5, 10));
        Run(policy, 0, Status.Failed);
        var running = policy.TryStart(1, 0);
        policy.TakeNotices();

        policy.Halt();
        Assert.Equal([new StepEnded(0, false), new StepSkipped(2), new StepSkipped(3)], policy.TakeNotices());
        Assert.False(policy.IsOver);

        policy.End(running, Status.Failed, 1);
        Assert.Equal([new StepEnded(1, false)], policy.TakeNotices());
        Assert.True(policy.IsOver);
    }

    [Fact]
    public void Declining_a_step_skips_it_and_its_later_parts()
    {
        var policy = Following(Swap);
        policy.Decline(1);

        Assert.Equal([new StepSkipped(1), new StepSkipped(2)], policy.TakeNotices());
    }

    [Fact]
    public void A_step_that_was_done_before_lets_its_job_go_on()
    {
        var policy = Following(Swap);
        policy.MarkDone(0);
        policy.MarkDone(1);

        Assert.Empty(policy.TakeNotices());
        Assert.Equal([2, 3], new[] { Run(policy, 0), Run(policy, 1) });
    }

    [Fact]
    public void Parts_that_start_together_run_in_order() =>
        Assert.Equal([1, 0], StepOrder.Of([new(0, 0, 5, 2), new(0, 0, 5, 1)], 1).Sequence);

    [Fact]
    public void Steps_that_wait_in_a_circle_are_refused() =>
        Assert.Equal(
            [0, 1],
            Assert
                .Throws<DeadlockException>(() =>
                    StepOrder.Of([.. Swap.Select(step => step with { Part = 3 - step.Part })], 3)
                )
                .Steps
        );

    [Fact]
    public void Any_plan_in_any_order_runs_to_its_end_whichever_machine_is_quickest() =>
        Gen.Select(Cases.Plain, Gen.Int)
            .Holds(500, pair =>
            {
                var random = new Random(pair.Item2);
                var plan = pair.Item1.Plan(new(Level: pair.Item2 % 2 == 0));
                random.Shuffle(plan);
                var order = OrderOf(plan, pair.Item1.Speed.Length);
                var policy = new PlanPolicy(order, Outages.None);
                var done = RunAtRandom(policy, pair.Item1.Speed.Length, random, failures: 0)
                    .ConvertAll(step => plan[step]);

                Assert.Equal(plan.Length, done.Count);
                var starts = order.Sequence.Select(step => plan[step].Start);
                Assert.Equal(starts.Order(), starts);
                Assert.All(done.GroupBy(segment => segment.Job, segment => segment.Part), parts =>
                    Assert.Equal(parts.Order(), parts)
                );
                Assert.All(done.GroupBy(segment => segment.Machine, segment => segment.Start), own =>
                    Assert.Equal(own.Order(), own)
                );
            });

    [Fact]
    public void Under_any_failures_each_step_ends_once_and_no_part_follows_one_that_did_not_succeed() =>
        Gen.Select(Cases.Typed, Gen.Int)
            .Holds(500, pair =>
            {
                var random = new Random(pair.Item2);
                var plan = pair.Item1.Plan();
                int machines = pair.Item1.Speed.Length;
                var policy = new PlanPolicy(OrderOf(plan, machines), Outages.None, new RetryRule(random.Next(3)));
                var done = RunAtRandom(policy, machines, random, failures: 0.3).ConvertAll(step => plan[step]);

                Assert.Equal(Enumerable.Range(0, plan.Length), policy.TakeNotices().SelectMany(StepsEndedBy).Order());
                Assert.All(done.GroupBy(segment => segment.Job, segment => segment.Part), parts =>
                    Assert.Equal(Enumerable.Range(1, parts.Count()), parts)
                );
            });

    internal static StepOrder OrderOf(Segment[] plan, int machines) =>
        StepOrder.Of(
            [.. plan.Select(segment => new Step(segment.Job, segment.Machine, segment.Start, segment.Part))],
            machines
        );

    internal static PlanPolicy Following(Step[] steps, RetryRule retries = default, params Window<Real>[] downtime) =>
        new(StepOrder.Of(steps, 2), new Outages(downtime), retries);

    private static int Run(PlanPolicy policy, int machine, Status status = Status.Succeeded, double now = 1)
    {
        var call = Assert.IsType<StepCall>(policy.TryStart(machine, now));
        policy.End(call, status, now);
        return call.Step;
    }

    private static IEnumerable<int> StepsEndedBy(Notice notice) =>
        notice switch
        {
            StepEnded ended => [ended.Step],
            StepSkipped skipped => [skipped.Step],
            StepsStranded stranded => stranded.Steps,
            _ => [],
        };

    /// <summary>The steps that succeeded, in order.</summary>
    private static List<int> RunAtRandom(PlanPolicy policy, int machines, Random random, double failures)
    {
        List<int> succeeded = [];
        while (!policy.IsOver)
        {
            if (random.NextDouble() < failures / 10)
            {
                policy.FailConnection(random.Next(machines), 0);
                continue;
            }

            Enumerable.Range(0, machines).ToList().ForEach(machine => policy.TryReconnect(machine, 0));
            var call = Enumerable
                .Range(0, machines)
                .OrderBy(_ => random.Next())
                .Select(machine => policy.TryStart(machine, 0))
                .OfType<StepCall>()
                .First();
            bool fails = random.NextDouble() < failures;
            policy.End(call, fails ? Status.Failed : Status.Succeeded, 0);
            if (!fails)
            {
                succeeded.Add(call.Step);
            }
        }

        return succeeded;
    }
}
