using System.Diagnostics;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Running;

/// <summary>
/// Stands in for $LASTEXITCODE, to find failures that PowerShell reports in no other way: a script file that ends
/// with "exit 4", or a program whose errors are redirected.
///
/// A code other than 0 is a failure unless the script reads it, and so takes charge of it, or has turned
/// $PSNativeCommandUseErrorActionPreference off. The code of a script file that the block itself calls stands for
/// the whole call. Any other is replaced by the next, as a shell would have it.
/// </summary>
internal sealed class ExitCodes() : PSVariable("LASTEXITCODE", null)
{
    public const string Preference = "PSNativeCommandUseErrorActionPreference";

    private string? _standing;
    private Unread? _latest;

    private enum Setter
    {
        Program,
        ScriptFile,
        Assignment,
    }

    /// <summary>The runspace's $ExecutionContext, which shows the scope that is running.</summary>
    public EngineIntrinsics? Engine { get; set; }

    /// <summary>Whether the script judges programs in its own way, with $? or with the operator ||.</summary>
    public bool LeavesProgramsAlone { get; init; }

    /// <summary>What went wrong since the last reset, if anything did.</summary>
    public string? Failure => _standing ?? _latest?.Message;

    public override object? Value
    {
        get
        {
            _latest = null;
            return base.Value;
        }
        set
        {
            base.Value = value;
            Note(Wrapping.Unwrap(value) as int? ?? 0);
        }
    }

    public void Reset()
    {
        _standing = null;
        _latest = null;
        base.Value = null;
    }

    /// <summary>PowerShell sets the variable alike for all three, so only the stack tells them apart.</summary>
    private static Setter FindSetter()
    {
        foreach (var frame in new StackTrace().GetFrames())
        {
            switch (frame.GetMethod()?.DeclaringType?.Name)
            {
                case "NativeCommandProcessor":
                    return Setter.Program;
                case "VariableOps" or "SetVariableCommand":
                    return Setter.Assignment;
                case "DlrScriptCommandProcessor" or "PSScriptCmdlet":
                    return Setter.ScriptFile;
            }
        }

        return Setter.ScriptFile;
    }

    private void Note(int code)
    {
        if (Engine is null || (code == 0 && _latest is null))
        {
            return;
        }

        var setter = FindSetter();
        if (_latest is { Stands: true } && setter != Setter.Assignment)
        {
            _standing ??= _latest.Message;
        }

        var variables = Engine.SessionState.PSVariable;
        _latest = setter switch
        {
            Setter.Program when code != 0 => OfProgram(code, variables),
            Setter.ScriptFile when code != 0 => OfScriptFile(code, variables),
            _ => null,
        };
    }

    private Unread? OfProgram(int code, PSVariableIntrinsics variables)
    {
        // Under any other preference the script has either caught the error or asked not to hear of it.
        bool continues = Printable.Plain(variables.GetValue("ErrorActionPreference")) == "Continue";
        if (LeavesProgramsAlone || !continues || !LanguagePrimitives.IsTrue(variables.GetValue(Preference)))
        {
            return null;
        }

        return new Unread($"A program ended with exit code {code}.", Stands: false);
    }

    private static Unread? OfScriptFile(int code, PSVariableIntrinsics variables)
    {
        // The file's own scope is still running. What it has set for its programs says nothing of its own code.
        bool setByFile = variables.Get("local:" + Preference) is not null;
        if (!setByFile && !LanguagePrimitives.IsTrue(variables.GetValue(Preference)))
        {
            return null;
        }

        var invocation = Wrapping.Unwrap(variables.GetValue("MyInvocation")) as InvocationInfo;
        string script = invocation?.MyCommand switch
        {
            ExternalScriptInfo file => $"The script {Printable.Quote(file.Name)}",
            _ => "A script",
        };
        return new Unread(
            $"{script} ended with exit code {code}.",
            Stands: string.IsNullOrEmpty(invocation?.ScriptName)
        );
    }

    private sealed record Unread(string Message, bool Stands);
}
