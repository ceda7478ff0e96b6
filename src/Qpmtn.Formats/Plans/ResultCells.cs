using Qpmtn.Core.Model;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Plans;

/// <summary>What one row says of a run, as it was given.</summary>
/// <param name="Machine">The machine's name.</param>
/// <param name="StatusCell">Succeeded, Failed or Skipped, unless the column is the user's own.</param>
/// <param name="Started">A date, its text, or nothing.</param>
/// <param name="Ended">The same.</param>
/// <param name="PlannedStart">The planned start, if the plan had a start time.</param>
/// <param name="PlannedEnd">The same for the end.</param>
/// <param name="HasRealTimes">Whether Start and End are real, as in the results of Invoke-QpmtnJob.</param>
/// <param name="Owner">Where a column of the row is, to start a sentence.</param>
internal sealed record ResultCells(
    string Machine,
    object? StatusCell,
    object? Started,
    object? Ended,
    PlannedTime? PlannedStart,
    PlannedTime? PlannedEnd,
    bool HasRealTimes,
    Func<string?, string> Owner
)
{
    public const string UnorderedColumn = "Unordered";
    public const string RunNumberColumn = "RunNumber";

    /// <summary>The calls of one machine and slot follow one another.</summary>
    public int? Slot { get; init; }

    /// <summary>Whether the row is of a run with -Unordered.</summary>
    public bool IsUnordered { get; init; }

    public CallPosition Position { get; init; }

    public Status? Status { get; } = StatusOf(StatusCell);

    public bool HasUnknownStatus => Status is null && !QuantityColumn.IsBlank(StatusCell);

    public static Status? StatusOf(object? cell) =>
        (cell as string)?.Trim().ToLowerInvariant() switch
        {
            "succeeded" => Core.Model.Status.Succeeded,
            "failed" => Core.Model.Status.Failed,
            "skipped" => Core.Model.Status.Skipped,
            _ => null,
        };
}

/// <summary>
/// A timestamp, and the cell that has it as a local time. They show the zone in which a row was saved.
/// </summary>
internal readonly record struct PlannedTime(DateTimeOffset Stamp, object? Local);
