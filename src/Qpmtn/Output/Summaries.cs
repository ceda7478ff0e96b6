using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;

namespace Qpmtn;

/// <summary>
/// The rows of Measure-QpmtnSchedule. In the results of a run only what succeeded counts as work or as busy time, while
/// every row counts as a segment. A host is one machine, whose slots add up.
/// </summary>
/// <param name="plan">The segments, with one position for each host.</param>
/// <param name="run">What they say of a run, if they are results.</param>
/// <param name="slotCounts">How many slots each host has; null for a plan without slots.</param>
/// <param name="scale">The units to show.</param>
/// <param name="stop">Cancels the work.</param>
internal sealed class Summaries(Plan plan, Run? run, int[]? slotCounts, Scale scale, CancellationToken stop)
{
    private readonly Notes _notes = Notes.For(scale, plan.Jobs.Names);

    private List<Entry> Done =>
        field ??= run is null
            ? plan.Entries
            : [.. plan.Entries.Where((_, index) => run.Results[index].Status == Status.Succeeded)];

    private List<string> Jobs => plan.Jobs.Names;

    private List<string> Machines => plan.Machines.Names;

    public PSObject Total()
    {
        double available = AvailableTime();
        double busy = Tally.ByMachine(Done, Machines.Count, stop).Sum(tally => Share(tally.Busy, available));
        int slots = slotCounts?.Sum() ?? Machines.Count;
        int jobsBegun = run is null ? Jobs.Count : Done.Select(entry => entry.Job).Distinct().Count();
        var row = Records.Of(
            Records.Summary,
            _notes,
            ("Makespan", Tally.Makespan(plan.Entries)),
            ("JobCount", Jobs.Count),
            ("MachineCount", Machines.Count),
            ("SegmentCount", plan.Entries.Count),
            ("Preemptions", Done.Count - jobsBegun),
            ("Utilization", Share(busy, slots))
        );
        WithSlots(row, slots);
        if (run is null)
        {
            return row;
        }

        int completed = JobCompletion.ByJob(plan.Entries, Jobs.Count, run).Count(isCompleted => isCompleted);
        var calls = RunTally.By(_ => 0, 1, plan.Entries, run)[0];
        return WithResults(row.ShownAs("Run"), calls).With("CompletedJobCount", completed);
    }

    public IEnumerable<PSObject> ByJob()
    {
        var tallies = Tally.ByJob(Done, Jobs.Count, stop);
        if (run is null)
        {
            return Jobs.Select((name, job) => JobRow(name, tallies[job], tallies[job].Segments));
        }

        var results = RunTally.By(entry => entry.Job, Jobs.Count, plan.Entries, run);
        bool[] isCompleted = JobCompletion.ByJob(plan.Entries, Jobs.Count, run);
        return Jobs.Select(RunRow);

        PSObject RunRow(string name, int job)
        {
            var row = JobRow(name, tallies[job], results[job].Count).ShownAs("Run");
            return WithResults(row, results[job]).With("IsCompleted", isCompleted[job]);
        }
    }

    /// <param name="givenSpeeds">The speeds that the user gave, if any.</param>
    /// <param name="unitSeconds">The time unit of those and of the observed speeds.</param>
    /// <param name="warn">Receives warnings of speeds that could not be observed.</param>
    public IEnumerable<PSObject> ByMachine(double[]? givenSpeeds, int unitSeconds, Action<string> warn)
    {
        double available = AvailableTime();
        var tallies = Tally.ByMachine(Done, Machines.Count, stop);
        if (run is null)
        {
            return tallies.Select((tally, machine) => MachineRow(machine, tally, tally.Segments, available));
        }

        var results = RunTally.By(entry => entry.Machine, Machines.Count, plan.Entries, run);
        double?[] planned =
        [
            .. results.Select(
                (result, machine) => givenSpeeds?[machine] / unitSeconds ?? result.PlannedSpeed / run.UnitSeconds
            ),
        ];
        var next = NextSpeeds.Of(Machines, results, planned, unitSeconds);
        next.Warnings.ForEach(warn);
        return tallies.Select(ObservedRow);

        PSObject ObservedRow(Tally tally, int machine)
        {
            var row = MachineRow(machine, tally, results[machine].Count, available).ShownAs("Observed");
            return WithResults(row.With("ObservedSpeed", next.Speeds[machine]), results[machine]);
        }
    }

    private PSObject JobRow(string name, Tally tally, int segments)
    {
        Tally? begun = tally.Segments > 0 ? tally : null;
        return Records.Of(
            Records.JobSummary,
            _notes,
            ("Job", name),
            ("Start", begun?.Start),
            ("End", begun?.End),
            ("BusyTime", tally.Busy),
            ("Work", WorkOf(tally)),
            ("SegmentCount", segments),
            ("MachineCount", tally.DistinctCount),
            ("Preemptions", Math.Max(tally.Segments - 1, 0))
        );
    }

    /// <summary>The time that each slot had: the makespan, less the time between the runs of one journal.</summary>
    private double AvailableTime()
    {
        double makespan = Tally.Makespan(plan.Entries);

        // The results of a plan are measured by their planned times, which have no such pauses.
        return run is { FollowsPlan: false } ? makespan - run.Pauses.Within(0, makespan) : makespan;
    }

    private PSObject WithSlots(PSObject row, int slots) => slotCounts is null ? row : row.With("SlotCount", slots);

    private PSObject MachineRow(int machine, Tally tally, int segments, double available)
    {
        int slots = slotCounts?[machine] ?? 1;
        var row = Records.Of(
            Records.MachineSummary,
            _notes,
            ("Machine", Machines[machine]),
            ("End", tally.End),
            ("BusyTime", tally.Busy),
            ("IdleTime", IdleTime(tally, slots * available)),
            ("Work", WorkOf(tally)),
            ("SegmentCount", segments),
            ("JobCount", tally.DistinctCount),
            ("Utilization", Share(tally.Busy, slots * available))
        );
        return WithSlots(row, slots);
    }

    private static PSObject WithResults(PSObject row, RunTally results) =>
        row.With(
            ("SucceededCount", results.Succeeded),
            ("FailedCount", results.Failed),
            ("SkippedCount", results.Skipped),
            ("ElapsedSeconds", results.ElapsedSeconds)
        );

    private static double? WorkOf(Tally tally) => tally.Segments == 0 ? 0 : tally.Work;

    private static double Share(double part, double whole) => whole > 0 ? part / whole : 0;

    private static double IdleTime(Tally tally, double available)
    {
        double idle = available - tally.Busy;
        return Math.Abs(idle) > Tolerance.Promised * available ? idle : 0;
    }
}
