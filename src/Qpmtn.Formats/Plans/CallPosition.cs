namespace Qpmtn.Formats.Plans;

/// <summary>Where a result stands in its job and in its journal.</summary>
/// <param name="IsFirst">Whether it is its job's first part.</param>
/// <param name="IsLast">Whether it holds its job's end, or does not say.</param>
/// <param name="RunNumber">Which run of a journal made it, from 1; null without a journal.</param>
internal readonly record struct CallPosition(bool IsFirst, bool IsLast, int? RunNumber);
