namespace Qpmtn.Core.Model;

/// <summary>Every limit on input. docs/limits.md states them for users, and a test keeps the two alike.</summary>
internal static class Limits
{
    public static readonly Limit Jobs = new(10_000_000, "jobs", "Group small jobs, or plan in batches.");
    public static readonly Limit Machines = new(100_000, "machines", "Leave out the slowest machines.");
    public static readonly Limit Segments = new(20_000_000, "segments", "Filter the segments first.");
    public static readonly Limit Windows = new(
        100_000,
        "downtime windows, counting each recurrence",
        "Join neighbouring windows, or plan a shorter period."
    );
    public static readonly Limit WindowsByMachines = new(
        10_000_000,
        "downtime windows times machines",
        "Join neighbouring windows, or use fewer machines."
    );
    public static readonly Limit TimedJobsByMachines = new(
        5_000_000,
        "jobs times machines, with release times or deadlines, counting a window's small jobs as one",
        "Round the times so that more jobs share a window, or plan in batches."
    );
    public static readonly Limit TwoSidedWindows = new(
        2_000,
        "distinct windows, with both release times and deadlines",
        "Round the times so that more jobs share a window, or plan in batches."
    );
    public static readonly Limit FlowArcs = new(
        50_000_000,
        "distinct times times distinct speeds times machines, with both release times and deadlines",
        "Round the times or the speeds so that more of them are equal, or plan in batches."
    );
    public static readonly Limit AllowedEntries = new(
        20_000_000,
        "machines in all distinct values of -AllowedMachinesProperty together",
        "Let more jobs share a value, or plan in batches."
    );
    public static readonly Limit AllowedSets = new(
        2_000,
        "distinct sets of allowed machines",
        "Let more jobs share a set, or plan in batches."
    );
    public static readonly Limit RestrictedMachines = new(
        1_000,
        "machines, with allowed machines, counting those of one speed in the same sets as one",
        "Round the speeds so that more of them are equal, or use fewer machines."
    );
    public static readonly Limit AllowedPairs = new(
        50_000,
        "machines in all distinct sets together, counted in the same way",
        "Let more jobs share a set, or round the speeds so that more of them are equal."
    );
    public static readonly Limit WholeJobsByMachines = new(
        1_000_000_000,
        "jobs times machines, with -NoPreemption or -Granularity",
        "Group small jobs, or plan in batches."
    );
    public static readonly Limit LevelJobsByMachines = new(
        100_000_000,
        "jobs times machines, for the Level algorithm",
        "Use the default algorithm, which reaches the same makespan."
    );
    public static readonly Limit Runspaces = new(256, "machines in a plan that is run", "Run the plan in parts.");
    public static readonly Limit ChartRows = new(
        2_000,
        "machines in a chart file",
        "Filter the segments by machine first."
    );
    public static readonly Limit FileBytes = new(
        500_000_000,
        "bytes in a file",
        "Split the file, or remove columns that are not needed."
    );
    public static readonly Limit WorkbookBytes = new(
        1_000_000_000,
        "bytes in an unpacked workbook",
        "Save the one sheet as CSV."
    );
    public static readonly Limit Columns = new(1_000, "columns in a file", "Remove columns that are not needed.");
    public static readonly Limit CellLength = new(
        100_000,
        "characters in a cell",
        "Look for a quote that is never closed."
    );
    public static readonly Limit JsonDepth = new(64, "levels of nesting in JSON", "Save a flat list.");
    public static readonly Limit Digits = new(1_000, "digits in a number", "Round the number.");
    public static readonly Limit Exponent = new(400, "as the exponent of a number", "Use another unit.");
}

/// <summary>The most that is accepted of something, and what to do with more.</summary>
internal sealed record Limit(long Max, string What, string Remedy)
{
    public void Check(long amount, string? where = null)
    {
        if (amount > Max)
        {
            throw new LimitException(this, amount, where);
        }
    }
}
