using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Journals;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Running;

/// <summary>A call has ended, and its journal has it.</summary>
internal sealed record CallEnded(Call Call, Outcome Outcome);

/// <summary>A machine could not begin, or else its -EndMachine failed.</summary>
internal sealed record MachineFailed(int Machine, ErrorRecord Error, bool AtEnd);

/// <summary>What the machines' threads need of a run. They call it side by side.</summary>
internal interface ICallSource
{
    IReadOnlyList<string> Machines { get; }

    /// <summary>What the script gets as $_.</summary>
    object InputFor(Call call);

    /// <summary>Puts a call's outcome on disk. Its job does not go on before this returns.</summary>
    void Record(Call call, Outcome outcome);

    /// <summary>The policy has heard of a call that succeeded.</summary>
    void Learn(int machine);
}

/// <summary>
/// One thread for each machine, which takes calls from the dispatcher and reports all that happens, in order.
///
/// A thread whose script is stuck is left behind, and a new one takes over its machine. The journal stays locked until
/// the last such call has returned, so that no later run can start the same job beside it.
/// </summary>
internal sealed class Crew : IDisposable
{
    private const int StackBytes = 16 << 20;
    private const int ReportWaitMilliseconds = 100;

    // How long Ctrl+C waits for the scripts to stop, and then for -EndMachine.
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(800);
    private static readonly TimeSpan PatienceForEnd = TimeSpan.FromSeconds(5);

    // Threads that are left behind may still use these, so they are left to the collector.
    private readonly BlockingCollection<object> _reports = [];
    private readonly CancellationTokenSource _stopWork = new();
    private readonly CancellationTokenSource _stopEnding = new();

    private readonly ICallSource _source;
    private readonly RunOptions _options;
    private readonly RunClock _clock;
    private readonly JournalFile? _journal;
    private int _shifts;

    public Crew(ICallSource source, IPolicy policy, Func<Notice, bool> halts, RunSetting setting)
    {
        _source = source;
        _options = setting.Options;
        _clock = setting.Clock;
        _journal = setting.Journal;
        Dispatcher = new Dispatcher(policy, _clock.Now, _reports.Add, halts);
    }

    public Dispatcher Dispatcher { get; }

    /// <summary>Whether there is more to come: a machine is at work, or a report has not been read.</summary>
    public bool IsBusy => Volatile.Read(ref _shifts) > 0 || _reports.Count > 0;

    public void Start(int machine)
    {
        Interlocked.Increment(ref _shifts);
        new Thread(() => RunShift(machine), StackBytes) { IsBackground = true }.Start();
    }

    /// <summary>The next report, notice or message; null if none comes soon.</summary>
    public object? Next(CancellationToken stop) =>
        _reports.TryTake(out object? report, ReportWaitMilliseconds, stop) ? report : null;

    /// <summary>Stops calls and -BeginMachine. Machines that have begun still get their -EndMachine.</summary>
    public void StopWork() => _stopWork.Cancel();

    public void Dispose()
    {
        Dispatcher.Halt();
        StopWork();
        SpinWait.SpinUntil(
            () => Volatile.Read(ref _shifts) == 0,
            _options.Script.End is null ? Patience : PatienceForEnd
        );
        _stopEnding.Cancel();
    }

    /// <summary>An exception that left its thread would end the whole process, so it goes to the cmdlet.</summary>
    private void Guarded(Action work)
    {
        try
        {
            work();
        }
        catch (Exception failure)
        {
            _reports.Add(ExceptionDispatchInfo.Capture(failure));
        }
    }

    private void RunShift(int machine)
    {
        var shift = new Shift(this, machine);
        Guarded(() =>
        {
            using var worker = new Worker(_options.Script, _options.Timeout, _reports.Add);
            if (MakeCalls(shift, worker))
            {
                EndMachine(shift, worker);
            }
        });
        shift.Leave();
    }

    /// <summary>Makes calls until there are no more for this thread; false if the machine could not begin.</summary>
    private bool MakeCalls(Shift shift, Worker worker)
    {
        while (!shift.HasLeft)
        {
            if (!worker.IsOpen && !TryBegin(shift, worker))
            {
                return false;
            }

            if (Dispatcher.Take(shift.Machine) is not { } call)
            {
                break;
            }

            using var held = _journal?.Hold();
            MakeCall(shift, worker, call);
        }

        return true;
    }

    private bool TryBegin(Shift shift, Worker worker)
    {
        void Fail(ErrorRecord error)
        {
            _reports.Add(new MachineFailed(shift.Machine, error, AtEnd: false));
            Dispatcher.Lose(shift.Machine);
        }

        var result = worker.Begin(_source.Machines[shift.Machine], shift.Watch(Fail, _stopWork.Token));
        if (result.Error is not null && !result.WasGivenUp)
        {
            Fail(result.Error);
        }

        return result.Error is null;
    }

    private void EndMachine(Shift shift, Worker worker)
    {
        void Fail(ErrorRecord error) => _reports.Add(new MachineFailed(shift.Machine, error, AtEnd: true));

        // After a call that could not be stopped in time, the command may be over, and the session still open.
        var stop = shift.HasLeft || _stopEnding.IsCancellationRequested ? CancellationToken.None : _stopEnding.Token;
        var result = worker.End(_source.Machines[shift.Machine], shift.Watch(Fail, stop));
        if (result.Error is not null && !result.WasGivenUp)
        {
            Fail(result.Error);
        }
    }

    private void MakeCall(Shift shift, Worker worker, Call call)
    {
        object input = _source.InputFor(call);
        var started = Now();

        void GiveUp(ErrorRecord error)
        {
            Finish(call, new Outcome(Outcome.Failed, started, Now(), null, error), Ending.Stuck);
            if (!_stopWork.IsCancellationRequested && !Dispatcher.IsOver)
            {
                Start(shift.Machine);
            }
        }

        var result = worker.Run(input, shift.Watch(GiveUp, _stopWork.Token));
        if (result.WasGivenUp)
        {
            Dispatcher.Release(call);
        }
        else if (result.Error is null)
        {
            Finish(call, new Outcome(Outcome.Succeeded, started, Now(), result.Output), Ending.Succeeded);
        }
        else
        {
            Finish(call, new Outcome(Outcome.Failed, started, Now(), result.Output, result.Error), Ending.Failed);
        }
    }

    /// <summary>The journal and the report come before the job may go on, so both keep each job's order.</summary>
    private void Finish(Call call, Outcome outcome, Ending ending)
    {
        bool isRecorded = TryWrite(() => _source.Record(call, outcome));
        _reports.Add(new CallEnded(call, outcome));
        if (!isRecorded)
        {
            Dispatcher.EndAndHalt(call, ending);
            return;
        }

        Dispatcher.End(call, ending);
        if (outcome.HasSucceeded && !TryWrite(() => _source.Learn(call.Machine)))
        {
            Dispatcher.Halt();
        }
    }

    private bool TryWrite(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (InputException failure)
        {
            _reports.Add(failure);
            return false;
        }
    }

    private DateTime Now() => _clock.UtcAt(_clock.Now()).ToLocalTime();

    /// <summary>One thread's time on a machine. The command waits for every shift that has not left.</summary>
    private sealed class Shift(Crew crew, int machine)
    {
        private int _left;

        public int Machine => machine;

        public bool HasLeft => Volatile.Read(ref _left) == 1;

        /// <summary>A shift whose script is stuck leaves, once that has been dealt with.</summary>
        public Watch Watch(Action<ErrorRecord> onStuck, CancellationToken stop)
        {
            void Abandon(ErrorRecord error)
            {
                crew.Guarded(() => onStuck(error));
                Leave();
            }

            return new Watch(Abandon, stop);
        }

        public void Leave()
        {
            if (Interlocked.Exchange(ref _left, 1) == 0)
            {
                Interlocked.Decrement(ref crew._shifts);

                // The cmdlet may be waiting for a report, and this one has nothing to say.
                crew._reports.Add(this);
            }
        }
    }
}
