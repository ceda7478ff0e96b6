using Qpmtn.Core.Checking;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;

namespace Qpmtn;

/// <summary>
/// The rows of Measure-QpmtnSchedule. In the results of a run only what succeeded counts as work or as busy time, while
/// every row counts as a segment.
/// </summary>
internal sealed class Summaries(Plan plan, Run? run, Scale scale, List<Entry> done, CancellationToken stop)
{
    private readonly Notes _notes = new(scale);

    private List<string> Jobs => plan.Jobs.Names;

    private List<string> Machines => plan.Machines.Names;

    public static Summaries Of(Plan plan, Run? run, Scale scale, CancellationToken stop)
    {
        if (run is null)
        {
            return new Summaries(plan, run, scale, plan.Entries, stop);
        }

        var done = plan.Entries.Where((_, index) => run.Results[index].Status == Status.Succeeded);
        return new Summaries(plan, run, scale, [.. done], stop);
    }

    public PSObject Total()
    {
        double makespan = Tally.Makespan(plan.Entries);
        var tallies = Tally.ByMachine(done, Machines.Count, stop);
        int jobsBegun = run is null ? Jobs.Count : done.Select(entry => entry.Job).Distinct().Count();
        var row = Records.Of(
            Records.Summary,
            _notes,
            ("Makespan", makespan),
            ("JobCount", Jobs.Count),
            ("MachineCount", Machines.Count),
            ("SegmentCount", plan.Entries.Count),
            ("Preemptions", done.Count - jobsBegun),
            ("Utilization", tallies.Select(tally => Utilization(tally, makespan)).DefaultIfEmpty().Average())
        );
        if (run is null)
        {
            return row;
        }

        return WithResults(row.ShownAs("Run"), RunTally.By(_ => 0, 1, plan.Entries, run)[0]);
    }

    public IEnumerable<PSObject> ByJob()
    {
        var tallies = Tally.ByJob(done, Jobs.Count, stop);
        if (run is null)
        {
            return Jobs.Select((name, job) => JobRow(name, tallies[job], tallies[job].Segments));
        }

        var results = RunTally.By(entry => entry.Job, Jobs.Count, plan.Entries, run);
        return Jobs.Select(
            (name, job) => WithResults(JobRow(name, tallies[job], results[job].Count).ShownAs("Run"), results[job])
        );
    }

    /// <param name="givenSpeeds">The speeds that the user gave, if any.</param>
    /// <param name="unitSeconds">The time unit of those and of the observed speeds.</param>
    /// <param name="warn">Is told of speeds that could not be observed.</param>
    public IEnumerable<PSObject> ByMachine(double[]? givenSpeeds, int unitSeconds, Action<string> warn)
    {
        double makespan = Tally.Makespan(plan.Entries);
        var tallies = Tally.ByMachine(done, Machines.Count, stop);
        if (run is null)
        {
            return Machines.Select(
                (name, machine) => MachineRow(name, tallies[machine], tallies[machine].Segments, makespan)
            );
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
        return Machines.Select(ObservedRow);

        PSObject ObservedRow(string name, int machine)
        {
            var row = MachineRow(name, tallies[machine], results[machine].Count, makespan).ShownAs("Observed");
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
            ("MachineCount", tally.Partners),
            ("Preemptions", Math.Max(tally.Segments - 1, 0))
        );
    }

    private PSObject MachineRow(string name, Tally tally, int segments, double makespan) =>
        Records.Of(
            Records.MachineSummary,
            _notes,
            ("Machine", name),
            ("End", tally.End),
            ("BusyTime", tally.Busy),
            ("IdleTime", IdleTime(tally, makespan)),
            ("Work", WorkOf(tally)),
            ("SegmentCount", segments),
            ("JobCount", tally.Partners),
            ("Utilization", Utilization(tally, makespan))
        );

    private static PSObject WithResults(PSObject row, RunTally results) =>
        row.With(
            ("SucceededCount", results.Succeeded),
            ("FailedCount", results.Failed),
            ("SkippedCount", results.Skipped),
            ("ElapsedSeconds", results.ElapsedSeconds)
        );

    private static double? WorkOf(Tally tally) => tally.Segments == 0 ? 0 : tally.Work;

    private static double Utilization(Tally tally, double makespan) => makespan > 0 ? tally.Busy / makespan : 0;

    private static double IdleTime(Tally tally, double makespan)
    {
        double idle = makespan - tally.Busy;
        return Math.Abs(idle) > Tolerance.Promised * makespan ? idle : 0;
    }
}
