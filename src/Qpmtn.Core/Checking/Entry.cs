namespace Qpmtn.Core.Checking;

/// <summary>A segment of any schedule, ours or not. Positions past the problem's lists stand for unknown names.</summary>
internal readonly record struct Entry(
    int Job,
    int Machine,
    double Start,
    double End,
    double? Work = null,
    double? Offset = null
)
{
    public static IReadOnlyList<Entry> ByStart(IReadOnlyList<Entry> entries) =>
        Enumerable
            .Range(1, Math.Max(entries.Count - 1, 0))
            .All(index => entries[index - 1].Start <= entries[index].Start)
            ? entries
            : [.. entries.OrderBy(entry => entry.Start)];
}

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
internal sealed record Fault(
    FaultKind Kind,
    int Job,
    double Amount,
    Entry? At = null,
    Entry? Other = null,
    double Expected = 0
);
