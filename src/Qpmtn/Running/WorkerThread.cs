using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Qpmtn.Core.Model;
using Qpmtn.Core.Running;
using Qpmtn.Scripting;

namespace Qpmtn.Running;

/// <summary>
/// The thread of one machine: it connects, makes the calls that the dispatcher gives it, and disconnects.
///
/// A thread whose script is stuck is abandoned, and a new one takes over its machine. The journal stays locked until
/// the last such call has returned, so that no later run can start the same job beside it.
/// </summary>
internal sealed class WorkerThread(WorkerPool pool, ICallSource source, int machine)
{
    private const int StackBytes = 16 << 20;

    private int _released;
    private bool _isConnected;

    private RunOptions Options => pool.Context.Options;

    private string Host => source.Machines[machine];

    private bool IsAbandoned => Volatile.Read(ref _released) == 1;

    /// <param name="connects">False after a failed connection, when the policy says when to retry.</param>
    public void Start(bool connects)
    {
        void Run()
        {
            Guarded(() => Serve(connects));
            Release();
        }

        new Thread(Run, StackBytes) { IsBackground = true }.Start();
    }

    private void Serve(bool connects)
    {
        using var runspace = new MachineRunspace(Options.Script, Options.Timeout, record =>
            pool.Post(new ScriptWrote(record))
        );
        if (connects)
        {
            Connect(runspace);
        }

        while (!IsAbandoned)
        {
            if (pool.Dispatcher.Take(machine, out bool reconnects) is { } call)
            {
                MakeCall(runspace, call);
            }
            else if (reconnects)
            {
                Reconnect(runspace);
            }
            else
            {
                break;
            }
        }

        Disconnect(runspace);
    }

    private void Connect(MachineRunspace runspace)
    {
        void Fail(ErrorRecord error)
        {
            pool.Post(new ConnectFailed(machine, error));
            pool.Dispatcher.FailConnection(machine);
        }

        var result = runspace.Begin(Host, Watch(Fail, successorConnects: false, pool.CallToken));
        _isConnected = result.Error is null;
        if (result.Error is not null && !result.WasGivenUp)
        {
            Fail(result.Error);
        }
    }

    /// <summary>Without -BeginMachine there is no connection to renew, and the runspace keeps what it has.</summary>
    private void Reconnect(MachineRunspace runspace)
    {
        if (_isConnected && Options.Script.Begin is null)
        {
            return;
        }

        // -EndMachine may well fail on a broken connection. The failure that matters has been reported.
        if (_isConnected)
        {
            _isConnected = false;
            runspace.End(Host, Watch(_ => { }, successorConnects: true, pool.CallToken));
        }

        if (!IsAbandoned)
        {
            Connect(runspace);
        }
    }

    private void Disconnect(MachineRunspace runspace)
    {
        void Fail(ErrorRecord error) => pool.Post(new EndMachineFailed(machine, error));

        if (!_isConnected)
        {
            return;
        }

        var stop = IsAbandoned ? CancellationToken.None : pool.EndMachineToken;
        var result = runspace.End(Host, Watch(Fail, successorConnects: null, stop));
        if (result.Error is not null && !result.WasGivenUp)
        {
            Fail(result.Error);
        }
    }

    private void MakeCall(MachineRunspace runspace, Call call)
    {
        Debug.Assert(_isConnected, "A policy gives calls only to connected machines.");
        using var lease = pool.Context.Journal.File?.Hold();
        var clock = pool.Context.Clock;
        object input = source.InputFor(call);
        double start = clock.Now();

        void FailAsStuck(ErrorRecord error) =>
            pool.Finish(call, new Outcome(Status.Stuck, start, clock.Now(), Error: error));

        var result = runspace.Run(input, Watch(FailAsStuck, successorConnects: true, pool.CallToken));
        if (result.WasGivenUp)
        {
            pool.Dispatcher.Release(call);
            return;
        }

        var status = result.Error is null ? Status.Succeeded : Status.Failed;
        pool.Finish(call, new Outcome(status, start, clock.Now(), result.Output, result.Error));

        // A script can close its own runspace.
        if (!runspace.IsOpen && !pool.Dispatcher.IsOver)
        {
            Connect(runspace);
        }
    }

    /// <param name="onStuck">Reports a script that cannot be stopped.</param>
    /// <param name="stop">Stops the script.</param>
    /// <param name="successorConnects">How the thread starts that then takes over; null if none is needed.</param>
    private Watch Watch(Action<ErrorRecord> onStuck, bool? successorConnects, CancellationToken stop)
    {
        void Abandon(ErrorRecord error)
        {
            Guarded(() => onStuck(error));
            if (successorConnects is { } connects && !pool.CallToken.IsCancellationRequested && !pool.Dispatcher.IsOver)
            {
                pool.Start(machine, connects);
            }

            Release();
        }

        return new Watch(Abandon, stop);
    }

    private void Guarded(Action work)
    {
        try
        {
            work();
        }
        catch (Exception failure)
        {
            pool.Post(new WorkerCrashed(ExceptionDispatchInfo.Capture(failure)));
        }
    }

    private void Release()
    {
        if (Interlocked.Exchange(ref _released, 1) == 0)
        {
            pool.Release();
        }
    }
}
