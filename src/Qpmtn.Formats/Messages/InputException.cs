namespace Qpmtn.Formats.Messages;

/// <summary>A fault in what the user gave. Its message names the item, the value and the cure.</summary>
internal sealed class InputException(ErrorId id, string message, object? target = null, Exception? cause = null)
    : Exception(message, cause)
{
    public ErrorId Id => id;

    public object? Target => target;
}
