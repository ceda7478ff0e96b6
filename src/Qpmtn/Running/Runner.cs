using Qpmtn.Core.Running;
using Qpmtn.Formats.Journals;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Running;

/// <summary>
/// What both kinds of run share: starting the workers, handling their events, and saying what got done. All but the
/// members of <see cref="ICallSource"/> run on the pipeline's thread, as only that may write to PowerShell.
/// </summary>
internal abstract class Runner(RunContext context, IReadOnlyList<string> machines) : ICallSource
{
    private const double LateStartSeconds = 60;
    private const double MinReportedWaitSeconds = 1;
    private const int WaitMilliseconds = 50;

    /// <summary>How long a machine may go on connecting when all work has ended without it.</summary>
    private const double ConnectGraceSeconds = 10;

    // How long a stop waits for finally blocks, and for -EndMachine. After a signal there is no later chance.
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan SignalTimeout = TimeSpan.FromSeconds(10);

    private Dispatcher? _dispatcher;
    private RunException? _fatal;
    private double _reportedWait;
    private volatile bool _hasSucceeded;

    public IReadOnlyList<string> Machines => machines;

    protected RunContext Context => context;

    protected RunOptions Options => context.Options;

    protected RunOutput Output => context.Output;

    protected RunClock Clock => context.Clock;

    protected RunJournal Journal => context.Journal;

    protected Dispatcher Dispatcher => _dispatcher!;

    protected abstract Scale Scale { get; }

    public abstract object InputFor(Call call);

    public void Record(Call call, Outcome outcome)
    {
        if (outcome.HasSucceeded)
        {
            _hasSucceeded = true;
        }

        // Output must not be kept in memory for a journal that is seldom written.
        var recorded = Journal.File is null ? outcome with { Output = null } : outcome;
        Journal.Append(() => JournalLineOf(call, recorded));
    }

    public virtual void RecordThroughput(int machine) { }

    protected abstract string JournalLineOf(Call call, Outcome outcome);

    /// <summary>Every job, in the order of the input.</summary>
    protected abstract IEnumerable<JobStatus> JobStatuses();

    protected abstract (string Status, double Share) Progress();

    /// <summary>Whether a notice is reported as an error.</summary>
    protected abstract bool IsError(Notice notice);

    protected abstract void OnCallEnded(Call call, Outcome outcome);

    protected abstract void OnConnectFailed(int machine, ErrorRecord error);

    protected abstract void OnNotice(Notice notice);

    /// <summary>Ends the command with this error, once every result is out.</summary>
    protected void EndWith(RunException failure) => _fatal ??= failure;

    protected void WriteResult(Outcome outcome, Func<(string, object?)[]> columns, Notes notes)
    {
        if (!Options.Summary)
        {
            Output.Cmdlet.WriteObject(outcome.ToResult(columns(), notes, context));
        }
    }

    /// <summary>Says what earlier runs did, and which jobs resume without proof that they are unchanged.</summary>
    /// <param name="resumption">The jobs against the journal.</param>
    /// <param name="isIncremental">Whether it is normal for nothing to be left.</param>
    protected void ReportResume(Resumption resumption, bool isIncremental = false)
    {
        if (Journal.File is not { History.RunCount: > 0 } file)
        {
            return;
        }

        if (resumption.Unverified.Count > 0)
        {
            Output.Warn(RunMessages.Unverified(file.Path, resumption.Unverified));
        }

        List<JobStatus> jobs = [.. JobStatuses()];
        if (!jobs.Exists(job => job.HasProgress))
        {
            return;
        }

        if (jobs.TrueForAll(job => job.Status == Completion.Completed) && !isIncremental)
        {
            Output.Warn(RunMessages.NothingLeft(file.Path));
            return;
        }

        Output.Inform(RunMessages.Resuming(file.Path, jobs, Scale));
    }

    protected void WarnIfLate(double plannedStart)
    {
        double late = Clock.Now() - plannedStart;
        if (late > LateStartSeconds)
        {
            Output.Warn(RunMessages.LateStart(context.When(plannedStart), late));
        }
    }

    /// <summary>Runs the policy on these machines until it is over. A stop or a signal ends it by throwing.</summary>
    protected void Execute(IPolicy policy, IEnumerable<int> working, double firstStart)
    {
        bool stopsOnError = Output.StopsOnError;
        using (var signals = new TerminationSignals(Output.RequestStop))
        using (var pool = new WorkerPool(this, policy, notice => stopsOnError && IsError(notice), context))
        {
            _dispatcher = pool.Dispatcher;
            try
            {
                StartWorkers(pool, working, firstStart);
                HandleEvents(pool);
                Output.Stop.ThrowIfCancellationRequested();
            }
            catch
            {
                Interrupt(pool, signals);
                throw;
            }
        }

        try
        {
            Journal.File?.CheckIsInPlace();
        }
        catch (RunException failure)
        {
            EndWith(failure);
        }
    }

    /// <summary>Writes the summary, and then the errors that have waited for all output.</summary>
    protected void Conclude()
    {
        if (!double.IsInfinity(context.Until) && _fatal is null && !Output.HasHeldErrors)
        {
            WarnOfWorkLeft();
        }

        if (Options.Summary)
        {
            var notes = Notes.For(Scale, JobStatuses().Select(job => job.Job));
            Output.Cmdlet.WriteObject(JobStatuses().Select(job => job.ToRecord(notes)), enumerateCollection: true);
        }

        if (_fatal is not null)
        {
            // A terminating error would cost an assignment its summary.
            Output.Fail(Options.Summary ? _fatal : throw _fatal);
        }

        Output.WriteHeldErrors();
    }

    private void WarnOfWorkLeft()
    {
        List<JobStatus> left = [.. JobStatuses().Where(job => job.Status == Completion.Incomplete)];
        if (left.Count > 0)
        {
            string until = context.When(context.Until);
            Output.Warn($"{RunMessages.StoppedByUntil(until, left, Scale)} {HowToResume()}");
        }
    }

    private string HowToResume()
    {
        bool isWorthSaving = Journal.File is not null || _hasSucceeded;
        return isWorthSaving ? RunMessages.HowToResume(Journal.Save()) : RunMessages.NothingToResume;
    }

    private void Interrupt(WorkerPool pool, TerminationSignals signals)
    {
        pool.StopAndWait(signals.ExitCode is null ? StopTimeout : SignalTimeout);
        if (Output.IsStopping)
        {
            Output.WarnWhileStopping($"The run was stopped. {HowToResume()}");
        }

        if (signals.ExitCode is { } code)
        {
            Output.Cmdlet.Host.SetShouldExit(code);
        }
    }

    /// <summary>Connections that were opened hours ahead might not last, so the workers start with the work.</summary>
    private void StartWorkers(WorkerPool pool, IEnumerable<int> working, double firstStart)
    {
        if (Math.Max(firstStart, Clock.Now()) >= context.Until)
        {
            Dispatcher.Halt();
        }

        if (Dispatcher.IsOver)
        {
            return;
        }

        while (Clock.Now() < firstStart)
        {
            ShowWait(firstStart);
            Output.Stop.WaitHandle.WaitOne(WaitMilliseconds);
            Output.Stop.ThrowIfCancellationRequested();
        }

        foreach (int machine in working)
        {
            pool.Start(machine, connects: true);
        }
    }

    private void HandleEvents(WorkerPool pool)
    {
        double lastAtWork = Clock.Now();
        while (pool.IsBusy)
        {
            Handle(pool.NextEvent());
            if (!Dispatcher.IsOver)
            {
                lastAtWork = Clock.Now();
            }
            else if (Clock.Now() > lastAtWork + ConnectGraceSeconds)
            {
                pool.Stop();
            }

            ShowProgress();
        }
    }

    private void Handle(RunEvent? runEvent)
    {
        switch (runEvent)
        {
            case CallEnded ended:
                OnCallEnded(ended.Call, ended.Outcome);
                break;
            case PolicyNotified notified:
                OnNotice(notified.Notice);
                break;
            case ScriptWrote wrote:
                Output.PassOn(wrote.Record);
                break;
            case ConnectFailed failed:
                OnConnectFailed(failed.Machine, failed.Error);
                break;
            case EndMachineFailed failed:
                Output.Fail(RunErrors.EndFailed(Machines[failed.Machine], failed.Error));
                break;
            case JournalFailed failed:
                EndWith(failed.Error);
                break;
            case WorkerCrashed crashed:
                crashed.Exception.Throw();
                break;
        }
    }

    private void ShowProgress()
    {
        if (!Output.ProgressIsDue)
        {
            return;
        }

        if (Dispatcher.IdleUntil is { } until && until > Clock.Now() + MinReportedWaitSeconds)
        {
            ShowWait(until);
            return;
        }

        var (status, share) = Progress();
        Output.ShowProgress(status, share);
    }

    private void ShowWait(double until)
    {
        bool isNew = Math.Abs(until - _reportedWait) > MinReportedWaitSeconds;
        if (isNew)
        {
            _reportedWait = until;
            Output.Cmdlet.WriteVerbose($"Waiting until {context.When(until)}.");
        }

        if (isNew || Output.ProgressIsDue)
        {
            Output.ShowProgress($"Waiting until {context.When(until)}", null);
        }
    }
}
