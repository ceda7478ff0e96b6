using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Qpmtn.Engine;
using Qpmtn.Formats.Messages;
using Qpmtn.Running;

namespace Qpmtn.Commands;

/// <summary>
/// What every cmdlet shares: Ctrl+C as a cancellation token, throttled progress, and our errors as PowerShell's.
/// </summary>
public abstract class QpmtnCmdlet : PSCmdlet, IDisposable
{
    private const int ProgressDelayMilliseconds = 1000;
    private const int ProgressMilliseconds = 250;
    private const int StopCheckMilliseconds = 50;
    private const int ItemsBetweenProgressChecks = 1024;
    private const int SolverStackBytes = 16 << 20;

    private static int s_activities = 7000;

    private readonly CancellationTokenSource _stop = new();
    private readonly Stopwatch _running = Stopwatch.StartNew();
    private readonly Action _process;
    private long _nextProgress = ProgressDelayMilliseconds;
    private int? _activity;

    private protected QpmtnCmdlet() => _process = Process;

    private protected CancellationToken Stop => _stop.Token;

    /// <summary>Whether it is time to show progress again. Asking first saves making its text.</summary>
    private protected bool ProgressIsDue => _running.ElapsedMilliseconds >= _nextProgress;

    /// <summary>What a run needs of the cmdlet that starts it.</summary>
    private protected RunOutput RunOutput =>
        new(this, () => ProgressIsDue, ShowProgress, _stop) { CommandStartUtc = DateTime.UtcNow - _running.Elapsed };

    public void Dispose()
    {
        // Work that is still in the background holds the token, so the source is cancelled and left to the collector.
        _stop.Cancel();
        GC.SuppressFinalize(this);
    }

    protected sealed override void BeginProcessing()
    {
        DebugSwitch.PreventPrompts(this);
        Guard(Begin);
    }

    protected sealed override void ProcessRecord() => Guard(_process);

    protected sealed override void EndProcessing()
    {
        Guard(End);
        EndProgress();
    }

    protected sealed override void StopProcessing() => _stop.Cancel();

    private protected virtual void Begin() { }

    private protected virtual void Process() { }

    private protected abstract void End();

    private protected void ShowProgress(string status, double? share = null)
    {
        _nextProgress = _running.ElapsedMilliseconds + ProgressMilliseconds;
        _activity ??= Interlocked.Increment(ref s_activities);
        var progress = new ProgressRecord(_activity.Value, MyInvocation.MyCommand.Name, status);
        if (share is { } done)
        {
            progress.PercentComplete = (int)Math.Min(100 * done, 100);
        }

        WriteProgress(progress);
    }

    /// <summary>
    /// Does long work on another thread, so that this one can show progress and answer Ctrl+C at once, even in a sort.
    /// </summary>
    private protected TResult Await<TResult>(string status, Func<TResult> work)
    {
        TResult result = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(Run, SolverStackBytes) { IsBackground = true };
        thread.Start();
        while (!thread.Join(StopCheckMilliseconds))
        {
            Stop.ThrowIfCancellationRequested();
            if (ProgressIsDue)
            {
                ShowProgress($"{status}, {_running.ElapsedMilliseconds / 1000} s");
            }
        }

        failure?.Throw();
        return result;

        void Run()
        {
            try
            {
                result = work();
            }
            catch (Exception any)
            {
                failure = ExceptionDispatchInfo.Capture(any);
            }
        }
    }

    private protected void WriteAll<TItem>(IEnumerable<TItem> items, long count, Func<TItem, object> toOutput)
    {
        long written = 0;
        foreach (var item in items)
        {
            WriteObject(toOutput(item));
            written++;
            if (written % ItemsBetweenProgressChecks == 0 && ProgressIsDue)
            {
                ShowWritten(written, count);
            }
        }
    }

    /// <summary>A count of 0 stands for one that is not known.</summary>
    private void ShowWritten(long written, long count)
    {
        if (count == 0)
        {
            ShowProgress(Figures.Count(written));
            return;
        }

        ShowProgress($"{Figures.Count(written)} of {Figures.Count(count)}", (double)written / count);
    }

    private void EndProgress()
    {
        if (_activity is { } activity)
        {
            WriteProgress(
                new ProgressRecord(activity, MyInvocation.MyCommand.Name, "Done")
                {
                    RecordType = ProgressRecordType.Completed,
                }
            );
        }
    }

    private void Guard(Action step)
    {
        try
        {
            step();
        }
        catch (OperationCanceledException) when (Stop.IsCancellationRequested)
        {
            throw new PipelineStoppedException();
        }
        catch (Exception failure) when (Errors.Explain(failure) is { } known)
        {
            EndProgress();
            ThrowTerminatingError(known.ToRecord());
        }
    }
}
