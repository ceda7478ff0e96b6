using System.Diagnostics;
using System.Management.Automation.Language;
using System.Management.Automation.Runspaces;

namespace Qpmtn.Engine;

/// <summary>The cmdlet, function, script file or program that a runspace is running at this moment.</summary>
internal sealed class RunningCommand
{
    private readonly object? _processor;
    private readonly ICommandRuntime? _runtime;

    /// <summary>Only the runspace's own thread may ask.</summary>
    public RunningCommand(Runspace runspace)
    {
        _processor = Internals.CurrentProcessor.Of(Internals.Context.Of(runspace));
        _runtime = Internals.Runtime.Of(_processor) as ICommandRuntime;
    }

    public InvocationInfo? Invocation => Internals.Invocation.Of(_runtime) as InvocationInfo;

    public bool IsProgram => Invocation?.MyCommand is ApplicationInfo;

    /// <summary>Where a script has called it.</summary>
    public IScriptExtent? Position => Internals.Position.Of(Invocation) as IScriptExtent;

    /// <summary>Whether its error stream is redirected to $null.</summary>
    public bool DiscardsErrors => Internals.IsNullPipe.Of(Internals.ErrorPipe.Of(_runtime)) is true;

    /// <summary>The exception of a program's exit code, of the type that scripts catch in PowerShell 7.4.</summary>
    public Exception ExitException(int code, string message, string errorId)
    {
        if (Internals.NewExitException is not { } create || Invocation?.MyCommand is not ApplicationInfo program)
        {
            return new RuntimeException(message);
        }

        int processId = (Internals.NativeProcess.Of(_processor) as Process)?.Id ?? 0;
        return (Exception)create.Invoke([program.Path, code, processId, message, errorId]);
    }

    /// <summary>
    /// Ends it with an error as -ErrorAction Stop would. An exception that is merely thrown would be reported as a
    /// program that could not start.
    /// </summary>
    public void StopWith(ErrorRecord error)
    {
        if (_runtime is not null && Internals.ErrorAction is { } errorAction)
        {
            errorAction.SetValue(_runtime, ActionPreference.Stop);
            _runtime.WriteError(error);
        }
    }
}
