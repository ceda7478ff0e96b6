using Qpmtn.Core.Adapting;
using Qpmtn.Core.Running;
using Qpmtn.Tests.Simulation;

namespace Qpmtn.Tests.Core.Adapting;

/// <summary>Short ways to state a run, and what every run must keep to.</summary>
internal static class Runs
{
    public static readonly double[] SixJobs = [3000, 2500, 1500, 800, 400, 200];
    public static readonly double[] ThreeSpeeds = [400, 200, 100];

    public static Workload Six => Load(SixJobs, 400, 200, 100);

    public static World Three => World.Of(ThreeSpeeds);

    public static Workload Load(IEnumerable<double> work, params double?[] guesses) =>
        new(
            [.. work.Select(each => new JobLoad(each) { Unit = 1 })],
            [.. guesses.Select(guess => new MachineGuess(guess))]
        );

    public static Workload WithJob(this Workload workload, int job, Func<JobLoad, JobLoad> change) =>
        workload with
        {
            Jobs = [.. workload.Jobs.Select((each, index) => index == job ? change(each) : each)],
        };

    public static List<T> Told<T>(this VirtualRun run)
        where T : Notice => [.. run.Notices.Select(each => each.Notice).OfType<T>()];

    public static double EndOf(this VirtualRun run, int job) =>
        run.Calls.Single(call => call.Slice.Job == job && call.Succeeded && call.Slice.Remaining == 0).End;

    public static int[] Finished(this VirtualRun run) =>
        [
            .. run
                .Calls.Where(call => call.Succeeded && call.Slice.Remaining == 0)
                .Select(call => call.Slice.Job)
                .Order(),
        ];

    /// <summary>Runs to the end, and checks that every job is done in order.</summary>
    public static VirtualRun Completed(Workload workload, World world)
    {
        var run = VirtualRun.Of(workload, world);
        AssertInOrder(workload, run);
        Assert.Equal(Enumerable.Range(0, workload.Jobs.Count), run.Finished());
        return run;
    }

    public static void AssertInOrder(Workload workload, VirtualRun run)
    {
        foreach (var calls in run.Calls.GroupBy(call => call.Slice.Job))
        {
            AssertTiled(workload.Jobs[calls.Key], calls, workload.WholeJobs);
        }

        Assert.All(run.Calls, call =>
            Assert.Equal(call.Start, workload.Outages.UpFrom(call.Slice.Machine, call.Start))
        );
    }

    private static void AssertTiled(JobLoad job, IEnumerable<MadeCall> calls, bool isWhole)
    {
        double reached = job.Done;
        int parts = job.Parts;
        double freeAt = job.Release;
        bool isFinished = job.IsFinished;
        foreach (var call in calls)
        {
            var slice = call.Slice;
            Assert.False(isFinished);
            Assert.True(call.Start >= freeAt);
            Assert.Equal((reached, parts + 1), (slice.Offset, slice.Part));
            Assert.Equal(job.Work - (slice.Offset + slice.Work), slice.Remaining);
            Assert.True(slice.Work > 0 || job.Work == 0);
            Assert.True(slice.Remaining == 0 || (!isWhole && IsOnUnit(slice.Offset + slice.Work, job.Unit)));

            freeAt = call.Fate.Ending == Ending.Stuck ? call.Fate.ReleasedAt : call.End;
            if (call.Succeeded)
            {
                reached += slice.Work;
                parts++;
                isFinished = slice.Remaining == 0;
            }
        }
    }

    private static bool IsOnUnit(double offset, double unit) => unit == 0 || offset % unit == 0;
}
