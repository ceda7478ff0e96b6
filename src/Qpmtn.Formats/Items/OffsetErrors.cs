using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Formats.Items;

/// <summary>What can be wrong with where jobs begin, and with segments that are given as jobs.</summary>
internal static class OffsetErrors
{
    public static InputException Gap(string job, LeftoverPart before, LeftoverPart after) =>
        new(
            ErrorId.InvalidOffset,
            $"The segments of the job {Quote(job)} leave a gap from offset {Plain(before.End)} (item {before.Row}) "
                + $"to {Plain(after.Start)} (item {after.Row}). Give the segments between them too, "
                + "or plan each side of the gap in a separate call.",
            job
        );

    public static InputException Overlap(string job, LeftoverPart before, LeftoverPart after) =>
        new(
            ErrorId.InvalidOffset,
            $"The segments of the job {Quote(job)} overlap from offset {Plain(after.Start)} "
                + $"to {Plain(Math.Min(before.End, after.End))} (items {before.Row} and {after.Row}). "
                + "Give each range once, from one plan or run.",
            job
        );

    public static InputException PartsDisagree(string job, string column, object? first, object? second) =>
        new(
            ErrorId.InvalidSegment,
            $"The segments of the job {Quote(job)} differ in {Quote(column)}: {Quote(first)} and {Quote(second)}. "
                + "They become one job, so give them one value, or give a machine's property to the machines.",
            job
        );

    public static InputException CallsAreNoJobs(int row) =>
        new(
            ErrorId.InvalidSegment,
            $"Item {row} of the jobs is a result of Invoke-QpmtnJob. Those list calls, and not the work that is left: "
                + "a range that failed may have succeeded later, and one that was never tried has no row. "
                + "To resume, run Invoke-QpmtnJob again with the same jobs and the same -Journal."
        );

    public static InputException Fractional(string owner, double offset, string units) =>
        new(
            ErrorId.InvalidOffset,
            $"{owner} has the offset {Quote(offset)}, but its work is in whole {units}. Give a whole offset.",
            offset
        );

    public static InputException SizeIsRounded(string owner, string work) =>
        new(
            ErrorId.InvalidWork,
            $"{owner} has the work {Quote(work)}, which is above 2^53 and would be rounded in a double, so its ranges "
                + "would not cover it exactly. Count in larger units, or split it into smaller jobs.",
            work
        );

    public static InputException TooLarge(string owner, double offset) =>
        new(
            ErrorId.InvalidOffset,
            $"{owner} has the offset {Quote(offset)}, from which it would end past 2^53, where a double no longer "
                + "holds every whole number. Count from a nearer point, or in larger units.",
            offset
        );
}
