using System.Management.Automation.Runspaces;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Running;

/// <summary>A run's way to its cmdlet's streams. Only the pipeline's own thread may use it.</summary>
internal sealed class RunOutput(
    PSCmdlet cmdlet,
    Func<bool> progressIsDue,
    Action<string, double?> showProgress,
    CancellationToken stop
)
{
    private readonly List<InputException> _held = [];

    public PSCmdlet Cmdlet => cmdlet;

    public CancellationToken Stop => stop;

    public bool ProgressIsDue => progressIsDue();

    public bool IsWhatIf => LanguagePrimitives.IsTrue(Setting("WhatIf"));

    /// <summary>Whether the first error ends the command.</summary>
    public bool StopsOnError { get; } =
        Printable.Plain(Setting(cmdlet, "ErrorAction")) == nameof(ActionPreference.Stop);

    public void ShowProgress(string status, double? share) => showProgress(status, share);

    public void Warn(string message) => cmdlet.WriteWarning(message);

    /// <summary>
    /// An error that would end the command waits until running calls have ended and every result is out.
    /// </summary>
    public void Fail(InputException failure)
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

    /// <summary>Writes what a script has written to a stream; false if the report is something else.</summary>
    public bool TryPassOn(object report)
    {
        switch (report)
        {
            case WarningRecord warning:
                Warn(warning.Message);
                return true;
            case VerboseRecord verbose when !IsOn("Verbose"):
                // The script asked for this one with -Verbose, and WriteVerbose would hold it back.
                const string Forced = @"Microsoft.PowerShell.Utility\Write-Verbose $args[0] -Verbose";
                cmdlet.InvokeCommand.InvokeScript(Forced, true, PipelineResultTypes.None, null, verbose.Message);
                return true;
            case VerboseRecord verbose:
                cmdlet.WriteVerbose(verbose.Message);
                return true;
            case DebugRecord debug:
                cmdlet.WriteDebug(debug.Message);
                return true;
            case InformationRecord information:
                cmdlet.WriteInformation(information);
                return true;
            default:
                return false;
        }
    }

    /// <summary>A common parameter, or else the preference variable behind it.</summary>
    private static object? Setting(PSCmdlet cmdlet, string name)
    {
        if (cmdlet.MyInvocation.BoundParameters.TryGetValue(name, out object? given))
        {
            return given;
        }

        return cmdlet.GetVariableValue(name + "Preference");
    }

    private object? Setting(string name) => Setting(cmdlet, name);

    private bool IsOn(string stream) => Printable.Plain(Setting(stream)) is "True" or nameof(ActionPreference.Continue);
}
