using Qpmtn.Core.Checking;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Plans;

/// <summary>The results of a run, on the time axis of its plan.</summary>
internal sealed record Run(IReadOnlyList<Result> Results, bool FollowsPlan, int UnitSeconds, Clock? Clock)
    : Execution(Results, FollowsPlan)
{
    /// <summary>A warning, if the day and the month of the dates could as well be the other way round.</summary>
    public string? DateWarning { get; init; }

    /// <summary>One for each result.</summary>
    public IReadOnlyList<CallPosition> Positions { get; init; } = [];

    /// <summary>Whether these are the results of a resumed run, without those of the journal's first.</summary>
    public bool LacksEarlierRuns => Positions.Min(position => position.RunNumber) > 1;

    public Pauses Pauses => field ??= Pauses.Of(this);

    /// <summary>The latest real end; 0 if nothing ran.</summary>
    public double End => Results.Max(result => result.End) ?? 0;
}
