using Qpmtn.Core.Model;

namespace Qpmtn.Core.Checking;

internal enum FaultKind
{
    UnknownJob,
    UnknownMachine,
    NegativeTime,
    EndsBeforeStart,
    MachineOverlap,
    JobOverlap,
    MissingJob,
    TooLittleWork,
    TooMuchWork,
    WrongWork,
    WrongOffset,
    DuringDowntime,
    BeforeRelease,
    AfterDeadline,
    ShorterThanSetup,
    OutOfOrder,
    MachineNotAllowed,
}

/// <summary>
/// Something wrong with a job, by some amount of time or work. Other is the entry that At collides with, and Status is
/// how At fared in a run.
/// </summary>
internal sealed record Fault(
    FaultKind Kind,
    int Job,
    double Amount,
    Entry? At = null,
    Entry? Other = null,
    double Expected = 0,
    Status? Status = null
)
{
    /// <summary>Whether Amount and Expected are work, and not times.</summary>
    public bool IsOfWork =>
        Kind
            is FaultKind.MissingJob
                or FaultKind.TooLittleWork
                or FaultKind.TooMuchWork
                or FaultKind.WrongWork
                or FaultKind.WrongOffset;
}
