using System.Management.Automation.Runspaces;
using Qpmtn.Engine;

namespace Qpmtn.Scripting;

/// <summary>
/// Stands in for $LASTEXITCODE, which every engine sets after each program and script file, however its streams are
/// redirected.
///
/// A code other than 0 fails the call unless the script checks it: by reading this variable before the next code
/// replaces it, or with $? or ||. Under Stop, a code that the script is not about to check is thrown at once, and a
/// script that catches it has checked it too.
/// </summary>
internal sealed class ExitCodes(Runspace runspace, EngineIntrinsics engine) : PSVariable(VariableName, null)
{
    public const string VariableName = "LASTEXITCODE";

    private readonly ExitCodeChecks _checks = new(runspace, engine);

    // The first failure whose code was replaced unread, and the one whose code the variable holds.
    private ErrorRecord? _missed;
    private ErrorRecord? _unread;

    // The program or script file that set the code.
    private InvocationInfo? _setter;

    // A failure that is thrown once the later programs of its pipeline have ended.
    private ErrorRecord? _deferred;

    /// <summary>The first unchecked failure since the last reset, if there is one.</summary>
    public ErrorRecord? Failure => _missed ?? _deferred ?? _unread;

    public override object? Value
    {
        get
        {
            if (_unread is not null && !IsReadByEngine && !_checks.IsOnlyLogging())
            {
                _unread = null;
            }

            return base.Value;
        }
        set
        {
            base.Value = value;
            OnSet(Wrapping.Unwrap(value) as int? ?? 0);
        }
    }

    private PSVariableIntrinsics Variables => engine.SessionState.PSVariable;

    /// <summary>In constrained language mode, PowerShell reads a global variable right after setting it.</summary>
    private bool IsReadByEngine => _setter is not null && new RunningCommand(runspace).Invocation == _setter;

    private bool IsTurnedOff => !LanguagePrimitives.IsTrue(Preference.ValueOf(Variables.Get(Preference.NativeErrors)));

    public void Reset()
    {
        _missed = null;
        _unread = null;
        _deferred = null;
        base.Value = null;
    }

    private void OnSet(int code)
    {
        if (code == 0 && _unread is null && _deferred is null)
        {
            return;
        }

        var source = ExitCodeSources.Current();
        if (source == ExitCodeSource.Assignment)
        {
            _unread = null;
            return;
        }

        var command = new RunningCommand(runspace);
        _setter = command.Invocation;
        _missed ??= _unread;
        _unread = code == 0 ? null : FailureOf(command, source, code);
        if (_unread is not null && ErrorActionFor(source) == ActionPreference.Stop && !_checks.WillRead(command))
        {
            _deferred ??= _unread;
            _unread = null;
        }

        // A program whose pipeline is ended early would wait for the rest of its input forever.
        if (_deferred is { } failure && !_checks.PipesToProgram(command))
        {
            _deferred = null;
            command.StopWith(failure);

            // This engine has no way to throw it.
            _missed ??= failure;
        }
    }

    /// <summary>Null if the script accepts the code.</summary>
    private ErrorRecord? FailureOf(RunningCommand command, ExitCodeSource source, int code)
    {
        if (source == ExitCodeSource.Program)
        {
            bool isSilenced = ErrorActionFor(source) is ActionPreference.SilentlyContinue or ActionPreference.Ignore;
            bool isAccepted = IsTurnedOff || isSilenced || _checks.TestsSuccess(command);
            return isAccepted ? null : ScriptErrors.ProgramFailed(command, code);
        }

        // The file's own scope is still current. What it has set for its programs says nothing of its own code.
        if ((IsTurnedOff && !IsLocal(Preference.NativeErrors)) || _checks.TestsSuccess(command))
        {
            return null;
        }

        return ScriptErrors.ScriptFileFailed(command.Invocation?.MyCommand?.Name, code);
    }

    private ActionPreference ErrorActionFor(ExitCodeSource source)
    {
        bool isSetByFile = source == ExitCodeSource.ScriptFile && IsLocal(Preference.ErrorAction);
        return Preference.ActionOf(Variables.Get((isSetByFile ? "global:" : "") + Preference.ErrorAction));
    }

    private bool IsLocal(string name) => Variables.Get("local:" + name) is not null;
}
