using System.Globalization;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;
using Qpmtn.Input;
using Qpmtn.Running;

namespace Qpmtn.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "QpmtnSchedule", SupportsShouldProcess = true)]
[OutputType(Records.SegmentResult, JobStatus.TypeName)]
public sealed class InvokeQpmtnScheduleCommand() : SegmentCmdlet(withClock: true), IRunParameters
{
    private readonly List<GivenSegment> _segments = [];
    private readonly List<(int Part, DateTime? StartUtc)> _details = [];

    [Parameter(Mandatory = true, Position = 0)]
    public ScriptBlock ScriptBlock { get; set; } = null!;

    [Parameter]
    [Alias("Args")]
    [AllowNull]
    [AllowEmptyCollection]
    public object?[]? ArgumentList { get; set; }

    [Parameter]
    [ValidateRange(0, int.MaxValue)]
    public int RetryCount { get; set; }

    [Parameter]
    [ValidateNotNull]
    public object? RetryDelay { get; set; }

    [Parameter]
    [ValidateNotNull]
    public object? Timeout { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Journal { get; set; }

    [Parameter]
    public ScriptBlock? BeginMachine { get; set; }

    [Parameter]
    public ScriptBlock? EndMachine { get; set; }

    [Parameter]
    public object? Downtime { get; set; }

    [Parameter]
    public CultureInfo? Culture { get; set; }

    [Parameter]
    public TimeUnit? TimeUnit { get; set; }

    [Parameter]
    [ValidateNotNull]
    public object? Until { get; set; }

    [Parameter]
    public SwitchParameter Summary { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public object? VersionProperty { get; set; }

    private Plan Plan => Segments.Plan;

    private Scale Scale => _segments.Count == 0 ? Scale.None : _segments[0].Notes.Scale;

    private int? UnitSeconds => TimeUnit?.Seconds() ?? Scale.UnitSeconds;

    private protected override void Add(object? item)
    {
        var (row, startsAt) = Segments.Add(item);
        int? part = (Wrapping.Unwrap(item) as Segment)?.Part ?? row?.Read.OptionalCount("Part");

        // A result that is run again loses the columns of its earlier run.
        string[] stale = row is { IsResult: true }
            ? [.. Outcome.Columns, ResultCells.RunNumberColumn]
            : Outcome.Columns;
        _segments.Add(new GivenSegment(row?.ToObject(stale) ?? item!, Notes.Of(item)));
        _details.Add((part ?? 0, startsAt?.UtcDateTime));
    }

    private protected override void End()
    {
        Limits.Runspaces.Check(Plan.Machines.Names.Count);
        if (Plan.LargeOffsetWarning() is { } warning)
        {
            WriteWarning(warning);
        }

        using var context = RunContext.Open(this, RunOutput);
        var clock = context.Clock;
        var order = OrderOn(clock);

        var ownClock = Plan.Clock(UnitSeconds);
        var planClock = ownClock ?? ClockFrom(context.Journal.History.OriginUtc ?? clock.StartUtc);
        var outages = ReadOutages(planClock, clock);
        StaleDowntime.Warn(Downtime, planClock, isDated: ownClock is not null, Culture, context);
        if (ownClock is null)
        {
            WarnOfWaits(order, outages, planClock.UnitSeconds, clock.TimeOf(planClock.StartUtc));
        }

        var jobs = new PlanJobs(Plan, _segments, VersionProperty);
        new PlanRunner(context, Plan, _segments, jobs).Run(order, outages);
    }

    /// <summary>A plan without clock times counts from when its first run began.</summary>
    private Clock ClockFrom(DateTime originUtc) => new(originUtc, UnitSeconds ?? 1, TimeZoneInfo.Local);

    private StepOrder OrderOn(RunClock clock)
    {
        Step ToStep(Core.Checking.Entry entry, (int Part, DateTime? StartUtc) detail) =>
            new(entry.Job, entry.Machine, entry.Start, detail.Part, clock.TimeOf(detail.StartUtc ?? clock.StartUtc));

        try
        {
            Step[] steps = [.. Plan.Entries.Zip(_details, ToStep)];
            return Await("Checking the order", () => StepOrder.Of(steps, Plan.Machines.Names.Count));
        }
        catch (DeadlockException deadlock)
        {
            throw RunErrors.Deadlock(deadlock.Steps.Select(step => Plan.Jobs.Names[Plan.Entries[step].Job]).Distinct());
        }
    }

    private Outages ReadOutages(Clock planClock, RunClock clock)
    {
        var records = DowntimeReader.Read(Downtime);
        var machines = Plan.Machines.Names;

        // The plan rightly lacks a machine that is down throughout, but a misspelt name must not pass in silence.
        string[] unknown = [.. records.SelectMany(record => record.Machines).Except(machines, StringComparer.Ordinal)];
        if (unknown.Length > 0 && machines.Count > 0)
        {
            WriteWarning(
                $"-Downtime names {Printable.Some(unknown)}, but the plan has only {Printable.Some(machines)}. "
                    + "If one of those is meant, write its name in the same letter case."
            );
        }

        var frame = new TimeFrame(planClock.UnitSeconds, planClock);
        var windows = Formats.Time.Downtime.Read<Real>(
            records,
            [.. machines, .. unknown],
            frame,
            new Notation(Culture)
        );
        var outages = new Outages(windows.Once, windows.Recurs ? windows.RecurringUntil : null);
        return outages.Converted(planClock.UnitSeconds, clock.TimeOf(planClock.StartUtc));
    }

    private void WarnOfWaits(StepOrder order, Outages outages, int unitSeconds, double origin)
    {
        double UpFrom(int machine, double time) =>
            (outages.UpFrom(machine, origin + (time * unitSeconds)) - origin) / unitSeconds;

        var ends = Plan.Entries.ConvertAll(entry => entry.End);
        if (PlannedWaits.First(order, ends, outages.IsEmpty ? (_, time) => time : UpFrom) is not { } step)
        {
            return;
        }

        var waiting = Plan.Entries[step];
        WriteWarning(
            $"The plan has the job {Printable.Quote(Plan.Jobs.Names[waiting.Job])} wait until "
                + $"{Scale.Time(waiting.Start)}, but it has no clock times, so its waits are not kept and every "
                + "segment starts as soon as it can. To keep them, make the plan with -StartTime."
        );
    }
}
