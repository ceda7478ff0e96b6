using System.Diagnostics;

namespace Qpmtn.Running;

/// <summary>
/// Stops a script at its timeout or when a token is cancelled, and notices one that does not stop. PowerShell cannot
/// stop a script inside a .NET call, and to break in would leave its work going on unseen.
/// </summary>
internal sealed class Watchdog : IDisposable
{
    // A stop that comes just before the script has begun would be lost, so it is repeated until it holds.
    private const int RepeatMilliseconds = 20;

    /// <summary>How long a script may take to stop, with its finally blocks, before it counts as stuck.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    private readonly object _gate = new();
    private readonly PowerShell _shell;
    private readonly Action _onStuck;
    private readonly Timer _timer;
    private readonly Stopwatch _stopping = new();
    private CancellationTokenRegistration _registration;
    private bool _returned;

    private Watchdog(PowerShell shell, Action onStuck)
    {
        _shell = shell;
        _onStuck = onStuck;
        _timer = new Timer(_ => Bark());
    }

    /// <summary>Whether the script was given up as stuck. It is settled once the watchdog is disposed.</summary>
    public bool GaveUp { get; private set; }

    public bool HasBarked => _stopping.IsRunning;

    public static Watchdog Watch(PowerShell shell, double? timeout, Action onStuck, CancellationToken stop)
    {
        var watchdog = new Watchdog(shell, onStuck);
        if (timeout is { } seconds)
        {
            const double LongestTimer = uint.MaxValue - 1;
            watchdog._timer.Change((long)Math.Min(Math.Ceiling(1000 * seconds), LongestTimer), RepeatMilliseconds);
        }

        watchdog._registration = stop.Register(() => watchdog._timer.Change(0, RepeatMilliseconds));
        return watchdog;
    }

    public void Dispose()
    {
        _registration.Dispose();
        lock (_gate)
        {
            _returned = true;
        }

        _timer.Dispose();
    }

    private void Bark()
    {
        lock (_gate)
        {
            if (_returned || GaveUp)
            {
                return;
            }

            _stopping.Start();
            if (_shell.InvocationStateInfo.State == PSInvocationState.Running)
            {
                var children = ChildPrograms.Of(_shell.Runspace);
                _shell.BeginStop(null, null);
                children.Kill();
            }

            if (_stopping.Elapsed > Grace)
            {
                GaveUp = true;
                _onStuck();
            }
        }
    }
}
