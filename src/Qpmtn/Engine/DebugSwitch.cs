namespace Qpmtn.Engine;

/// <summary>
/// On a compiled cmdlet, -Debug also makes PowerShell prompt at each verbose message, warning and confirmation, which
/// would stop a scheduled task. This leaves only the debug messages on.
/// </summary>
internal static class DebugSwitch
{
    public static void PreventPrompts(PSCmdlet cmdlet)
    {
        var runtime = cmdlet.CommandRuntime;
        if (Internals.Debug.Of(runtime) is true && Internals.DebugPreference is { } preference)
        {
            Internals.Debug!.SetValue(runtime, false);
            preference.SetValue(runtime, ActionPreference.Continue);
        }
    }
}
