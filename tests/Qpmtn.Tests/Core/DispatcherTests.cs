using Qpmtn.Core.Model;
using Qpmtn.Core.Running;

namespace Qpmtn.Tests.Core;

public class DispatcherTests
{
    private static readonly DateTime Noon = new(2026, 1, 1, 12, 0, 0, DateTimeKind.Utc);

    // Two jobs that swap machines halfway.
    private static readonly Step[] Swap = [new(0, 0, 0, 1), new(1, 1, 0, 1), new(1, 0, 1, 2), new(0, 1, 1, 2)];

    [Fact]
    public void A_part_waits_until_the_one_before_has_succeeded()
    {
        var dispatcher = new Dispatcher(Swap, 2);
        Assert.Equal([0, 1], new[] { dispatcher.TryTake(0, Noon), dispatcher.TryTake(1, Noon) });

        Assert.Empty(dispatcher.Finish(0, succeeded: true));
        Assert.Null(dispatcher.TryTake(0, Noon));

        dispatcher.Finish(1, succeeded: true);
        Assert.Equal([2, 3], new[] { dispatcher.Take(0), dispatcher.Take(1) });
        Assert.Null(dispatcher.Take(0));
    }

    [Fact]
    public void A_failure_skips_the_later_parts_of_that_job_only()
    {
        var dispatcher = new Dispatcher([.. Swap, new(0, 0, 2, 3), new(2, 1, 2, 1)], 2);
        dispatcher.Take(0);
        dispatcher.Finish(dispatcher.Take(1).Value, succeeded: true);

        Assert.Equal([3, 4], dispatcher.Finish(0, succeeded: false));
        Assert.Equal([2, 5], new[] { dispatcher.Take(0), dispatcher.Take(1) });
    }

    [Fact]
    public void A_step_does_not_start_before_its_time()
    {
        var dispatcher = new Dispatcher([new(0, 0, 0, 1, Noon), new(1, 0, 1, 1)], 1);

        Assert.Null(dispatcher.TryTake(0, Noon.AddTicks(-1)));
        Assert.Equal(0, dispatcher.TryTake(0, Noon));
    }

    [Fact]
    public async Task Halting_skips_what_has_not_started_and_frees_waiting_machines()
    {
        var dispatcher = new Dispatcher([new(0, 0, 0, 1), new(0, 1, 1, 2)], 2);
        dispatcher.Take(0);
        var waiting = Task.Run(() => dispatcher.Take(1));

        Assert.Equal([1], dispatcher.Halt());
        Assert.Null(await waiting);
        Assert.Empty(dispatcher.Finish(0, succeeded: false));
    }

    [Fact]
    public void Declining_a_step_skips_it_and_its_later_parts() =>
        Assert.Equal([1, 2], new Dispatcher(Swap, 2).Decline(1));

    [Fact]
    public void Taking_waits_for_the_start_time()
    {
        var soon = DateTime.UtcNow.AddMilliseconds(50);

        Assert.Equal(0, new Dispatcher([new(0, 0, 0, 1, soon)], 1).Take(0));
        Assert.True(DateTime.UtcNow >= soon);
    }

    [Fact]
    public void Parts_that_start_together_run_in_order() =>
        Assert.Equal([1, 0], new Dispatcher([new(0, 0, 5, 2), new(0, 0, 5, 1)], 1).Order);

    [Fact]
    public void Steps_that_wait_in_a_circle_are_refused() =>
        Assert.Equal(
            [0, 1],
            Assert
                .Throws<DeadlockException>(() =>
                    new Dispatcher([.. Swap.Select(step => step with { Part = 3 - step.Part })], 3)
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
                int machines = pair.Item1.Speed.Length;
                var dispatcher = new Dispatcher(
                    [.. plan.Select(segment => new Step(segment.Job, segment.Machine, segment.Start, segment.Part))],
                    machines
                );
                List<Segment> done = [];
                while (
                    Enumerable
                        .Range(0, machines)
                        .OrderBy(_ => random.Next())
                        .Select(machine => dispatcher.TryTake(machine, Noon))
                        .FirstOrDefault(step => step is not null)
                        is { } step
                )
                {
                    done.Add(plan[step]);
                    dispatcher.Finish(step, succeeded: true);
                }

                Assert.Equal(plan.Length, done.Count);
                Assert.Equal(
                    dispatcher.Order.Select(step => plan[step].Start).Order(),
                    dispatcher.Order.Select(step => plan[step].Start)
                );
                Assert.All(done.GroupBy(segment => segment.Job, segment => segment.Part), parts =>
                    Assert.Equal(parts.Order(), parts)
                );
                Assert.All(done.GroupBy(segment => segment.Machine, segment => segment.Start), starts =>
                    Assert.Equal(starts.Order(), starts)
                );
            });
}
