using Qpmtn.Core.Adapting;
using Qpmtn.Core.Running;
using Qpmtn.Tests.Simulation;
using static Qpmtn.Tests.Core.Adapting.Runs;
using static Qpmtn.Tests.Support.Downtimes;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>Whatever fails, a job's successful calls tile it in order, and a job that is not done is told of.</summary>
[Collection(SlowTestsLast.Slow + nameof(OrderTests))]
public class OrderTests
{
    private static readonly Gen<int> Seeds = Gen.Int.Uniform;

    [Fact]
    public void Under_any_failures_every_job_is_tiled_or_told_of() => Seeds.Holds(250, seed =>
        {
            var random = new Random(seed);
            var (workload, world) = RandomRuns.Draw(random);
            if (seed % 5 == 0)
            {
                var permanent = Down(seed % 2 == 0 ? null : 0, RandomRuns.Span * random.NextDouble(), null);
                workload = workload with { Outages = new Outages([.. workload.Outages.Until(0), permanent]) };
            }

            var run = VirtualRun.Of(workload, world);

            AssertInOrder(workload, run);
            int[] accounted = [.. run.Finished().Concat(Abandoned(run)).Order()];
            bool mayStopEarly = double.IsFinite(workload.Until);
            Assert.Equal(mayStopEarly ? accounted.Distinct() : Enumerable.Range(0, workload.Jobs.Count), accounted);
        });

    [Fact]
    public void Without_failures_every_job_is_done() => Seeds.Holds(250, seed =>
        {
            var (workload, world) = RandomRuns.Draw(new Random(seed));
            var sound = World.Of([.. world.Machines.Select(machine => machine.Speed)]) with { Noise = world.Noise };

            var run = Completed(workload with { Timeout = null, Until = double.PositiveInfinity }, sound);

            Assert.All(run.NoticesOf<Notice>(), notice => Assert.True(notice is DeadlineAtRisk or CapacityIdle));
        });

    [Fact]
    public void Jobs_that_each_work_on_one_machine_are_all_done() => Seeds.Holds(60, seed =>
        {
            var random = new Random(seed);
            var (workload, world) = RandomRuns.Draw(random);
            int[] home = [.. workload.Jobs.Select(job => job.Allowed?[0] ?? random.Next(world.Machines.Length))];
            int HostOf(int machine) => workload.Machines[machine].Host.Value;

            Completed(
                workload with
                {
                    Timeout = null,
                    Until = double.PositiveInfinity,
                    MaxAttempts = null,
                },
                World.Of([.. world.Machines.Select(machine => machine.Speed)]) with
                {
                    Fails = (slice, _) => HostOf(slice.Machine) != HostOf(home[slice.Job]),
                }
            );
        });

    [Fact]
    public void Restarts_at_any_moment_go_on_where_the_last_run_stopped() => Seeds.Holds(100, seed =>
        {
            var random = new Random(seed);
            var (workload, world) = RandomRuns.Draw(random);
            for (int restart = 0; restart < 3; restart++)
            {
                var killed = new VirtualRun(workload, world).Until(RandomRuns.Span * random.NextDouble() / 2);
                AssertInOrder(workload, killed);
                workload = killed.Resumed() with { Unordered = random.Next(2) == 0 };
            }

            workload = workload with { Timeout = null, Until = double.PositiveInfinity };
            var last = VirtualRun.Of(workload, World.Of([.. world.Machines.Select(machine => machine.Speed)]));

            AssertInOrder(workload, last);
            Assert.All(last.Resumed().Jobs, job => Assert.Equal([new WorkRange(0, job.Work)], job.Completed));
        });

    private static IEnumerable<int> Abandoned(VirtualRun run) =>
        [
            .. run.NoticesOf<JobGivenUp>().Select(lost => lost.Job),
            .. run.NoticesOf<NoMachineWorks>().SelectMany(end => end.Jobs),
            .. run.NoticesOf<NoUpTimeLeft>().SelectMany(end => end.Jobs),
        ];
}
