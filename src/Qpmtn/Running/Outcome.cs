using Qpmtn.Core.Model;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;

namespace Qpmtn.Running;

/// <summary>How a call ended. Its times are on the run's clock, and a call that was never made has none.</summary>
internal sealed record Outcome(
    Status Status,
    double? Start = null,
    double? End = null,
    IList<PSObject>? Output = null,
    ErrorRecord? Error = null
)
{
    /// <summary>A journal is there to resume from, and must not grow with all that a script prints.</summary>
    private const int MaxJournalTextLength = 4000;

    public static string[] Columns { get; } = ["Status", "Started", "Ended", "Output", "Error"];

    public bool HasSucceeded => Status == Status.Succeeded;

    private object? OutputValue =>
        Output switch
        {
            null or [] => null,
            [var only] => only,
            _ => new ValueList<PSObject>(Output),
        };

    /// <summary>The result that users get: a segment's columns, and then these.</summary>
    public PSObject ToResult((string Name, object? Value)[] segment, Notes notes, RunContext context)
    {
        var columns = Joined(segment, context.Clock, OutputValue, FlatError.Of(Error));
        var result = Records.Of(Records.SegmentResult, notes, columns);
        if (context.Journal.RunNumber is { } number && result.Properties[ResultCells.RunNumberColumn] is null)
        {
            result.With(ResultCells.RunNumberColumn, number);
        }

        return segment is [_, _, (SlotColumn.Name, _), ..] ? result.ShownAs("Slot") : result;
    }

    /// <summary>The same with its output and its error as text.</summary>
    public (string Name, object? Value)[] ToJournal((string Name, object? Value)[] segment, RunClock clock) =>
        Joined(Array.ConvertAll(segment, Storable), clock, TextOf(OutputValue), TextOf(Error));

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

        return text.Length > MaxJournalTextLength ? text.Substring(0, MaxJournalTextLength) + "..." : text;
    }

    /// <summary>The status is text, so that it reads the same after CSV, JSON or CLIXML.</summary>
    private (string, object?)[] Joined((string, object?)[] segment, RunClock clock, object? output, object? error)
    {
        DateTime? Local(double? time) => time is { } seconds ? clock.UtcAt(seconds).ToLocalTime() : null;

        return
        [
            .. segment,
            ("Status", (Status == Status.Stuck ? Status.Failed : Status).ToString()),
            ("Started", Local(Start)),
            ("Ended", Local(End)),
            ("Output", output),
            ("Error", error),
        ];
    }
}
