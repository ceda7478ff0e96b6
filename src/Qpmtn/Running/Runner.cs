using System.Globalization;
using System.Runtime.ExceptionServices;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Journals;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Running;

/// <summary>What every run is made with.</summary>
internal sealed record RunSetting(RunOptions Options, RunOutput Output, RunClock Clock, JournalFile? Journal);

/// <summary>
/// What both kinds of run share: waiting for the start, setting the machines going, and passing on what they report.
/// All but the members of <see cref="ICallSource"/> run on the pipeline's thread, as only that may write to PowerShell.
/// </summary>
internal abstract class Runner(RunSetting setting, IReadOnlyList<string> machines) : ICallSource
{
    private const double LongLateSeconds = 60;
    private const double ShortestWaitToTellSeconds = 1;
    private const int WaitMilliseconds = 50;

    /// <summary>How long a machine may go on beginning when all work has ended without it.</summary>
    private const double SecondsToFinishBeginning = 10;

    private Dispatcher? _dispatcher;
    private InputException? _fatal;
    private double _toldWait;

    public IReadOnlyList<string> Machines => machines;

    protected RunOptions Options => setting.Options;

    protected RunOutput Output => setting.Output;

    protected RunClock Clock => setting.Clock;

    protected JournalFile? Journal => setting.Journal;

    protected Dispatcher Dispatcher => _dispatcher!;

    public abstract object InputFor(Call call);

    public abstract void Record(Call call, Outcome outcome);

    public virtual void Learn(int machine) { }

    /// <summary>Whether a notice is told as an error.</summary>
    protected abstract bool IsError(Notice notice);

    /// <summary>Deals with a call that has ended, a machine that has failed, or a notice of the policy.</summary>
    protected abstract void Handle(object report);

    protected abstract (string Status, double Share) Progress();

    /// <summary>Every machine has ended, and every report has been handled.</summary>
    protected virtual void Conclude() { }

    /// <summary>Ends the command with this error, once every result is out.</summary>
    protected void EndWith(InputException failure) => _fatal ??= failure;

    protected void Carry(IPolicy policy, IEnumerable<int> working, double firstStart)
    {
        bool stopsOnError = Output.StopsOnError;
        using var crew = new Crew(this, policy, notice => stopsOnError && IsError(notice), setting);
        _dispatcher = crew.Dispatcher;
        if (!Dispatcher.IsOver)
        {
            // Sessions that were opened hours ahead might not last.
            WaitUntil(firstStart);
            working.ToList().ForEach(crew.Start);
        }

        Relay(crew);
        Conclude();
        if (_fatal is not null)
        {
            throw _fatal;
        }

        Output.WriteHeldErrors();
    }

    protected void WarnIfLate(double plannedStart)
    {
        double late = Clock.Now() - plannedStart;
        if (late > LongLateSeconds)
        {
            Output.Warn(
                $"The run was to start at {When(plannedStart)}, and begins {Figures.Duration(late)} late. "
                    + "Its deadlines may be missed. If the date is wrong, give -StartTime with its date."
            );
        }
    }

    protected void WarnNothingLeft(string what) =>
        Output.Warn(
            $"Nothing is left to do: the journal {Printable.Quote(Journal!.Path)} has {what} as done. "
                + "To do the work again, give -Journal a new path."
        );

    /// <summary>A time of the run on the local clock.</summary>
    protected string When(double time) =>
        Clock.UtcAt(time).ToLocalTime().ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    private void WaitUntil(double start)
    {
        while (Clock.Now() < start)
        {
            ShowWait(start);
            Output.Stop.WaitHandle.WaitOne(WaitMilliseconds);
            Output.Stop.ThrowIfCancellationRequested();
        }
    }

    private void Relay(Crew crew)
    {
        double lastAtWork = Clock.Now();
        while (crew.IsBusy)
        {
            if (crew.Next(Output.Stop) is { } report)
            {
                Pass(report);
            }

            if (!Dispatcher.IsOver)
            {
                lastAtWork = Clock.Now();
            }
            else if (Clock.Now() > lastAtWork + SecondsToFinishBeginning)
            {
                crew.StopWork();
            }

            ShowProgress();
        }
    }

    private void Pass(object report)
    {
        switch (report)
        {
            case ExceptionDispatchInfo crash:
                crash.Throw();
                break;
            case InputException failure:
                EndWith(failure);
                break;
            case MachineFailed { AtEnd: true } failed:
                Output.Fail(RunErrors.EndFailed(Machines[failed.Machine], failed.Error));
                break;
            case var _ when !Output.TryPassOn(report):
                Handle(report);
                break;
        }
    }

    private void ShowProgress()
    {
        if (!Output.ProgressIsDue)
        {
            return;
        }

        if (Dispatcher.IdleUntil is { } until && until > Clock.Now() + ShortestWaitToTellSeconds)
        {
            ShowWait(until);
            return;
        }

        var (status, share) = Progress();
        Output.ShowProgress(status, share);
    }

    private void ShowWait(double until)
    {
        bool isNew = Math.Abs(until - _toldWait) > ShortestWaitToTellSeconds;
        if (isNew)
        {
            _toldWait = until;
            Output.Cmdlet.WriteVerbose($"Waiting until {When(until)}.");
        }

        if (isNew || Output.ProgressIsDue)
        {
            Output.ShowProgress($"Waiting until {When(until)}", null);
        }
    }
}
