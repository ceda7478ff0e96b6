using Qpmtn.Core.Adapting;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Journals;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Running;

/// <summary>How jobs may be cut into calls. The slice time is in seconds.</summary>
internal sealed record Slicing(bool WholeJobs, double? Granularity, double? SliceTime);

/// <summary>
/// A problem as the user gave it, in time units from its own start, put as a workload in seconds from the start of
/// a run.
/// </summary>
internal sealed class JobProblem(ProblemInput input, RecurringProblem<Real> recurring, Slicing slicing)
{
    public ProblemInput Input => input;

    public Clock Clock => input.Frame.Clock!;

    public int JobCount => input.Jobs.Count;

    private Problem<Real> Problem => recurring.Problem;

    public double WorkOf(int job) => Problem.Work[job].ToDouble();

    public DateTime? DeadlineOf(int job) =>
        Problem.DeadlineOf(job) is { } time ? Clock.At(time.ToDouble()).UtcDateTime : null;

    /// <summary>Refuses a journal that is of other jobs, or of these as they no longer are.</summary>
    public void CheckAgainst(JournalFile journal)
    {
        var known = journal.History.Jobs;
        bool shareAJob = false;
        for (int job = 0; job < JobCount; job++)
        {
            string name = input.Jobs.NameOf(job);
            if (!known.TryGetValue(name, out var past))
            {
                continue;
            }

            shareAJob = true;
            if (past.Work != WorkOf(job))
            {
                throw JournalErrors.JobChanged(journal.Path, name, "size", past.Work, WorkOf(job));
            }

            if (past.Offset != input.FirstOffset(job))
            {
                throw JournalErrors.JobChanged(journal.Path, name, "first offset", past.Offset, input.FirstOffset(job));
            }
        }

        if (known.Count > 0 && JobCount > 0 && !shareAJob)
        {
            throw JournalErrors.OfOtherWork(
                journal.Path,
                $"it has none of these jobs, but {Printable.Some(known.Keys)}"
            );
        }
    }

    public JobLoad[] ToJobs(History history, RunClock clock)
    {
        double origin = clock.TimeOf(Clock.StartUtc);
        double InRun(Real time) => origin + (time.ToDouble() * Clock.UnitSeconds);

        JobLoad ToJob(int job)
        {
            history.Jobs.TryGetValue(input.Jobs.NameOf(job), out var past);
            return new JobLoad(WorkOf(job))
            {
                Done = past?.Done ?? 0,
                Parts = past?.Parts ?? 0,
                IsFinished = past?.IsFinished ?? false,
                Release = Math.Max(InRun(Problem.ReleaseOf(job)), 0),
                Deadline = Problem.DeadlineOf(job) is { } deadline ? InRun(deadline) : null,
                Unit = UnitOf(job),
            };
        }

        return [.. Enumerable.Range(0, JobCount).Select(ToJob)];
    }

    public Workload ToWorkload(JobLoad[] jobs, History history, RunClock clock, RunOptions options)
    {
        var outages = new Outages(Problem.Downtime, recurring.WindowsUntil);
        return new Workload(
            jobs,
            [.. Enumerable.Range(0, Problem.Speed.Length).Select(machine => GuessFor(machine, history))]
        )
        {
            Outages = outages.Converted(Clock.UnitSeconds, clock.TimeOf(Clock.StartUtc)),
            WholeJobs = slicing.WholeJobs,
            SliceTime = slicing.SliceTime,
            RetryCount = options.Retries.Count,
            RetryDelay = options.Retries.FirstDelay,
            Timeout = options.Timeout,
        };
    }

    /// <summary>Whole work gives whole ranges, with or without a unit, unless it is time.</summary>
    private double UnitOf(int job)
    {
        bool isWhole = input.WorkDimension != Dimension.Seconds && WorkOf(job) == Math.Floor(WorkOf(job));
        return slicing.Granularity ?? (isWhole ? 1 : 0);
    }

    private MachineGuess GuessFor(int machine, History history)
    {
        double? speed = null;
        if (!input.Machines.IsLeftOut(machine))
        {
            speed = Problem.Speed[machine].ToDouble() / Clock.UnitSeconds;
        }

        history.Paces.TryGetValue(input.MachineNames[machine], out var learnt);
        if (learnt is { Speed: > 0, CallCost: >= 0 })
        {
            return new MachineGuess(speed, new Pace(learnt.Speed, learnt.CallCost));
        }

        return new MachineGuess(speed);
    }
}
