using System.Collections.Concurrent;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Running;

/// <summary>What the worker threads need of a run. They call it concurrently.</summary>
internal interface ICallSource
{
    /// <summary>The host's name for each machine.</summary>
    IReadOnlyList<string> Machines { get; }

    /// <summary>What the script gets as $_.</summary>
    object InputFor(Call call);

    /// <summary>Adds a call's outcome to the journal.</summary>
    void Record(Call call, Outcome outcome);

    /// <summary>Adds what the policy has learned from a successful call.</summary>
    void RecordThroughput(int machine);
}

/// <summary>The worker threads of a run, one for each machine, and the queue of their events.</summary>
internal sealed class WorkerPool : IDisposable
{
    private const int EventWaitMilliseconds = 100;

    // Abandoned threads may still use these, so they are left to the garbage collector.
    private readonly BlockingCollection<RunEvent> _events = [];
    private readonly CancellationTokenSource _stopCalls = new();
    private readonly CancellationTokenSource _stopEndMachine = new();

    private readonly CancellationTokenRegistration _onStop;
    private readonly ICallSource _source;
    private int _threads;

    /// <param name="source">The run.</param>
    /// <param name="policy">What decides the calls.</param>
    /// <param name="halts">Whether nothing more is to start after a notice.</param>
    /// <param name="context">The run's options, clock and journal.</param>
    public WorkerPool(ICallSource source, IPolicy policy, Func<Notice, bool> halts, RunContext context)
    {
        _source = source;
        Context = context;
        Dispatcher = new Dispatcher(policy, context.Clock.Now, notice => Post(new PolicyNotified(notice)), halts);

        // The pipeline's thread may be busy in a later command when the stop comes.
        _onStop = context.Output.Stop.Register(Stop);
    }

    public RunContext Context { get; }

    public Dispatcher Dispatcher { get; }

    /// <summary>Stops calls and -BeginMachine.</summary>
    public CancellationToken CallToken => _stopCalls.Token;

    /// <summary>A call that returns only after the command has ended still gets its -EndMachine.</summary>
    public CancellationToken EndMachineToken =>
        _stopEndMachine.IsCancellationRequested ? CancellationToken.None : _stopEndMachine.Token;

    /// <summary>Whether there is more to come: a thread is at work, or an event has not been read.</summary>
    public bool IsBusy => Volatile.Read(ref _threads) > 0 || _events.Count > 0;

    public void Start(int machine, bool connects)
    {
        Interlocked.Increment(ref _threads);
        new WorkerThread(this, _source, machine).Start(connects);
    }

    public void Post(RunEvent runEvent) => _events.Add(runEvent);

    /// <summary>The next event; null if none comes soon.</summary>
    public RunEvent? NextEvent() =>
        _events.TryTake(out var next, EventWaitMilliseconds, Context.Output.Stop) ? next : null;

    /// <summary>The command no longer waits for a thread, which has ended or is stuck.</summary>
    public void Release()
    {
        Interlocked.Decrement(ref _threads);
        Post(new WorkerExited());
    }

    /// <summary>The journal and the event come before the job may continue, so both keep each job's order.</summary>
    public void Finish(Call call, Outcome outcome)
    {
        bool isRecorded = TryJournal(() =>
        {
            _source.Record(call, outcome);
            Context.Journal.Flush();
        });
        Post(new CallEnded(call, outcome));
        if (!isRecorded)
        {
            Dispatcher.EndAndHalt(call, outcome.Status);
            return;
        }

        Dispatcher.End(call, outcome.Status);
        if (outcome.HasSucceeded && !TryJournal(() => _source.RecordThroughput(call.Machine)))
        {
            Dispatcher.Halt();
        }
    }

    /// <summary>Starts nothing more, and stops what runs. Connected machines still get their -EndMachine.</summary>
    public void Stop()
    {
        Dispatcher.Halt();
        _stopCalls.Cancel();
    }

    public void StopAndWait(TimeSpan timeout)
    {
        Stop();
        SpinWait.SpinUntil(() => Volatile.Read(ref _threads) == 0, timeout);
    }

    public void Dispose()
    {
        _onStop.Dispose();
        Stop();
        _stopEndMachine.Cancel();
    }

    private bool TryJournal(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (RunException failure)
        {
            Post(new JournalFailed(failure));
            return false;
        }
    }
}
