using System.Management.Automation.Host;
using System.Management.Automation.Runspaces;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Running;

/// <summary>A run's way to its cmdlet's streams. Only the pipeline's own thread may write to them.</summary>
internal sealed class RunOutput(
    PSCmdlet cmdlet,
    Func<bool> progressIsDue,
    Action<string, double?> showProgress,
    CancellationTokenSource stop
)
{
    private readonly List<RunException> _held = [];

    public PSCmdlet Cmdlet => cmdlet;

    public required DateTime CommandStartUtc { get; init; }

    public CancellationToken Stop => stop.Token;

    public bool IsStopping => cmdlet.Stopping || stop.IsCancellationRequested;

    public bool ProgressIsDue => progressIsDue();

    public bool IsDebugging => IsOn("Debug");

    public bool HasHeldErrors => _held.Count > 0;

    public bool IsWhatIf => LanguagePrimitives.IsTrue(Setting("WhatIf"));

    /// <summary>Whether the first error ends the command.</summary>
    public bool StopsOnError => Printable.Plain(Setting("ErrorAction")) == nameof(ActionPreference.Stop);

    public void ShowProgress(string status, double? share) => showProgress(status, share);

    public void Warn(string message) => cmdlet.WriteWarning(message);

    /// <summary>A stopping pipeline takes no more records, so this goes straight to the host.</summary>
    public void WarnWhileStopping(string message)
    {
        if (Printable.Plain(Setting("WarningAction", "WarningPreference")) is "SilentlyContinue" or "Ignore")
        {
            return;
        }

        try
        {
            cmdlet.Host.UI?.WriteWarningLine(message);
        }
        catch (Exception failure) when (failure is IOException or HostException or NotImplementedException)
        {
            // After SIGHUP the terminal is gone.
        }
    }

    /// <summary>Shows a line as Write-Host does.</summary>
    public void Inform(string message) =>
        cmdlet.WriteInformation(new HostInformationMessage { Message = message }, ["PSHOST"]);

    /// <summary>Stops the command as Ctrl+C does. Any thread may call this.</summary>
    public void RequestStop() => stop.Cancel();

    /// <summary>
    /// An error that would end the command waits until running calls have ended and every result is out.
    /// </summary>
    public void Fail(RunException failure)
    {
        if (StopsOnError)
        {
            _held.Add(failure);
            return;
        }

        cmdlet.WriteError(failure.ToRecord());
    }

    public void WriteHeldErrors() => _held.ForEach(failure => cmdlet.WriteError(failure.ToRecord()));

    /// <summary>Lets -Verbose and -Debug reach the script.</summary>
    public void HandPreferencesTo(Dictionary<string, object?> variables)
    {
        foreach (string stream in new[] { "Verbose", "Debug" })
        {
            variables[stream + "Preference"] = IsOn(stream)
                ? ActionPreference.Continue
                : ActionPreference.SilentlyContinue;
        }
    }

    /// <summary>Writes what a script has written to a stream.</summary>
    public void PassOn(object record)
    {
        switch (record)
        {
            case WarningRecord warning:
                Warn(warning.Message);
                break;
            case VerboseRecord verbose when !IsOn("Verbose"):
                // The script asked for this one with -Verbose, and WriteVerbose would hold it back.
                const string Forced = @"Microsoft.PowerShell.Utility\Write-Verbose $args[0] -Verbose";
                cmdlet.InvokeCommand.InvokeScript(Forced, true, PipelineResultTypes.None, null, verbose.Message);
                break;
            case VerboseRecord verbose:
                cmdlet.WriteVerbose(verbose.Message);
                break;
            case DebugRecord debug:
                cmdlet.WriteDebug(debug.Message);
                break;
            case InformationRecord information:
                cmdlet.WriteInformation(information);
                break;
        }
    }

    /// <summary>A common parameter, or else the preference variable behind it.</summary>
    private object? Setting(string parameter, string? variable = null)
    {
        if (cmdlet.MyInvocation.BoundParameters.TryGetValue(parameter, out object? given))
        {
            return given;
        }

        return cmdlet.GetVariableValue(variable ?? parameter + "Preference");
    }

    private bool IsOn(string stream) => Printable.Plain(Setting(stream)) is "True" or nameof(ActionPreference.Continue);
}
