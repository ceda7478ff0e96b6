using Qpmtn.Core.Adapting;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Journals;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Running;

/// <summary>The options that only Invoke-QpmtnJob has. The slice time is in seconds.</summary>
internal sealed record JobOptions(
    bool WholeJobs,
    double? Granularity,
    double? SliceTime,
    bool Unordered,
    int? MaxAttempts,
    bool RestartChanged
);

/// <summary>
/// A problem as the user gave it, in time units from its own start, put as a workload in seconds from the start of
/// a run.
/// </summary>
internal sealed class JobProblem(ProblemInput input, RecurringProblem<Real> recurring, JobOptions options)
{
    public ProblemInput Input => input;

    public JobOptions Options => options;

    public Clock Clock => input.Frame.Clock!;

    public int JobCount => input.Jobs.Count;

    private Problem<Real> Problem => recurring.Problem;

    private string? KindOfWork =>
        input.WorkDimension switch
        {
            Dimension.Bytes => "bytes",
            Dimension.Count => "items",
            Dimension.Seconds => "time",
            _ => null,
        };

    public DateTime? DeadlineOf(int job) =>
        Problem.DeadlineOf(job) is { } time ? Clock.At(time.ToDouble()).UtcDateTime : null;

    public IEnumerable<string> HostsAllowedFor(int job) =>
        Problem.Allowed?.Of(job).Select(machine => input.MachineNames[machine]) ?? input.MachineNames;

    public JobIdentity IdentityOf(int job) =>
        new(input.Jobs.NameOf(job), WorkOf(job), input.FirstOffset(job))
        {
            Kind = KindOfWork,
            Version = input.Jobs.VersionOf(job),
        };

    public JobLoad ToJob(int job, JobProgress progress, RunClock clock)
    {
        double InRun(Real time) => clock.TimeOf(Clock.StartUtc) + (time.ToDouble() * Clock.UnitSeconds);

        return new JobLoad(WorkOf(job))
        {
            Completed = [.. progress.Completed],
            Parts = progress.Parts,
            IsFinished = progress.IsFinished,
            Release = Math.Max(InRun(Problem.ReleaseOf(job)), 0),
            Deadline = Problem.DeadlineOf(job) is { } deadline ? InRun(deadline) : null,
            Unit = UnitOf(job),
            Allowed = Problem.Allowed?.Of(job),
        };
    }

    public Workload ToWorkload(JobLoad[] jobs, RunContext context)
    {
        var machines = Enumerable.Range(0, Problem.Speed.Length);
        var outages = new Outages(Problem.Downtime, recurring.WindowsUntil);
        return new Workload(jobs, [.. machines.Select(machine => GuessFor(machine, context.Journal.History))])
        {
            Outages = outages.Converted(Clock.UnitSeconds, context.Clock.TimeOf(Clock.StartUtc)),
            WholeJobs = options.WholeJobs,
            SliceTime = options.SliceTime,
            Unordered = options.Unordered,
            MaxAttempts = options.MaxAttempts,
            RetryCount = context.Options.Retries.Count,
            RetryDelay = context.Options.Retries.FirstDelay,
            Timeout = context.Options.Timeout,
            Until = context.Until,
            LogsDecisions = context.Output.IsDebugging,
        };
    }

    private double WorkOf(int job) => Problem.Work[job].ToDouble();

    /// <summary>Whole work gives whole ranges, with or without a unit, unless it is time.</summary>
    private double UnitOf(int job)
    {
        bool isWhole = input.WorkDimension != Dimension.Seconds && WorkOf(job) == Math.Floor(WorkOf(job));
        return options.Granularity ?? (isWhole ? 1 : 0);
    }

    private MachineGuess GuessFor(int machine, History history)
    {
        int host = input.HostOf(machine);
        double? speed = input.Machines.IsLeftOut(host) ? null : Problem.Speed[machine].ToDouble() / Clock.UnitSeconds;
        history.Throughputs.TryGetValue(input.MachineNames[machine], out var saved);
        Throughput? learned = saved is { Speed: > 0, CallCost: >= 0 }
            ? new Throughput(saved.Speed, saved.CallCost)
            : null;
        return new MachineGuess(speed, learned) { Host = host };
    }
}
