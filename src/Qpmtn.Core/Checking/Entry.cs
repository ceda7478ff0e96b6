namespace Qpmtn.Core;

/// <summary>A segment of any schedule, ours or not. Positions past the problem's lists stand for unknown names.</summary>
internal readonly record struct Entry(int Job, int Machine, double Start, double End, double? Work = null, double? Offset = null);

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
}

/// <summary>Something wrong with a job, by some amount of time or work. Other is the entry that At collides with.</summary>
internal sealed record Fault(FaultKind Kind, int Job, double Amount, Entry? At = null, Entry? Other = null, double Expected = 0);
