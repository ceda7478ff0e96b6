using System.Management.Automation.Runspaces;
using Qpmtn.Engine;

namespace Qpmtn.Running;

/// <summary>
/// Makes SIGTERM and SIGHUP stop a run as Ctrl+C does. The signal is held back until the run and its caller have
/// cleaned up, and then takes its course. The runtime of Windows PowerShell has no such signals.
/// </summary>
internal sealed class TerminationSignals : IDisposable
{
    /// <summary>A shell reports a process that a signal has ended as this plus the signal's number.</summary>
    private const int ExitCodeBase = 128;

    private static readonly TimeSpan MaxDelay = TimeSpan.FromSeconds(20);

    // These came after .NET Standard 2.0, so we cannot compile against them.
    private static readonly Type? Registration = FindType("PosixSignalRegistration");
    private static readonly Type? Signal = FindType("PosixSignal");

    private readonly List<IDisposable> _registrations = [];
    private readonly Runspace _caller = Runspace.DefaultRunspace;
    private readonly Action _stop;
    private int _received;

    public TerminationSignals(Action stop)
    {
        _stop = stop;
        Listen("SIGHUP", 1);
        Listen("SIGTERM", 15);
    }

    /// <summary>The code with which the process is to end; null if no signal has come.</summary>
    public int? ExitCode => Volatile.Read(ref _received) is > 0 and var number ? ExitCodeBase + number : null;

    public void Dispose() => _registrations.ForEach(registration => registration.Dispose());

    private static Type? FindType(string name) =>
        Type.GetType($"System.Runtime.InteropServices.{name}, System.Runtime.InteropServices");

    private void Listen(string name, int number)
    {
        if (Registration is null || Signal is null)
        {
            return;
        }

        var create = Registration.GetMethod("Create");
        Action<object> handle = _ => Handle(number);
        _registrations.Add((IDisposable)create.Invoke(null, [Enum.Parse(Signal, name), handle]));
    }

    private void Handle(int number)
    {
        Volatile.Write(ref _received, number);
        _stop();
        SpinWait.SpinUntil(() => new RunningPipeline(_caller).IsStopping, MaxDelay);
    }
}
