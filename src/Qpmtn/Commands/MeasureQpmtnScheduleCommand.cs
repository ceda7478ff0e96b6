using System.Globalization;
using Qpmtn.Core.Checking;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;
using Qpmtn.Input;
using Qpmtn.Running;

namespace Qpmtn.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "QpmtnSchedule")]
[OutputType(Records.Summary, Records.MachineSummary, Records.JobSummary)]
public sealed class MeasureQpmtnScheduleCommand() : SegmentCmdlet(withClock: false)
{
    // What each machine really did, in the results of a run.
    private Dictionary<string, (double Work, double Seconds)>? _observed;

    [Parameter(Position = 0)]
    [ValidateNotNull]
    public object? Machine { get; set; }

    [Parameter]
    public Grouping? By { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public object? MachineNameProperty { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public object? SpeedProperty { get; set; }

    [Parameter]
    public CultureInfo? Culture { get; set; }

    [Parameter]
    public TimeUnit TimeUnit { get; set; }

    private protected override void Add(object? item)
    {
        if (Segments.Add(item).Row is { } row && By == Grouping.Machine && row.Read.Status is { } status)
        {
            _observed ??= new(StringComparer.Ordinal);
            if (
                status.Equals(Outcome.Succeeded, StringComparison.OrdinalIgnoreCase)
                && row.Read.OptionalNumber("Work") is { } work
            )
            {
                _observed.TryGetValue(row.Read.Name("Machine"), out var sum);
                _observed[row.Read.Name("Machine")] = (sum.Work + work, sum.Seconds + row.Read.Elapsed().TotalSeconds);
            }
        }
    }

    private protected override void End()
    {
        var plan = Machine is null ? Segments.Plan : OnGivenMachines();
        double makespan = Tally.Makespan(plan.Entries);
        var (jobs, machines) = (plan.Jobs.Names, plan.Machines.Names);
        var tallies = Await("Measuring", () =>
            By == Grouping.Job
                ? Tally.ByJob(plan.Entries, jobs.Count, Stop)
                : Tally.ByMachine(plan.Entries, machines.Count, Stop)
        );
        if (By is not null)
        {
            WriteAll(Enumerable.Range(0, tallies.Length), tallies.Length, index =>
                By == Grouping.Job
                    ? JobRow(jobs[index], tallies[index])
                    : MachineRow(machines[index], tallies[index], makespan)
            );
            return;
        }

        WriteObject(
            Records.Of(
                Records.Summary,
                ("Makespan", makespan),
                ("JobCount", jobs.Count),
                ("MachineCount", machines.Count),
                ("SegmentCount", plan.Entries.Count),
                ("Preemptions", plan.Entries.Count - jobs.Count),
                ("Utilization", makespan > 0 ? tallies.Average(tally => tally.Busy / makespan) : 0.0)
            )
        );
    }

    private static PSObject JobRow(string name, Tally tally) =>
        Records.Of(
            Records.JobSummary,
            ("Job", name),
            ("Start", tally.Start),
            ("End", tally.End),
            ("BusyTime", tally.Busy),
            ("Work", tally.Work),
            ("SegmentCount", tally.Segments),
            ("MachineCount", tally.Partners),
            ("Preemptions", tally.Segments - 1)
        );

    private PSObject MachineRow(string name, Tally tally, double makespan)
    {
        var row = Records.Of(
            Records.MachineSummary,
            ("Machine", name),
            ("End", tally.End),
            ("BusyTime", tally.Busy),
            (
                "IdleTime",
                makespan - tally.Busy is var idle && Math.Abs(idle) > Tolerance.Promised * makespan ? idle : 0.0
            ),
            ("Work", tally.Segments == 0 ? 0.0 : tally.Work),
            ("SegmentCount", tally.Segments),
            ("JobCount", tally.Partners),
            ("Utilization", makespan > 0 ? tally.Busy / makespan : 0.0)
        );
        return _observed is null
            ? row
            : row.ShownAs("Observed")
                .With(
                    (
                        "ObservedSpeed",
                        _observed.TryGetValue(name, out var sum) && sum.Seconds > 0
                            ? sum.Work / sum.Seconds * TimeUnit.Seconds()
                            : null
                    )
                );
    }

    /// <summary>The plan with idle machines counted, and with each segment's work worked out where it has none.</summary>
    private Plan OnGivenMachines()
    {
        var machines = new ItemReader(
            ItemKind.Machine,
            MachineNameProperty,
            SpeedProperty,
            new Notation(Culture),
            Stop
        ).Add(Machine);
        machines.CheckNamesDiffer(Stop);
        var speeds = Array.ConvertAll(machines.Values, speed => speed.ToScalar<Real>(TimeUnit.Seconds()).ToDouble());
        var plan = Segments.Plan.Renumbered([], machines.Names());
        for (int index = 0; index < plan.Entries.Count; index++)
        {
            var entry = plan.Entries[index];
            plan.Entries[index] =
                entry.Machine < speeds.Length
                    ? entry with
                    {
                        Work = entry.Work ?? ((entry.End - entry.Start) * speeds[entry.Machine]),
                    }
                    : throw Errors.UnknownMachine(
                        $"Segment {index + 1}",
                        plan.Machines.Names[entry.Machine],
                        machines.Names()
                    );
        }

        return plan;
    }
}
