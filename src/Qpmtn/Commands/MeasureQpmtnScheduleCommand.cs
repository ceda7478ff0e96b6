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
    [ValidateNotNullOrEmpty]
    public object? SlotsProperty { get; set; }

    [Parameter]
    public CultureInfo? Culture { get; set; }

    [Parameter]
    public TimeUnit TimeUnit { get; set; }

    private protected override void End()
    {
        if (Machine is null && SlotsProperty is not null)
        {
            throw Errors.Incompatible("-SlotsProperty", "segments alone", "Give the machines with -Machine.");
        }

        var machines = Machine is null ? null : ReadMachines();
        var plan = machines is null ? OnOwnHosts() : OnGivenMachines(machines);

        // -TimeUnit is that of the speeds, and may be meant for the next plan. Results have their own.
        var run = Await("Reading the results", () => Segments.Plan.Run(culture: Culture));
        var summaries = new Summaries(plan, run, SlotCounts(plan, machines), ScaleOf(run), Stop);
        switch (By)
        {
            case null:
                WarnOfUnstartedJobs();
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

    private void WarnOfUnstartedJobs()
    {
        var plan = Segments.Plan;
        if (plan.JobCountOfRun is { } given && given > plan.Jobs.Names.Count)
        {
            WriteWarning(
                $"The run had {Figures.Count(given, "job")} to do. "
                    + $"JobCount counts only the {Figures.Count(plan.Jobs.Names.Count)} among these results."
            );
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
        var options = new ItemOptions { Slots = SlotsProperty };
        var notation = new Notation(Culture);
        var reader = new ItemReader(ItemKind.Machine, MachineNameProperty, SpeedProperty, options, notation, Stop);
        reader.Add(Machine);
        var machines = reader.Finish();
        machines.CheckNamesDiffer(Stop);
        return machines;
    }

    /// <summary>Each host's slots: as given, or as many as its segments show. Null without slots.</summary>
    private int[]? SlotCounts(Plan byHost, ItemList? machines)
    {
        var used = Segments.Plan.Machines;
        int[] counts = [.. byHost.Machines.Names.Select(used.SlotCountOf)];
        if (machines?.SlotCounts is null)
        {
            return used.HasSlots ? counts : null;
        }

        var given = MachineSlots.Read(machines, new Notation(Culture));
        for (int host = 0; host < counts.Length; host++)
        {
            if (counts[host] > given.CountOf(host))
            {
                throw PlanErrors.TooFewSlots(machines.Owner(host), given.CountOf(host), counts[host]);
            }

            counts[host] = given.CountOf(host);
        }

        return counts;
    }

    private Plan OnOwnHosts() => Segments.Plan.Machines.HasSlots ? Segments.Plan.Renumbered([], []) : Segments.Plan;

    private double[] SpeedsOf(ItemList machines) =>
        Array.ConvertAll(machines.Values, speed => speed.ToScalar<Real>(TimeUnit.Seconds()).ToDouble());

    /// <summary>
    /// The plan with idle machines counted, and with each segment's work worked out where it has none.
    /// </summary>
    private Plan OnGivenMachines(ItemList machines)
    {
        double[] speeds = SpeedsOf(machines);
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
