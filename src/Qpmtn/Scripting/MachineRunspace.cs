using System.Management.Automation.Runspaces;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Scripting;

/// <summary>What a script gave. If it was given up as stuck, that has been reported, and this comes too late.</summary>
internal sealed record ScriptResult(List<PSObject> Output, ErrorRecord? Error, bool WasGivenUp = false);

/// <summary>How to watch over a script: what stops it, and what to do if it does not stop.</summary>
internal readonly record struct Watch(Action<ErrorRecord> OnStuck, CancellationToken Stop);

/// <summary>One machine's runspace, which runs the user's scripts one at a time on the calling thread.</summary>
internal sealed class MachineRunspace(PortableScript script, double? timeout, Action<object> report) : IDisposable
{
    // These frames run a user's script. $_ and the arguments go in as objects, and are never parsed.
    private const string Parameters = "param($__block, $__arguments, $__input) ";
    private const string Call = Parameters + ", $__input | & { process { & $__block @__arguments } }";
    private const string CallWithInput = Parameters + ", $__input | & $__block @__arguments";
    private const string CallInTopScope = Parameters + "$__input | . { process { . $__block } }";
    private const string CallInTopScopeWithInput = Parameters + "$__input | . $__block";

    // The frame of calls is a function. As text it would be compiled for each call, at three times the cost.
    private const string CallFunction = "__call";

    private readonly ExitHost _host = new();
    private readonly StartProcessProxy _startProcess = new();
    private readonly ScriptBlock _call = ScriptBlock.Create(script.Call);
    private Runspace? _runspace;
    private ExitCodes? _exitCodes;
    private ExitGuard? _exitGuard;
    private string _location = script.Location;

    /// <summary>False before it has begun, and after a script has closed its own runspace.</summary>
    public bool IsOpen => _runspace?.RunspaceStateInfo.State == RunspaceState.Opened;

    /// <summary>Opens a new runspace, and runs -BeginMachine in it.</summary>
    public ScriptResult Begin(string machine, Watch watch)
    {
        try
        {
            Open();
        }
        catch (Exception failure)
        {
            return new ScriptResult([], ScriptErrors.FromException(failure));
        }

        var result = RunInTopScope(script.Begin ?? "", machine, watch);
        if (result.Error is null && IsOpen)
        {
            _location = _runspace!.SessionStateProxy.Path.CurrentLocation.Path;
        }

        return result;
    }

    public ScriptResult Run(object input, Watch watch) =>
        Invoke(new Command(CallFunction, isScript: false, useLocalScope: true), _call, input, watch);

    public ScriptResult End(string machine, Watch watch) =>
        script.End is null || !IsOpen ? new ScriptResult([], null) : RunInTopScope(script.End, machine, watch);

    public void Dispose()
    {
        _runspace?.Dispose();
        _exitGuard?.Dispose();
    }

    private static void Define(SessionStateProxy session, string function, string body) =>
        session.InvokeProvider.Item.Set(["function:" + function], body, force: true, literalPath: true);

    private void Open()
    {
        Dispose();
        _runspace = RunspaceFactory.CreateRunspace(_host, script.NewSessionState());
        _runspace.ThreadOptions = PSThreadOptions.UseCurrentThread;
        _runspace.Open();
        _exitGuard = new ExitGuard(script.Caller, _runspace);

        var session = _runspace.SessionStateProxy;
        _exitCodes = new ExitCodes(_runspace, (EngineIntrinsics)session.GetVariable("ExecutionContext"));
        session.PSVariable.Set(_exitCodes);
        Preference.ForNativeErrors(_runspace).Replace(session.PSVariable);

        script.Settings.AddDrives(session);
        _location = script.Location;
        session.Path.SetLocation(WildcardPattern.Escape(_location));

        AddCommands(session);
        script.Settings.SetPreferences(_runspace);
    }

    private void AddCommands(SessionStateProxy session)
    {
        foreach (var module in script.Modules)
        {
            Import(module);
        }

        // After the modules, since a function that hides a module's command must do so here too.
        foreach (var function in script.Functions)
        {
            Define(session, function.Key, function.Value);
        }

        Define(session, CallFunction, script.HasProcessBlock ? CallWithInput : Call);

        // The proxy calls methods, which the other language modes forbid.
        if (script.LanguageMode == PSLanguageMode.FullLanguage)
        {
            _startProcess.Install(session);
        }
    }

    private void Import(ModuleImport module)
    {
        using var shell = PowerShell.Create();
        shell.Runspace = _runspace;
        shell.AddCommand("Import-Module").AddParameter("Name", module.Path).AddParameter("ErrorAction", "Stop");
        if (module.Prefix is not null)
        {
            shell.AddParameter("Prefix", module.Prefix);
        }

        shell.Invoke();
    }

    /// <summary>In the top scope a script's variables and functions last.</summary>
    private ScriptResult RunInTopScope(string text, string machine, Watch watch)
    {
        bool takesInput = ScriptText.Parse(text).ProcessBlock is not null;
        string frame = takesInput ? CallInTopScopeWithInput : CallInTopScope;
        var command = new Command(frame, isScript: true, useLocalScope: false);
        var result = Invoke(command, ScriptBlock.Create(text), machine, watch);

        // Only calls have results to hold their output.
        result.Output.ForEach(item => report(new InformationRecord(item, machine)));
        return result;
    }

    private ScriptResult Invoke(Command frame, ScriptBlock block, object input, Watch watch)
    {
        List<PSObject> output = [];
        if (watch.Stop.IsCancellationRequested)
        {
            return new ScriptResult(output, ScriptErrors.Stopped());
        }

        using var shell = PowerShell.Create();
        shell.Commands.AddCommand(frame).AddArgument(block).AddArgument(script.Arguments).AddArgument(input);

        // The first written error, and the exit code that was unchecked at that time.
        (ErrorRecord Error, ErrorRecord? EarlierExit)? written = null;
        Listen(shell.Streams, record => written ??= (record, _exitCodes!.Failure));

        ErrorRecord? thrown = null;
        var watchdog = new Watchdog(shell, _startProcess.Started, () => watch.OnStuck(WhyStuck(watch)));
        try
        {
            watchdog.Start(timeout, watch.Stop);
            Prepare(shell);
            shell.Invoke(null, output);
        }
        catch (Exception failure)
        {
            thrown = ScriptErrors.FromException(failure);
        }
        finally
        {
            watchdog.Dispose();
        }

        // A script that is stopped returns as quietly as one that has finished.
        bool wasStopped = watchdog.HasFired && shell.InvocationStateInfo.State != PSInvocationState.Completed;
        var error = wasStopped ? WhyStopped(watch) : thrown ?? FirstFailure(written) ?? UnreportedFailure(shell);
        return new ScriptResult(output, error, watchdog.GaveUp);
    }

    private ErrorRecord WhyStopped(Watch watch) =>
        watch.Stop.IsCancellationRequested ? ScriptErrors.Stopped() : ScriptErrors.TimedOut(timeout!.Value);

    private ErrorRecord WhyStuck(Watch watch) =>
        watch.Stop.IsCancellationRequested ? ScriptErrors.Stopped() : ScriptErrors.Stuck(timeout!.Value);

    /// <summary>A program that failed before the error, and was never checked, is the likelier cause.</summary>
    private ErrorRecord? FirstFailure((ErrorRecord Error, ErrorRecord? EarlierExit)? written) =>
        written?.EarlierExit is { } exit && exit == _exitCodes!.Failure ? exit : written?.Error;

    private void Prepare(PowerShell shell)
    {
        shell.Runspace = _runspace;
        _host.ExitCode = 0;
        _exitCodes!.Reset();
        _startProcess.Reset();
        var paths = _runspace!.SessionStateProxy.Path;
        if (paths.CurrentLocation.Path != _location)
        {
            paths.SetLocation(WildcardPattern.Escape(_location));
        }
    }

    private ErrorRecord? UnreportedFailure(PowerShell shell)
    {
        if (shell.InvocationStateInfo.State != PSInvocationState.Completed)
        {
            return ScriptErrors.Stopped();
        }

        if (_host.ExitCode != 0)
        {
            return ScriptErrors.ExitStatement(_host.ExitCode);
        }

        return _exitCodes!.Failure;
    }

    private void Listen(PSDataStreams streams, Action<ErrorRecord> fail)
    {
        Forward(streams.Error, PassError);
        Forward<WarningRecord>(streams.Warning, report);
        Forward<VerboseRecord>(streams.Verbose, report);
        Forward<DebugRecord>(streams.Debug, report);
        Forward<InformationRecord>(streams.Information, report);

        static void Forward<TRecord>(PSDataCollection<TRecord> stream, Action<TRecord> pass) =>
            stream.DataAdded += (_, _) => stream.ReadAll().ToList().ForEach(pass);

        // Programs such as ssh write progress to their error stream. Their exit code says whether they failed.
        void PassError(ErrorRecord error)
        {
            if (error.FullyQualifiedErrorId.StartsWith("NativeCommandError", StringComparison.Ordinal))
            {
                report(new WarningRecord(Printable.Clean(error.ToString())));
                return;
            }

            fail(error);
        }
    }
}
