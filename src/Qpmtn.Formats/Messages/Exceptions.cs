namespace Qpmtn.Formats.Messages;

/// <summary>An error for the user. Its message names the item, the value and the remedy.</summary>
internal abstract class QpmtnException(ErrorId id, string message, object? target, Exception? cause)
    : Exception(message, cause)
{
    public ErrorId Id => id;

    public object? Target => target;
}

/// <summary>A fault in what the user gave.</summary>
internal sealed class InputException(ErrorId id, string message, object? target = null, Exception? cause = null)
    : QpmtnException(id, message, target, cause);

/// <summary>A failure while work was running.</summary>
internal sealed class RunException(ErrorId id, string message, object? target = null, Exception? cause = null)
    : QpmtnException(id, message, target, cause);
