namespace Qpmtn.Running;

internal enum Completion
{
    Completed,

    /// <summary>The run gave up on it.</summary>
    Failed,

    /// <summary>The run ended before it was done.</summary>
    Incomplete,
}

/// <summary>Where a job stands, counting earlier runs of its journal. A plan's segments may lack their work.</summary>
internal sealed record JobStatus(string Job, Completion Status, double? Work, double? RemainingWork, ErrorRecord? Error)
{
    public const string TypeName = "Qpmtn.JobStatus";

    public bool HasProgress => Status == Completion.Completed || RemainingWork < Work;

    public PSObject ToRecord(Notes notes) =>
        Records.Of(
            TypeName,
            notes,
            ("Job", Job),
            ("Status", Status.ToString()),
            ("Work", Work),
            ("RemainingWork", RemainingWork),
            ("Error", Status == Completion.Completed ? null : FlatError.Of(Error))
        );
}
