using System.Management.Automation.Runspaces;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Running;

/// <summary>One machine's runspace, which runs the user's script for one segment at a time on the calling thread.</summary>
internal sealed class Worker(PortableScript script, Action<object> report, CancellationToken stop) : IDisposable
{
    // The segment and the arguments go in as objects. Nothing but the user's own script is ever parsed.
    private const string Call =
        "param($__block, $__arguments, $__segment) , $__segment | & { process { & $__block @__arguments } }";
    private const string CallWithInput =
        "param($__block, $__arguments, $__segment) , $__segment | & $__block @__arguments";

    private readonly ExitHost _host = new();
    private Runspace? _runspace;
    private ScriptBlock? _block;

    public Outcome Run(int step, object segment)
    {
        List<PSObject> output = [];
        ErrorRecord? error = null;
        var started = DateTime.Now;
        try
        {
            using var shell = PowerShell.Create();
            shell.Runspace = Prepared();
            Listen(shell.Streams, written => error ??= written);
            shell
                .AddScript(script.HasProcessBlock ? CallWithInput : Call, useLocalScope: true)
                .AddArgument(_block)
                .AddArgument(script.Arguments)
                .AddArgument(segment);

            // A stop that comes just before the script has begun would be lost, so it is repeated until it holds.
            using var repeat = new Timer(_ => Interrupt(shell));
            using (stop.Register(() => repeat.Change(0, 20)))
            {
                (_host.ExitCode, started) = (0, DateTime.Now);
                shell.Invoke(null, output);
            }

            error ??=
                _host.ExitCode == 0
                    ? null
                    : Failure(new RuntimeException($"The script block ended with exit {_host.ExitCode}."));
        }
        catch (Exception failure)
        {
            error = (failure as IContainsErrorRecord)?.ErrorRecord ?? Failure(failure);
        }

        return new Outcome(
            step,
            error is null ? Outcome.Succeeded : Outcome.Failed,
            started,
            DateTime.Now,
            output,
            error
        );
    }

    public void Dispose() => _runspace?.Dispose();

    private static ErrorRecord Failure(Exception cause) =>
        new(cause, nameof(ErrorId.SegmentFailed), ErrorCategory.NotSpecified, null);

    private static void Interrupt(PowerShell shell)
    {
        try
        {
            if (shell.InvocationStateInfo.State == PSInvocationState.Running)
            {
                shell.BeginStop(null, null);
            }
        }
        catch (ObjectDisposedException)
        {
            // The script ended by itself meanwhile.
        }
    }

    private Runspace Prepared()
    {
        if (_runspace?.RunspaceStateInfo.State != RunspaceState.Opened)
        {
            _runspace?.Dispose();
            _runspace = RunspaceFactory.CreateRunspace(_host, script.NewSessionState());
            _runspace.ThreadOptions = PSThreadOptions.UseCurrentThread;
            _runspace.Open();
            _block = ScriptBlock.Create(script.Text);
        }

        var paths = _runspace.SessionStateProxy.Path;
        if (paths.CurrentLocation.ProviderPath != script.Location)
        {
            paths.SetLocation(WildcardPattern.Escape(script.Location));
        }

        return _runspace;
    }

    private void Listen(PSDataStreams streams, Action<ErrorRecord> fail)
    {
        void Forward<TRecord>(PSDataCollection<TRecord> stream, Action<TRecord> pass) =>
            stream.DataAdded += (_, _) => stream.ReadAll().ToList().ForEach(pass);

        // Programs such as ssh chat on their error stream. Their exit code says whether they failed.
        Forward(streams.Error, error =>
        {
            if (error.FullyQualifiedErrorId.StartsWith("NativeCommandError", StringComparison.Ordinal))
            {
                report(new WarningRecord(Printable.Clean(error.ToString())));
            }
            else
            {
                fail(error);
            }
        });
        Forward<WarningRecord>(streams.Warning, report);
        Forward<VerboseRecord>(streams.Verbose, report);
        Forward<DebugRecord>(streams.Debug, report);
        Forward<InformationRecord>(streams.Information, report);
    }
}
