using Qpmtn.Formats.Messages;

namespace Qpmtn.Running;

/// <summary>How a call ended. The status is text, so that it reads the same after CSV, JSON or CLIXML.</summary>
internal sealed record Outcome(
    string Status,
    DateTime? Started = null,
    DateTime? Ended = null,
    IList<PSObject>? Output = null,
    ErrorRecord? Error = null
)
{
    public const string Succeeded = "Succeeded";
    public const string Failed = "Failed";
    public const string Skipped = "Skipped";

    /// <summary>A journal is there to resume from, and must not grow with all that a script prints.</summary>
    private const int MostLettersInJournal = 4000;

    public static string[] Columns { get; } = ["Status", "Started", "Ended", "Output", "Error"];

    public bool HasSucceeded => Status == Succeeded;

    private object? OutputValue =>
        Output switch
        {
            null or [] => null,
            [var only] => only,
            _ => new ValueList<PSObject>(Output),
        };

    /// <summary>The result that users get: a segment's columns, and then these.</summary>
    public PSObject ToResult((string Name, object? Value)[] segment, Notes notes) =>
        Records.Of(Records.SegmentResult, notes, Joined(segment, OutputValue, FlatError.Of(Error)));

    /// <summary>The same with its output and its error as text.</summary>
    public (string Name, object? Value)[] ToJournal((string Name, object? Value)[] segment) =>
        Joined(Array.ConvertAll(segment, Storable), TextOf(OutputValue), TextOf(Error));

    private static (string, object?) Storable((string Name, object? Value) column) =>
        column.Value is null or ValueType || column.Name is "Job" or "Machine"
            ? column
            : (column.Name, TextOf(column.Value));

    private static string? TextOf(object? value)
    {
        if (value is null)
        {
            return null;
        }

        string text;
        try
        {
            text = Printable.Plain(Wrapping.Unwrap(value));
        }
        catch (Exception)
        {
            // This is the user's own ToString, and its failure must not undo a call that succeeded.
            text = value.GetType().Name;
        }

        return text.Length > MostLettersInJournal ? text.Substring(0, MostLettersInJournal) + "..." : text;
    }

    private (string, object?)[] Joined((string, object?)[] segment, object? output, object? error) =>
        [.. segment, ("Status", Status), ("Started", Started), ("Ended", Ended), ("Output", output), ("Error", error)];
}
