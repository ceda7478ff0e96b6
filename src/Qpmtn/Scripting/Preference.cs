using System.Management.Automation.Runspaces;
using Qpmtn.Engine;

namespace Qpmtn.Scripting;

/// <summary>A preference variable that PowerShell is told to disregard for some commands.</summary>
internal sealed class Preference(string name, object value, Func<object?> exemption) : PSVariable(name, value)
{
    public const string ErrorAction = "ErrorActionPreference";
    public const string NativeErrors = "PSNativeCommandUseErrorActionPreference";

    public override object? Value
    {
        get => exemption() ?? base.Value;
        set => base.Value = value;
    }

    private object? Assigned => base.Value;

    /// <summary>
    /// Scripts see it turned on, and may turn it off. PowerShell sees it off, since <see cref="ExitCodes"/> does its
    /// work, in the same way on every engine.
    /// </summary>
    public static Preference ForNativeErrors(Runspace runspace) =>
        new(NativeErrors, true, () => new RunningCommand(runspace).IsProgram ? false : null);

    /// <summary>
    /// The caller's Stop. It spares what does not fail a call anyway: errors that are redirected to $null, and a
    /// program's error stream, of which engines before 7.2 make errors.
    /// </summary>
    public static Preference InheritedStop(Runspace runspace)
    {
        object? Exemption() =>
            new RunningCommand(runspace) is { IsProgram: true } or { DiscardsErrors: true }
                ? ActionPreference.Continue
                : null;

        return new Preference(ErrorAction, ActionPreference.Stop, Exemption);
    }

    /// <summary>Setting a variable that exists would only copy the value.</summary>
    public void Replace(PSVariableIntrinsics variables)
    {
        variables.Remove(Name);
        variables.Set(this);
    }

    /// <summary>The value that a variable was given, whatever command is running.</summary>
    public static object? ValueOf(PSVariable? variable) => variable is Preference own ? own.Assigned : variable?.Value;

    public static ActionPreference ActionOf(PSVariable? variable) =>
        LanguagePrimitives.TryConvertTo(ValueOf(variable), out ActionPreference action)
            ? action
            : ActionPreference.Continue;
}
