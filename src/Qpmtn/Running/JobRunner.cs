using Qpmtn.Core.Adapting;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Journals;
using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Running;

/// <summary>Runs jobs in slices that are planned as the run goes, and reports what the policy decides.</summary>
internal sealed class JobRunner(RunContext context, JobProblem problem, SliceColumns columns, Resumption resumption)
    : Runner(context, problem.Input.MachineNames)
{
    /// <summary>A machine's throughput is recorded again once it has changed by this share.</summary>
    private const double NotableChange = 0.02;

    private readonly JobProgress[] _jobs = resumption.Jobs;
    private readonly JobMessages _messages = new(context, columns, problem.Input.MachineNames);
    private readonly Throughput?[] _recorded = new Throughput?[problem.Input.MachineNames.Length];
    private readonly HashSet<int> _failedJobs = [];
    private readonly HashSet<string> _hostsThatFailedToConnect = [];
    private readonly Dictionary<int, ErrorRecord> _lastErrorOfJob = [];
    private readonly Dictionary<string, ErrorRecord> _lastErrorOfHost = [];
    private readonly List<string> _changedFiles = [];
    private ErrorRecord? _lastError;
    private AdaptivePolicy? _policy;
    private NoMachineWorks? _outage;

    public static JournalHeader Header { get; } = new("Invoke-QpmtnJob");

    protected override Scale Scale => columns.Scale;

    private AdaptivePolicy Policy => _policy!;

    /// <param name="originUtc">The instant from which times without a date count.</param>
    /// <param name="plannedStart">When the run was to start, on its own clock.</param>
    public void Run(DateTime originUtc, double plannedStart)
    {
        WarnOfJobsLeftOut();
        ReportResume(resumption, isIncremental: problem.Options.RestartChanged);
        JobLoad[] jobs = [.. _jobs.Select((progress, job) => Confirmed(job, problem.ToJob(job, progress, Clock)))];
        if (Output.IsWhatIf)
        {
            return;
        }

        bool hasWork = jobs.Any(job => !job.IsFinished);
        if (hasWork || resumption.Unverified.Count > 0 || Checkpoints.IsDue(Journal.History))
        {
            Journal.Begin(() => Header, originUtc, resumption.Lines);
        }

        if (hasWork)
        {
            WarnIfLate(plannedStart);
            Execute(problem.ToWorkload(jobs, Context));
        }

        Conclude();
    }

    public override object InputFor(Call call) => columns.ForScript((Slice)call);

    /// <summary>A throughput is only a head start for the next run, so nothing waits for it to be flushed.</summary>
    public override void RecordThroughput(int machine)
    {
        static bool IsNear(double known, double now) => Math.Abs(now - known) <= NotableChange * known;

        if (Dispatcher.Read(_ => Policy.ThroughputOf(machine)) is not { } now)
        {
            return;
        }

        if (_recorded[machine] is { } known && IsNear(known.Speed, now.Speed) && IsNear(known.CallCost, now.CallCost))
        {
            return;
        }

        _recorded[machine] = now;
        Journal.Append(() => JournalLine.Throughput(Machines[machine], now.Speed, now.CallCost));
    }

    protected override string JournalLineOf(Call call, Outcome outcome)
    {
        var slice = (Slice)call;
        var (from, to) = RangeOf(slice);
        return JournalLine.Slice(from, to, outcome.ToJournal(columns.ForResult(slice, outcome), Clock));
    }

    protected override IEnumerable<JobStatus> JobStatuses() => _jobs.Select(StatusOf);

    protected override (string Status, double Share) Progress()
    {
        var forecast = Dispatcher.Read(Policy.Forecast);
        double share = forecast.TotalWork > 0 ? forecast.WorkDone / forecast.TotalWork : 0;
        return (_messages.Progress(forecast), share);
    }

    protected override bool IsError(Notice notice) => notice is JobGivenUp or NoUpTimeLeft;

    protected override void OnCallEnded(Call call, Outcome outcome)
    {
        var slice = (Slice)call;
        if (outcome.Error is { } error)
        {
            _lastErrorOfJob[slice.Job] = error;
            NoteError(slice.Machine, error);
        }
        else
        {
            Complete(slice);
        }

        WriteResult(outcome, () => columns.ForResult(slice, outcome), columns.NotesFor(slice.Job));
    }

    protected override void OnConnectFailed(int machine, ErrorRecord error)
    {
        NoteError(machine, error);
        string message = _messages.ConnectFailed(machine, error);
        if (_hostsThatFailedToConnect.Add(Machines[machine]))
        {
            Output.Warn(message);
        }
        else
        {
            Output.Cmdlet.WriteVerbose(message);
        }
    }

    protected override void OnNotice(Notice notice)
    {
        switch (notice)
        {
            case Decision decision:
                Output.Cmdlet.WriteDebug(_messages.Describe(decision));
                break;
            case MachineSuspended suspended:
                _lastErrorOfHost.TryGetValue(Machines[suspended.Machine], out var cause);
                Output.Warn(_messages.Describe(suspended, cause));
                break;
            case MachineRecovered recovered:
                Output.Cmdlet.WriteVerbose($"Machine {Quote(Machines[recovered.Machine])} has recovered.");
                break;
            case CapacityIdle idle:
                Output.Cmdlet.WriteVerbose(JobMessages.Describe(idle));
                break;
            case CallOverdue overdue:
                Output.Warn(_messages.Describe(overdue));
                break;
            case DeadlineAtRisk risk:
                Output.Warn(_messages.Describe(risk));
                break;
            case JobGivenUp lost:
                FailJob(lost);
                break;
            case NoUpTimeLeft left:
                Output.Fail(RunErrors.NoUpTimeLeft(left.Jobs.Select(columns.JobOf), left.WorkLeft, Scale));
                break;
            case NoMachineWorks outage:
                _outage = outage;
                break;
        }
    }

    private void Execute(Workload workload)
    {
        _policy = new AdaptivePolicy(workload);
        var working = Enumerable.Range(0, Machines.Count).Where(machine => workload.Machines[machine].Speed != 0);
        Execute(Policy, working, firstStart: 0);
        if (_changedFiles.Count > 0)
        {
            Output.Warn(RunMessages.ChangedWhileRunning(_changedFiles));
        }

        // Only now has every call ended that could add to the journal.
        if (_outage is not null)
        {
            EndWith(RunErrors.NoMachineWorks(_outage.Jobs.Select(columns.JobOf), _lastError, Journal.Save()));
        }
    }

    /// <summary>A job that is declined is over for the policy. The journal never hears of that.</summary>
    private JobLoad Confirmed(int job, JobLoad load)
    {
        if (load.IsFinished)
        {
            return load;
        }

        string what = $"{Scale.Work(load.Work - _jobs[job].WorkDone)} of {Quote(columns.JobOf(job))}";
        bool isConfirmed = Output.Cmdlet.ShouldProcess($"Run {what}.", $"Run {what}?", "Run a job");
        return isConfirmed ? load : load with { IsFinished = true };
    }

    private void WarnOfJobsLeftOut()
    {
        var unfinished = Journal.History.Jobs.Where(job => !job.Value.IsFinished).Select(job => job.Key);
        string[] missing = [.. unfinished.Except(_jobs.Select(job => job.Identity.Name))];
        if (missing.Length > 0)
        {
            Output.Warn($"The journal has work left for {Some(missing)}, which this run was not given.");
        }
    }

    private WorkRange RangeOf(Slice slice) =>
        new(slice.Offset, slice.Remaining == 0 ? _jobs[slice.Job].Identity.Work : slice.Offset + slice.Work);

    private void Complete(Slice slice)
    {
        var job = _jobs[slice.Job];
        if (!job.TryComplete(RangeOf(slice), slice.Part))
        {
            throw new InvalidOperationException($"The policy gave out work twice: {slice}.");
        }

        bool mayBeFile = job.IsFinished && !Options.HasVersionProperty && job.Identity.Version is not null;
        if (mayBeFile && FileVersion.Of(job.Identity.Name) is { } file && file.Version != job.Identity.Version)
        {
            _changedFiles.Add(job.Identity.Name);
        }
    }

    private void NoteError(int machine, ErrorRecord error)
    {
        _lastError = error;
        _lastErrorOfHost[Machines[machine]] = error;
    }

    /// <summary>A job that was never attempted has failed for the reason that its machines have.</summary>
    private void FailJob(JobGivenUp lost)
    {
        if (!_lastErrorOfJob.TryGetValue(lost.Job, out var cause))
        {
            cause = problem.HostsAllowedFor(lost.Job).Select(LastErrorOf).FirstOrDefault(error => error is not null);
        }

        double offset = columns.OffsetOf(lost.Job, lost.Offset);
        var failure = RunErrors.JobFailed(columns.JobOf(lost.Job), offset, lost.Attempts, cause);
        _failedJobs.Add(lost.Job);
        _lastErrorOfJob[lost.Job] = cause ?? failure.ToRecord();
        Output.Fail(failure);
    }

    private ErrorRecord? LastErrorOf(string host) => _lastErrorOfHost.TryGetValue(host, out var error) ? error : null;

    private JobStatus StatusOf(JobProgress progress, int job)
    {
        var (name, work, _) = progress.Identity;
        if (progress.IsFinished)
        {
            return new JobStatus(name, Completion.Completed, work, RemainingWork: 0, Error: null);
        }

        _lastErrorOfJob.TryGetValue(job, out var error);
        var status = _failedJobs.Contains(job) ? Completion.Failed : Completion.Incomplete;
        return new JobStatus(
            name,
            status,
            work,
            work - progress.WorkDone,
            error ?? (_outage is null ? null : _lastError)
        );
    }
}
