using System.Diagnostics;
using Qpmtn.Engine;

namespace Qpmtn.Scripting;

/// <summary>
/// Stops a script and its programs at its timeout or when a token is cancelled, and notices one that does not stop.
/// PowerShell cannot stop a script inside a .NET call, and to abort its thread would leave its work running unseen.
/// </summary>
internal sealed class Watchdog(PowerShell shell, IEnumerable<Process> started, Action onStuck) : IDisposable
{
    // A stop that comes just before the script has begun would be lost, so it is repeated.
    private const int RepeatMilliseconds = 20;
    private const double MaxTimerMilliseconds = uint.MaxValue - 1;

    /// <summary>How long a script may take to stop, with its finally blocks, before it counts as stuck.</summary>
    private static readonly TimeSpan GracePeriod = TimeSpan.FromSeconds(3);

    private readonly object _gate = new();
    private Timer? _timer;
    private Stopwatch? _sinceFired;
    private CancellationTokenRegistration _registration;
    private bool _isStopSent;
    private bool _isDisposed;

    /// <summary>Whether the script was given up as stuck. It is settled once the watchdog is disposed.</summary>
    public bool GaveUp { get; private set; }

    public bool HasFired => _sinceFired is not null;

    public void Start(double? timeout, CancellationToken stop)
    {
        if (timeout is { } seconds)
        {
            long milliseconds = (long)Math.Min(Math.Ceiling(1000 * seconds), MaxTimerMilliseconds);
            _timer = new Timer(_ => Fire(), null, milliseconds, Timeout.Infinite);
        }

        _registration = stop.Register(Fire);
    }

    /// <summary>If the script is being stopped, this waits until its programs have been killed.</summary>
    public void Dispose()
    {
        _registration.Dispose();
        _timer?.Dispose();
        lock (_gate)
        {
            _isDisposed = true;
        }
    }

    /// <summary>Stopping blocks, and PowerShell needs the thread pool to see that a program has ended.</summary>
    private void Fire() => new Thread(StopUntilDone) { IsBackground = true }.Start();

    private void StopUntilDone()
    {
        while (true)
        {
            lock (_gate)
            {
                if (_isDisposed || GaveUp)
                {
                    return;
                }

                StopOrGiveUp();
            }

            Thread.Sleep(RepeatMilliseconds);
        }
    }

    private void StopOrGiveUp()
    {
        _sinceFired ??= Stopwatch.StartNew();
        if (!_isStopSent && shell.InvocationStateInfo.State == PSInvocationState.Running)
        {
            _isStopSent = true;
            ChildPrograms.StopAndKill(new RunningPipeline(shell.Runspace), started, () => Background.Start(shell.Stop));
            _sinceFired.Restart();
        }

        if (_sinceFired.Elapsed > GracePeriod)
        {
            GaveUp = true;
            onStuck();
        }
    }
}
