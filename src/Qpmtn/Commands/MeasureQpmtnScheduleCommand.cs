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
        var row = Segments.Add(item).Row;
        if (By != Grouping.Machine || row?.Read.Status is not { } status)
        {
            return;
        }

        _observed ??= new(StringComparer.Ordinal);
        bool succeeded = status.Equals(Outcome.Succeeded, StringComparison.OrdinalIgnoreCase);
        if (succeeded && row.Read.OptionalNumber("Work") is { } work)
        {
            string machine = row.Read.Name("Machine");
            _observed.TryGetValue(machine, out var sum);
            _observed[machine] = (sum.Work + work, sum.Seconds + row.Read.Elapsed().TotalSeconds);
        }
    }

    private protected override void End()
    {
        var plan = Machine is null ? Segments.Plan : OnGivenMachines();
        switch (By)
        {
            case null:
                WriteObject(Summary(plan));
                break;
            case Grouping.Job:
                WriteJobs(plan);
                break;
            default:
                WriteMachines(plan);
                break;
        }
    }

    private static double Utilization(Tally tally, double makespan) => makespan > 0 ? tally.Busy / makespan : 0;

    private static double IdleTime(Tally tally, double makespan)
    {
        double idle = makespan - tally.Busy;
        return Math.Abs(idle) > Tolerance.Promised * makespan ? idle : 0;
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

    private Tally[] MachineTallies(Plan plan) =>
        Await("Measuring", () => Tally.ByMachine(plan.Entries, plan.Machines.Names.Count, Stop));

    private PSObject Summary(Plan plan)
    {
        double makespan = Tally.Makespan(plan.Entries);
        int jobCount = plan.Jobs.Names.Count;
        var utilizations = MachineTallies(plan).Select(tally => Utilization(tally, makespan));
        return Records.Of(
            Records.Summary,
            ("Makespan", makespan),
            ("JobCount", jobCount),
            ("MachineCount", plan.Machines.Names.Count),
            ("SegmentCount", plan.Entries.Count),
            ("Preemptions", plan.Entries.Count - jobCount),
            ("Utilization", utilizations.DefaultIfEmpty().Average())
        );
    }

    private void WriteJobs(Plan plan)
    {
        var names = plan.Jobs.Names;
        var tallies = Await("Measuring", () => Tally.ByJob(plan.Entries, names.Count, Stop));
        WriteAll(Enumerable.Range(0, names.Count), names.Count, job => JobRow(names[job], tallies[job]));
    }

    private void WriteMachines(Plan plan)
    {
        var names = plan.Machines.Names;
        var tallies = MachineTallies(plan);
        double makespan = Tally.Makespan(plan.Entries);
        WriteAll(Enumerable.Range(0, names.Count), names.Count, machine =>
            MachineRow(names[machine], tallies[machine], makespan)
        );
    }

    private PSObject MachineRow(string name, Tally tally, double makespan)
    {
        var row = Records.Of(
            Records.MachineSummary,
            ("Machine", name),
            ("End", tally.End),
            ("BusyTime", tally.Busy),
            ("IdleTime", IdleTime(tally, makespan)),
            ("Work", tally.Segments == 0 ? 0.0 : tally.Work),
            ("SegmentCount", tally.Segments),
            ("JobCount", tally.Partners),
            ("Utilization", Utilization(tally, makespan))
        );
        if (_observed is null)
        {
            return row;
        }

        _observed.TryGetValue(name, out var sum);
        double? speed = sum.Seconds > 0 ? sum.Work / sum.Seconds * TimeUnit.Seconds() : null;
        return row.ShownAs("Observed").With("ObservedSpeed", speed);
    }

    /// <summary>
    /// The plan with idle machines counted, and with each segment's work worked out where it has none.
    /// </summary>
    private Plan OnGivenMachines()
    {
        var reader = new ItemReader(ItemKind.Machine, MachineNameProperty, SpeedProperty, new Notation(Culture), Stop);
        var machines = reader.Add(Machine);
        machines.CheckNamesDiffer(Stop);
        var speeds = Array.ConvertAll(machines.Values, speed => speed.ToScalar<Real>(TimeUnit.Seconds()).ToDouble());
        var plan = Segments.Plan.Renumbered([], machines.Names());
        for (int index = 0; index < plan.Entries.Count; index++)
        {
            var entry = plan.Entries[index];
            if (entry.Machine >= speeds.Length)
            {
                throw Errors.UnknownMachine(
                    $"Segment {index + 1}",
                    plan.Machines.Names[entry.Machine],
                    machines.Names()
                );
            }

            double work = entry.Work ?? ((entry.End - entry.Start) * speeds[entry.Machine]);
            plan.Entries[index] = entry with { Work = work };
        }

        return plan;
    }
}
