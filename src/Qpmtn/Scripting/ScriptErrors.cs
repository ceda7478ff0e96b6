using Qpmtn.Engine;
using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Scripting;

/// <summary>What can go wrong with a user's script block.</summary>
internal static class ScriptErrors
{
    /// <summary>The id that PowerShell 7.4 gives the same failure.</summary>
    private const string ProgramFailedId = "ProgramExitedWithNonZeroCode";

    public static InputException UsingVariableNotFound(string name) =>
        new(
            ErrorId.UsingVariableNotFound,
            $"The script block reads $using:{Clean(name)}, which is not set. Set the variable first.",
            name
        );

    public static ErrorRecord FromException(Exception failure) =>
        (failure as IContainsErrorRecord)?.ErrorRecord ?? CallFailed(failure);

    public static ErrorRecord ExitStatement(int code) =>
        CallFailed(new RuntimeException($"The script block ended with exit {code}."));

    public static ErrorRecord ProgramFailed(RunningCommand program, int code)
    {
        var command = program.Invocation?.MyCommand;
        string message = ExitCodeMessage("program", command?.Name, code);
        var exception = program.ExitException(code, message, ProgramFailedId);
        return new ErrorRecord(exception, ProgramFailedId, ErrorCategory.NotSpecified, command?.Source);
    }

    public static ErrorRecord ScriptFileFailed(string? name, int code) =>
        CallFailed(new RuntimeException(ExitCodeMessage("script", name, code)));

    public static ErrorRecord TimedOut(double seconds) =>
        Timeout($"It was stopped at the timeout of {Figures.Duration(seconds)}.");

    public static ErrorRecord Stuck(double seconds) =>
        Timeout(
            $"It passed the timeout of {Figures.Duration(seconds)} and could not be stopped, "
                + "so it may still be running."
        );

    public static ErrorRecord Stopped() =>
        CallFailed(new OperationCanceledException("It was stopped before its end."), ErrorCategory.OperationStopped);

    private static string ExitCodeMessage(string kind, string? name, int code)
    {
        string subject = string.IsNullOrEmpty(name) ? $"A {kind}" : $"The {kind} {Quote(name!)}";
        return $"{subject} ended with exit code {code}. If that is not a failure, test $LASTEXITCODE after it.";
    }

    private static ErrorRecord Timeout(string message) =>
        CallFailed(new TimeoutException(message), ErrorCategory.OperationTimeout);

    private static ErrorRecord CallFailed(Exception cause, ErrorCategory category = ErrorCategory.NotSpecified) =>
        new(cause, nameof(ErrorId.SegmentFailed), category, null);
}
