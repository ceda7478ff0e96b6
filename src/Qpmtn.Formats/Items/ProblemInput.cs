using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Items;

/// <summary>All that a user gave, checked as a whole and made into a problem for the core.</summary>
internal sealed class ProblemInput
{
    private readonly IReadOnlyList<DowntimeRecord> _downtime;
    private readonly Notation _notation;
    private readonly (Dimension Dimension, string Owner)? _measure;

    public static ProblemInput Read(
        ItemList jobs,
        ItemList machines,
        IReadOnlyList<DowntimeRecord> downtime,
        TimeFrame frame,
        Notation notation,
        CancellationToken stop
    ) => new(jobs, machines, downtime, frame, notation, stop);

    private ProblemInput(
        ItemList jobs,
        ItemList machines,
        IReadOnlyList<DowntimeRecord> downtime,
        TimeFrame frame,
        Notation notation,
        CancellationToken stop
    )
    {
        (Jobs, Machines, _downtime, Frame, _notation) = (jobs, machines, downtime, frame, notation);
        jobs.CheckNamesDiffer(stop);
        machines.CheckNamesDiffer(stop);
        _measure = Agreed(jobs.Measure(), machines.Measure());
        MachineNames = machines.Values.Any(speed => speed.Value > 0)
            ? machines.Names()
            : throw ItemErrors.NoMachines(machines.Count);
    }

    public ItemList Jobs { get; }

    public ItemList Machines { get; }

    public string[] MachineNames { get; }

    public TimeFrame Frame { get; }

    /// <summary>A kind of time window that was given, if any was.</summary>
    public string? Windows =>
        _downtime.Count > 0 ? "-Downtime"
        : !Jobs.Releases.IsEmpty ? "jobs that have a ReleaseTime"
        : !Jobs.Deadlines.IsEmpty ? "jobs that have a Deadline"
        : null;

    public string Describe() =>
        $"Read {Figures.Count(Jobs.Count, "job")}, {Figures.Count(Machines.Count, "machine")} and {Figures.Count(_downtime.Count, "downtime window")}; work is in {Units.Describe((_measure?.Dimension ?? Dimension.Plain).Matter())}."
        + (Frame.Clock is { } clock ? $" The plan starts at {Clock.Stamp(clock.At(0))}." : "");

    public RecurringProblem<T> ToProblem<T>()
        where T : struct, IScalar<T>
    {
        var downtime = _downtime.Count == 0 ? null : Downtime.Read<T>(_downtime, MachineNames, Frame, _notation);
        var problem = new Problem<T>(
            Scalars<T>(Jobs.Values),
            Scalars<T>(Machines.Values),
            Jobs.Releases.IsEmpty
                ? null
                :
                [
                    .. Jobs
                        .Releases.ToTimes<T>(Jobs.Count, Frame)
                        .Select(time => Scalar.Max(time.GetValueOrDefault(), default)),
                ],
            Jobs.Deadlines.IsEmpty ? null : Jobs.Deadlines.ToTimes<T>(Jobs.Count, Frame),
            downtime?.Once
        );
        return new RecurringProblem<T>(
            problem,
            downtime is { Recurs: true } ? downtime.RecurringUntil : null,
            7 * 86_400 / Frame.UnitSeconds
        );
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
        _ = Agreed(unit.Dimension == Dimension.Plain ? null : (unit.Dimension, field.Owner(0)), _measure);
        return unit.Value > 0 && Jobs.Values.All(work => work.Value / unit.Value < 1e300)
            ? unit.ToScalar<T>(Frame.UnitSeconds)
            : throw Errors.BadValue(field, 0, value, "is too small");
    }

    private static (Dimension, string)? Agreed(
        (Dimension Dimension, string Owner)? first,
        (Dimension Dimension, string Owner)? second
    ) =>
        first is { } a && second is { } b && a.Dimension.Matter() != b.Dimension.Matter()
            ? throw QuantityErrors.UnitMismatch(a.Owner, a.Dimension, b.Owner, b.Dimension)
            : first ?? second;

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
