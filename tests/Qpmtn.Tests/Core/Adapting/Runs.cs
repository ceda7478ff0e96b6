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

    /// <summary>Jobs on machines whose speeds an earlier run has learned.</summary>
    public static Workload Known(double[] work, params double[] speeds) =>
        Load(work) with
        {
            Machines = [.. speeds.Select(speed => new MachineGuess(null, new Throughput(speed, 0)))],
        };

    public static Workload WithJob(this Workload workload, int job, Func<JobLoad, JobLoad> change) =>
        workload with
        {
            Jobs = [.. workload.Jobs.Select((each, index) => index == job ? change(each) : each)],
        };

    public static List<T> NoticesOf<T>(this VirtualRun run)
        where T : Notice => [.. run.Notices.Select(each => each.Notice).OfType<T>()];

    public static double EndOf(this VirtualRun run, int job) =>
        run.Calls.Single(call => call.Slice.Job == job && call.Succeeded && call.Slice.Remaining == 0).End;

    /// <summary>The jobs that this run has finished.</summary>
    public static int[] Finished(this VirtualRun run)
    {
        var after = run.Resumed().Jobs;
        return
        [
            .. Enumerable
                .Range(0, after.Count)
                .Where(job => after[job].IsFinished && !run.Workload.Jobs[job].IsFinished),
        ];
    }

    /// <summary>What a journal would hold: the calls that had succeeded, and the throughputs.</summary>
    public static Workload Resumed(this VirtualRun run)
    {
        var jobs = run.Workload.Jobs.ToArray();
        foreach (var slice in run.Calls.Where(call => call.Succeeded && call.End <= run.Now).Select(call => call.Slice))
        {
            var job = jobs[slice.Job];
            var completed = Merged([.. job.Completed, RangeOf(slice, job)]);
            jobs[slice.Job] = job with
            {
                Completed = completed,
                Parts = Math.Max(job.Parts, slice.Part),
                IsFinished = completed.SequenceEqual([new WorkRange(0, job.Work)]),
            };
        }

        var machines = run.Workload.Machines.Select(
            (guess, each) => guess with { Learned = run.Policy.ThroughputOf(each) }
        );
        return run.Workload with { Jobs = jobs, Machines = [.. machines] };
    }

    /// <summary>Runs to the end, and checks that every job is tiled.</summary>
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
            var job = workload.Jobs[calls.Key];
            AssertNoOverlap(job, [.. calls], workload);
            AssertParts(job, [.. calls], workload.Unordered);
            Assert.All(calls, call => AssertSlice(job, call, workload));
        }
    }

    private static WorkRange RangeOf(Slice slice, JobLoad job) =>
        new(slice.Offset, slice.Remaining == 0 ? job.Work : slice.Offset + slice.Work);

    /// <summary>Only equal doubles join two ranges, as in a journal.</summary>
    private static List<WorkRange> Merged(IEnumerable<WorkRange> ranges)
    {
        List<WorkRange> merged = [];
        foreach (var range in ranges.OrderBy(range => range.Start))
        {
            if (merged.Count > 0 && merged[^1].End == range.Start)
            {
                merged[^1] = merged[^1] with { End = range.End };
            }
            else
            {
                merged.Add(range);
            }
        }

        return merged;
    }

    private static void AssertSlice(JobLoad job, MadeCall call, Workload workload)
    {
        var slice = call.Slice;
        double end = slice.Offset + slice.Work;
        bool endsAHole = slice.Remaining == 0 || job.Completed.Any(range => range.Start == end);
        Assert.False(job.IsFinished);
        Assert.InRange(call.Start, job.Release, Math.BitDecrement(workload.Until));
        Assert.Equal(call.Start, workload.Outages.UpFrom(slice.Machine, call.Start));
        Assert.Contains(slice.Machine, job.Allowed ?? [slice.Machine]);
        Assert.Equal(job.Work - end, slice.Remaining);
        Assert.True(slice.Work > 0 || job.Work == 0);
        Assert.True(endsAHole || (!workload.WholeJobs && (job.Unit == 0 || end % job.Unit == 0)));
    }

    /// <summary>No work runs twice at once, after its success, or more often than allowed.</summary>
    private static void AssertNoOverlap(JobLoad job, List<MadeCall> calls, Workload workload)
    {
        List<WorkRange> done = [.. job.Completed];
        for (int index = 0; index < calls.Count; index++)
        {
            var (slice, start, _) = calls[index];
            var range = RangeOf(slice, job);
            bool Overlaps(WorkRange other) => job.Work == 0 || (other.Start < range.End && range.Start < other.End);

            var earlier = calls.GetRange(0, index);
            var same = earlier.FindAll(call => Overlaps(RangeOf(call.Slice, job)));
            Assert.DoesNotContain(done, Overlaps);
            Assert.DoesNotContain(workload.Unordered ? same : earlier, call => call.FreeAt > start);
            Assert.InRange(
                same.Count(call => call.Slice.Offset <= slice.Offset) + 1,
                1,
                workload.MaxAttempts ?? int.MaxValue
            );
            if (!workload.Unordered)
            {
                Assert.Equal(done is [{ Start: 0 } first, ..] ? first.End : 0, slice.Offset);
            }

            done = calls[index].Succeeded ? Merged([.. done, range]) : done;
        }
    }

    private static void AssertParts(JobLoad job, List<MadeCall> calls, bool isUnordered)
    {
        int parts = job.Parts;
        foreach (var call in calls)
        {
            Assert.Equal(parts + 1, call.Slice.Part);
            parts += isUnordered || call.Succeeded ? 1 : 0;
        }
    }
}
