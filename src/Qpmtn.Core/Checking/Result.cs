using Qpmtn.Core.Model;

namespace Qpmtn.Core.Checking;

/// <summary>How an entry fared in a run, with its real times on the plan's own axis if they are known.</summary>
internal readonly record struct Result(Status Status, double? Start = null, double? End = null)
{
    /// <summary>Whether the ranges of its job were free to run in any order and at the same time.</summary>
    public bool IsUnordered { get; init; }
}

/// <summary>What a run made of a schedule.</summary>
/// <param name="Results">One for each entry of the schedule.</param>
/// <param name="FollowsPlan">False if the run planned as it went, so that the entries hold real times.</param>
/// <param name="KeptWaits">False if each segment started as soon as it could, and not at its planned time.</param>
/// <param name="Earliness">How early a real start may seem and yet be on time.</param>
/// <param name="Lateness">How late a real end may seem and yet be on time.</param>
internal record Execution(
    IReadOnlyList<Result> Results,
    bool FollowsPlan = true,
    bool KeptWaits = false,
    double Earliness = 0,
    double Lateness = 0
);
