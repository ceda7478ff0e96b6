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
            var (workload, world) = Rough.Draw(random);
            if (seed % 5 == 0)
            {
                var forGood = Down(seed % 2 == 0 ? null : 0, Rough.Span * random.NextDouble(), null);
                workload = workload with { Outages = new Outages([.. workload.Outages.Until(0), forGood]) };
            }

            var run = VirtualRun.Of(workload, world);

            AssertInOrder(workload, run);
            Assert.Equal(Enumerable.Range(0, workload.Jobs.Count), run.Finished().Concat(Abandoned(run)).Order());
        });

    [Fact]
    public void Without_failures_every_job_is_done() => Seeds.Holds(250, seed =>
        {
            var (workload, world) = Rough.Draw(new Random(seed));
            var sound = World.Of([.. world.Machines.Select(machine => machine.Speed)]) with { Noise = world.Noise };

            Assert.All(Completed(workload with { Timeout = null }, sound).Told<Notice>(), notice =>
                Assert.IsType<DeadlineAtRisk>(notice)
            );
        });

    [Fact]
    public void Restarts_at_any_moment_go_on_where_the_last_run_stopped() => Seeds.Holds(100, seed =>
        {
            var random = new Random(seed);
            var (workload, world) = Rough.Draw(random);
            for (int restart = 0; restart < 3; restart++)
            {
                var killed = new VirtualRun(workload, world).Until(Rough.Span * random.NextDouble() / 2);
                AssertInOrder(workload, killed);
                workload = Resumed(workload, killed);
            }

            workload = workload with { Timeout = null };
            var last = VirtualRun.Of(workload, World.Of([.. world.Machines.Select(machine => machine.Speed)]));

            AssertInOrder(workload, last);
            Assert.All(Resumed(workload, last).Jobs, job => Assert.Equal((true, job.Work), (job.IsFinished, job.Done)));
        });

    private static IEnumerable<int> Abandoned(VirtualRun run) =>
        [
            .. run.Told<JobGivenUp>().Select(lost => lost.Job),
            .. run.Told<NoMachineWorks>().SelectMany(end => end.Jobs).Except(run.Finished()),
            .. run.Told<NoUpTimeLeft>().SelectMany(end => end.Jobs),
        ];

    /// <summary>What a journal would hold: the calls that had succeeded, and the paces.</summary>
    private static Workload Resumed(Workload workload, VirtualRun run)
    {
        var jobs = workload.Jobs.ToArray();
        foreach (var slice in run.Calls.Where(call => call.Succeeded && call.End <= run.Now).Select(call => call.Slice))
        {
            jobs[slice.Job] = jobs[slice.Job] with
            {
                Done = slice.Offset + slice.Work,
                Parts = slice.Part,
                IsFinished = slice.Remaining == 0,
            };
        }

        var machines = workload.Machines.Select((guess, machine) => guess with { Learnt = run.Policy.PaceOf(machine) });
        return workload with { Jobs = jobs, Machines = [.. machines] };
    }
}
