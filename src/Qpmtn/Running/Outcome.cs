using Qpmtn.Input;

namespace Qpmtn.Running;

/// <summary>How a segment ended. The status is text, so that it reads the same after CSV, JSON or CLIXML.</summary>
internal sealed record Outcome(
    int Step,
    string Status,
    DateTime? Started = null,
    DateTime? Ended = null,
    IList<PSObject>? Output = null,
    ErrorRecord? Error = null
)
{
    public const string Succeeded = "Succeeded",
        Failed = "Failed",
        Skipped = "Skipped";

    public static string[] Columns { get; } = ["Status", "Started", "Ended", "Output", "Error"];

    public PSObject ToResult(object segment)
    {
        var fields = new Fields(segment);
        object?[] own =
        [
            Status,
            Started,
            Ended,
            Output switch
            {
                null or [] => null,
                [var only] => only,
                _ => new ValueList<PSObject>(Output),
            },
            Error,
        ];
        return Records.Of(
            Records.SegmentResult,
            [
                .. fields
                    .Names.Select((name, index) => (name, fields[index]))
                    .Where(column => !Columns.Contains(column.name, StringComparer.OrdinalIgnoreCase)),
                .. Columns.Zip(own, (name, value) => (name, value)),
            ]
        );
    }
}
