using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Items;

/// <summary>Columns that plans ignore, though their names say that the user expects it to.</summary>
internal static class IgnoredColumns
{
    /// <summary>Shorter words have too many ordinary neighbours to be looked for when they are misspelt.</summary>
    private const int MinMisspelledLength = 7;

    private const string SlotNames =
        "slots slotcount maxslots maxjobs concurrency maxconcurrency maxconcurrent maxconcurrentjobs "
        + "parallelism maxparallel throttlelimit";

    private static readonly Rule Enabled = new(
        "enabled isenabled enable disabled isdisabled active isactive inactive skip exclude excluded paused",
        "Everything that is given is planned. Filter the list first, with Where-Object."
    );

    private static readonly Rule Setup = new(
        "setuptime setup setupcost changeover changeovertime switchtime",
        "Give setup times with -SetupTime: one for all, or one for each machine by name."
    );

    private static readonly Rule[] ForJobs =
    [
        Ours(
            "Deadline",
            "due duedate duetime dueby dueat dueon finishby endby doneby completeby neededby mustfinishby notafter "
                + "latestend latestfinish cutoff"
        ),
        Ours(
            "ReleaseTime",
            "release releasedate releaseat notbefore earliest earlieststart earlieststarttime startafter "
                + "availablefrom availableat readyat readytime arrival arrivaltime"
        ),
        new(
            "offset firstoffset startoffset",
            "If the job's work begins there, name the property with -OffsetProperty."
        ),
        new(
            "priority prio jobpriority urgency",
            "Jobs have no priorities. Give an urgent job a Deadline, or plan it first in a separate call."
        ),
        new(
            "dependson depends dependency dependencies after runafter predecessor predecessors requires "
                + "prerequisite prerequisites blockedby waitfor",
            "Jobs cannot wait for each other. Plan each stage in a separate call, "
                + "or separate them with a Deadline and a ReleaseTime."
        ),
        new(
            "machine machines allowedmachines allowedhosts allowedservers eligiblemachines excludedmachines "
                + "preferredmachine requiredmachine affinity pinnedto runon onlyon",
            "To keep a job on certain machines, name the property that lists them with -AllowedMachinesProperty."
        ),
        new(
            "preemptible preemptive nopreemption nonpreemptive resumable splittable cansplit granularity",
            "All jobs are cut by one rule. Choose it with -NoPreemption or -Granularity."
        ),
        new(
            SlotNames,
            "A job uses one slot at a time, except with Invoke-QpmtnJob -Unordered. "
                + "Give machines their slots with -SlotsProperty."
        ),
        Enabled,
        Setup,
    ];

    private static readonly Rule[] ForMachines =
    [
        new(
            "downtime maintenance maintenancewindow availablefrom availableuntil availableto "
                + "unavailable notbefore notafter releasetime deadline",
            "Give the times at which a machine is not free with -Downtime."
        ),
        new("priority prio", "Machines have no priorities. Leave out one that should not be used."),
        new(
            "allowedjobs eligiblejobs excludedjobs",
            "To keep a job on certain machines, list them on the job, and name that with -AllowedMachinesProperty."
        ),
        new(SlotNames, "If it is the number of jobs that the machine runs at once, name it with -SlotsProperty."),
        Enabled,
        Setup,
    ];

    /// <summary>What the name of a column suggests, if the plan ignores it.</summary>
    public static Rule? RuleFor(ItemKind kind, string column)
    {
        string key = new Header(column).Key;
        var rules = kind.IsJob ? ForJobs : ForMachines;
        var rule = Array.Find(rules, rule => rule.Keys.Contains(key)) ?? Array.Find(rules, rule => rule.IsNear(key));
        if (rule is not null)
        {
            return rule;
        }

        string[] basics = ["Name", kind.ValueName];
        string? meant = Array.Find(basics, name => Spelling.IsTypoOf(key, name.ToLowerInvariant()));
        return meant is null ? null : Ours(meant, "");
    }

    public static string Warning(string owner, string column, Rule rule) =>
        $"{owner} has the property {Printable.Quote(column)}, which the plan ignores. {rule.Advice}";

    private static Rule Ours(string name, string otherNames) =>
        new(otherNames, $"If you mean {name}, rename it to that.", name);

    /// <summary>Names that mean one thing, and what to do about it.</summary>
    /// <param name="names">The names, as keys with spaces between. The first is the usual one.</param>
    /// <param name="advice">What to do.</param>
    /// <param name="ours">Our own name for the same thing, if we have one.</param>
    internal sealed class Rule(string names, string advice, string? ours = null)
    {
        public string[] Keys { get; } = names.Split(' ');

        public string Advice => advice;

        public string? Ours => ours;

        /// <summary>Whether a key is the usual name misspelt, or our own with something added.</summary>
        public bool IsNear(string key)
        {
            string usual = ours?.ToLowerInvariant() ?? Keys[0];
            if (ours is not null && key.Contains(usual))
            {
                return true;
            }

            return usual.Length >= MinMisspelledLength && Spelling.IsTypoOf(key, usual);
        }
    }
}
