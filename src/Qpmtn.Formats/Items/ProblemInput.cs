using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Items;

/// <summary>All that a user gave, checked as a whole and made into a problem for the core.</summary>
internal sealed class ProblemInput
{
    private const int SecondsInWeek = 7 * 86_400;

    /// <summary>More units than this in one job would take the solver past the range of a double.</summary>
    private const double MaxUnitsInJob = 1e300;

    private readonly MachineSlots _slots;
    private readonly IReadOnlyList<DowntimeRecord> _downtime;
    private readonly Notation _notation;
    private readonly Measure? _measure;

    private ProblemInput(
        ItemList jobs,
        ItemList machines,
        MachineSlots slots,
        IReadOnlyList<DowntimeRecord> downtime,
        TimeFrame frame,
        Notation notation,
        Measure? measure
    )
    {
        Jobs = jobs;
        Machines = machines;
        Frame = frame;
        _slots = slots;
        _downtime = downtime;
        _notation = notation;
        _measure = measure;
    }

    public ItemList Jobs { get; }

    /// <summary>The machines as the user gave them. The core has one machine for each of their slots.</summary>
    public ItemList Machines { get; }

    /// <summary>The host's name for each of the core's machines.</summary>
    public string[] MachineNames => field ??= _slots.Expand(Machines.Names());

    /// <summary>Whether -SlotsProperty was given.</summary>
    public bool HasSlots => _slots.AreGiven;

    /// <summary>Null when every job may run on every machine.</summary>
    public AllowedMachines? Allowed { get; private init; }

    /// <summary>Whether some job may not use some machine that has speed.</summary>
    public bool IsRestricted => Allowed?.Excludes([.. WorkingMachines]) ?? false;

    public TimeFrame Frame { get; }

    /// <summary>What work is counted in, as the jobs or else the speeds give it.</summary>
    public Dimension WorkDimension => _measure?.Dimension.Matter() ?? Dimension.Plain;

    /// <summary>Where each job's work begins; null if all begin at 0. The core counts from 0.</summary>
    public double[]? FirstOffsets { get; private init; }

    /// <summary>Whether work is in things that cannot be cut, so that whole jobs need whole ranges.</summary>
    public bool HasWholeRanges =>
        WorkDimension switch
        {
            Dimension.Bytes or Dimension.Count => true,
            Dimension.Plain => Jobs.Offsets.LeftoversAreWhole,
            _ => false,
        };

    /// <summary>Whether an option says that times are real ones, as -TimeUnit does.</summary>
    public bool TimesAreReal { get; set; }

    /// <summary>The units in which to show the plan's numbers.</summary>
    public Scale Scale => new(WorkUnit, HasRealTimes ? Frame.UnitSeconds : null);

    /// <summary>A kind of time window that was given, if any was.</summary>
    public string? Windows =>
        this switch
        {
            { _downtime.Count: > 0 } => "-Downtime",
            { Jobs.Releases.IsEmpty: false } => "jobs that have a ReleaseTime",
            { Jobs.Deadlines.IsEmpty: false } => "jobs that have a Deadline",
            _ => null,
        };

    private IEnumerable<int> WorkingMachines =>
        Enumerable.Range(0, _slots.Count).Where(machine => Machines.Values[HostOf(machine)].Value > 0);

    private WorkUnit WorkUnit =>
        WorkDimension switch
        {
            Dimension.Bytes => WorkUnit.Bytes,
            Dimension.Count => WorkUnit.Items,
            Dimension.Seconds => WorkUnit.Time,
            _ when Jobs.Offsets.LeftoverScale == new Scale(WorkUnit.Time, Frame.UnitSeconds) => WorkUnit.Time,
            _ => WorkUnit.Plain,
        };

    private bool HasRealTimes =>
        TimesAreReal
        || WorkUnit != WorkUnit.Plain
        || Frame.Clock is not null
        || Jobs.HasDurations
        || _downtime.Any(window => UnitDetection.IsDuration(window.Start) || UnitDetection.IsDuration(window.End));

    public static ProblemInput Read(
        ItemList jobs,
        ItemList machines,
        IReadOnlyList<DowntimeRecord> downtime,
        TimeFrame frame,
        Notation notation,
        CancellationToken stop
    )
    {
        jobs.CheckNamesDiffer(stop);
        machines.CheckNamesDiffer(stop);
        var measure = Measure.Agreed(jobs.Measure(), machines.Measure());
        if (!machines.Values.Any(speed => speed.Value > 0))
        {
            throw ItemErrors.NoMachines(machines.Count);
        }

        var offsets = jobs.Offsets.Finish().ToList();
        foreach (var (job, offset) in offsets.Where(entry => entry.Offset.Dimension != Dimension.Plain))
        {
            if (offset.Dimension != measure?.Dimension.Matter())
            {
                string owner = $"The offset of {Printable.Lower(jobs.Owner(job))}";
                measure = Measure.Agreed(measure, new Measure(offset.Dimension, owner));
            }
        }

        var slots = MachineSlots.Read(machines, notation);
        return new ProblemInput(jobs, machines, slots, downtime, frame, notation, measure)
        {
            Allowed = AllowedSets.Resolve(jobs, machines, slots, stop),
            FirstOffsets = ByJob(offsets, jobs, frame),
        };
    }

    /// <summary>The position in <see cref="Machines"/> of the host of one of the core's machines.</summary>
    public int HostOf(int machine) => _slots.HostOf(machine);

    /// <summary>The slot of one of the core's machines, from 1; null without -SlotsProperty.</summary>
    public int? SlotOf(int machine) => _slots.SlotOf(machine);

    public double FirstOffset(int job) => FirstOffsets?[job] ?? 0;

    /// <summary>Each machine's setup time in time units; null if none takes any.</summary>
    public T[]? ToSetupTimes<T>(IReadOnlyList<SetupRecord> records)
        where T : struct, IScalar<T>
    {
        var times = SetupTimes.ByMachine<T>(records, MachineNames, Frame.UnitSeconds, _notation);
        TimesAreReal |= records.Any(record => UnitDetection.IsDuration(record.Value));
        return times;
    }

    public string Describe()
    {
        string jobs = Figures.Count(Jobs.Count, "job");
        string machines = Figures.Count(Machines.Count, "machine");
        if (HasSlots)
        {
            machines += $" with {Figures.Count(_slots.Count, "slot")}";
        }

        string windows = Figures.Count(_downtime.Count, "downtime window");
        string summary = $"Read {jobs}, {machines} and {windows}; work is in {Units.Describe(WorkDimension)}.";
        if (Frame.Clock is not { } clock)
        {
            return summary;
        }

        return $"{summary} The plan starts at {Clock.Stamp(clock.At(0))}.";
    }

    public RecurringProblem<T> ToProblem<T>()
        where T : struct, IScalar<T>
    {
        var downtime = _downtime.Count == 0 ? null : Downtime.Read<T>(_downtime, MachineNames, Frame, _notation);
        var problem = new Problem<T>(
            Scalars<T>(Jobs.Values),
            _slots.Expand(Scalars<T>(Machines.Values)),
            ReleaseTimes<T>(),
            Deadlines<T>(),
            downtime?.Once
        )
        {
            Allowed = Allowed,
        };
        int week = SecondsInWeek / Frame.UnitSeconds;
        if (downtime is { Recurs: true })
        {
            return new RecurringProblem<T>(problem, downtime.RecurringUntil, week);
        }

        return new RecurringProblem<T>(problem, null, week);
    }

    public T ToGranularity<T>(object? value)
        where T : struct, IScalar<T>
    {
        var field = new Field(
            "value",
            ErrorId.InvalidGranularity,
            "Give an amount of work above 0, such as 1 or '4MB'.",
            _ => "The parameter -Granularity"
        );
        var column = new QuantityColumn(field, _notation);
        column.Add(value);
        var unit = column.Finish()[0];
        if (unit.Dimension != Dimension.Plain)
        {
            Measure.Agreed(new Measure(unit.Dimension, field.Owner(0)), _measure);
        }

        bool largeEnough = unit.Value > 0 && Jobs.Values.All(work => work.Value / unit.Value < MaxUnitsInJob);
        if (!largeEnough)
        {
            throw Errors.BadValue(field, 0, value, "is too small");
        }

        return unit.ToScalar<T>(Frame.UnitSeconds);
    }

    private static double[]? ByJob(List<(int Job, Quantity Offset)> offsets, ItemList jobs, TimeFrame frame)
    {
        double[]? byJob = null;
        foreach (var (job, offset) in offsets.Where(entry => entry.Offset.Value > 0))
        {
            // A difference, since the sum itself would be rounded.
            if (!jobs.Offsets.IsKept(job) && offset.Value > WholeAmounts.Largest - jobs.Values[job].Value)
            {
                throw OffsetErrors.TooLarge(jobs.Owner(job), offset.Value);
            }

            byJob ??= new double[jobs.Count];
            byJob[job] = offset.ToScalar<Real>(frame.UnitSeconds).ToDouble();
        }

        return byJob;
    }

    /// <summary>A job that has none, or one before the plan's start, may start at 0.</summary>
    private T[]? ReleaseTimes<T>()
        where T : struct, IScalar<T>
    {
        if (Jobs.Releases.IsEmpty)
        {
            return null;
        }

        var times = Jobs.Releases.ToTimes<T>(Jobs.Count, Frame);
        return Array.ConvertAll(times, time => Scalar.Max(time.GetValueOrDefault(), default));
    }

    private T?[]? Deadlines<T>()
        where T : struct, IScalar<T>
    {
        if (Jobs.Deadlines.IsEmpty)
        {
            return null;
        }

        return Jobs.Deadlines.ToTimes<T>(Jobs.Count, Frame);
    }

    private T[] Scalars<T>(Quantity[] values)
        where T : struct, IScalar<T>
    {
        var scalars = new T[values.Length];
        for (int index = 0; index < scalars.Length; index++)
        {
            scalars[index] = values[index].ToScalar<T>(Frame.UnitSeconds);
        }

        return scalars;
    }
}
