using System.Diagnostics;

namespace Qpmtn.Engine;

/// <summary>What sets $LASTEXITCODE.</summary>
internal enum ExitCodeSource
{
    Program,
    ScriptFile,
    Assignment,
}

internal static class ExitCodeSources
{
    /// <summary>
    /// PowerShell sets the variable in the same way for all three, so only the stack trace tells them apart. An
    /// unknown source counts as a script file, so that its code is not lost.
    /// </summary>
    public static ExitCodeSource Current()
    {
        foreach (var frame in new StackTrace().GetFrames())
        {
            switch (frame.GetMethod()?.DeclaringType?.Name)
            {
                case "NativeCommandProcessor":
                    return ExitCodeSource.Program;
                case "VariableOps" or "SetVariableCommand":
                    return ExitCodeSource.Assignment;
                case "DlrScriptCommandProcessor" or "PSScriptCmdlet":
                    return ExitCodeSource.ScriptFile;
            }
        }

        return ExitCodeSource.ScriptFile;
    }
}
