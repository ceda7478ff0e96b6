using System.Globalization;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;
using Qpmtn.Input;

namespace Qpmtn.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "QpmtnSchedule")]
[OutputType(Records.Summary, Records.MachineSummary, Records.JobSummary)]
public sealed class MeasureQpmtnScheduleCommand() : SegmentCmdlet(withClock: false)
{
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

    private protected override void End()
    {
        var machines = Machine is null ? null : ReadMachines();
        var plan = machines is null ? Segments.Plan : OnGivenMachines(machines);

        // -TimeUnit is that of the speeds, and may be meant for the next plan. Results tell their own.
        var run = Await("Reading the results", () => Segments.Plan.Run(culture: Culture));
        var summaries = Summaries.Of(plan, run, ScaleOf(run), Stop);
        switch (By)
        {
            case null:
                WriteObject(Await("Measuring", summaries.Total));
                break;
            case Grouping.Job:
                WriteAll(Await("Measuring", summaries.ByJob), plan.Jobs.Names.Count, row => row);
                break;
            default:
                WriteMachines(summaries, machines, plan.Machines.Names.Count);
                break;
        }
    }

    private Scale ScaleOf(Run? run)
    {
        var units = Segments.Plan.Units;
        var scale = units with { UnitSeconds = units.UnitSeconds ?? Segments.Plan.Clock()?.UnitSeconds };

        // A view would take an observed speed for work in the plan's time unit.
        bool speedsDiffer = run is not null && By == Grouping.Machine && scale.UnitSeconds != TimeUnit.Seconds();
        return speedsDiffer ? scale with { WorkUnit = WorkUnit.Plain } : scale;
    }

    private void WriteMachines(Summaries summaries, ItemList? machines, int count)
    {
        double[]? given = machines is null ? null : SpeedsOf(machines);
        List<string> warnings = [];
        var rows = Await("Measuring", () => summaries.ByMachine(given, TimeUnit.Seconds(), warnings.Add));
        warnings.ForEach(WriteWarning);
        WriteAll(rows, count, row => row);
    }

    private ItemList ReadMachines()
    {
        var reader = new ItemReader(ItemKind.Machine, MachineNameProperty, SpeedProperty, new Notation(Culture), Stop);
        var machines = reader.Add(Machine);
        machines.CheckNamesDiffer(Stop);
        return machines;
    }

    private double[] SpeedsOf(ItemList machines) =>
        Array.ConvertAll(machines.Values, speed => speed.ToScalar<Real>(TimeUnit.Seconds()).ToDouble());

    /// <summary>
    /// The plan with idle machines counted, and with each segment's work worked out where it has none.
    /// </summary>
    private Plan OnGivenMachines(ItemList machines)
    {
        double[] speeds = SpeedsOf(machines);
        var plan = Segments.Plan.Renumbered([], machines.Names().Select(name => (name, (int?)null)));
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
