namespace Qpmtn.Scripting;

/// <summary>The script blocks of a run, and their arguments.</summary>
internal interface IScriptParameters
{
    ScriptBlock ScriptBlock { get; }

    object?[]? ArgumentList { get; }

    ScriptBlock? BeginMachine { get; }

    ScriptBlock? EndMachine { get; }
}
