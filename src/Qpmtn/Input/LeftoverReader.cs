using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Input;

/// <summary>
/// Reads segments that are given as jobs. A job takes its place in the list with its first segment, and gets its
/// work and its offset when all are in.
/// </summary>
internal sealed class LeftoverReader(ItemList jobs, Notation notation)
{
    private static readonly string[] UndoneStatuses = ["Failed", "Skipped"];

    private readonly SavedNumbers _numbers = new(notation.Culture);
    private readonly Dictionary<string, PartialJob> _partialJobs = new(StringComparer.Ordinal);

    private bool _sawDivisible;

    /// <summary>Adds a segment, and gives the position of its job.</summary>
    public int Add(int row, Fields fields, ItemShape shape, SegmentValues values)
    {
        if (fields.Has("Status") && fields.Has("Remaining"))
        {
            throw OffsetErrors.CallsAreNoJobs(row);
        }

        string name = values.Name as string ?? Printable.Plain(values.Name);
        var times = (Release: Cell(fields, shape.Columns.Release), Deadline: Cell(fields, shape.Columns.Deadline));
        if (!_partialJobs.TryGetValue(name, out var job))
        {
            job = new PartialJob(jobs.Count, new Leftover(name), times.Release, times.Deadline);
            jobs.Add(shape.Columns, column => fields[column], () => name, () => 0);
            _partialJobs.Add(name, job);
        }

        CheckSame(name, "ReleaseTime", job.Release, times.Release);
        CheckSame(name, "Deadline", job.Deadline, times.Deadline);

        string Owner(int _) => $"Job {Printable.Quote(name)} (item {row})";
        bool saved = fields.Has("Machine") || fields.Has("Part");
        Quantity Amount(string noun, ErrorId id, object? value, Unit? unit) =>
            Number(value, unit, new Field(noun, id, "Give a number of 0 or more.", Owner), saved);

        var work = Amount("work", ErrorId.InvalidWork, values.Work, shape.Columns.Unit);
        var offset = Amount("offset", ErrorId.InvalidOffset, values.Offset, shape.Offset?.Unit);
        work = InUnitOf(values.Notes.Scale, work);
        _sawDivisible |= values.Notes.IsDivisible;
        jobs.Offsets.LeftoverScale ??= values.Notes.Scale;
        bool isUndone = UndoneStatuses.Contains(fields["Status"] as string, StringComparer.OrdinalIgnoreCase);
        job.Parts.Add(new LeftoverPart(row, offset, Exactly(work, fields["ExactWork"]), isUndone));
        return job.Position;
    }

    public void Finish()
    {
        foreach (var job in _partialJobs.Values)
        {
            var (offset, work) = job.Parts.Join();
            jobs.Values[job.Position] = work;
            jobs.Offsets.Keep(job.Position, offset);
        }

        jobs.Offsets.LeftoversAreWhole =
            _partialJobs.Count > 0 && !_sawDivisible && _partialJobs.Values.All(job => job.Parts.IsWhole);
    }

    private static string Cell(Fields fields, (int Column, Unit? Unit)? time) =>
        time is { } known ? Fields.Text(fields[known.Column]) : "";

    private static void CheckSame(string job, string column, string first, string second)
    {
        if (first != second)
        {
            throw OffsetErrors.PartsDisagree(job, column, first, second);
        }
    }

    /// <summary>Work that is a time stays a plain number, as it is in the old plan's time unit already.</summary>
    private static Quantity InUnitOf(Scale scale, Quantity work) =>
        (work.Dimension, scale.WorkUnit) switch
        {
            (Dimension.Plain, WorkUnit.Bytes) => work.In(Units.Bytes),
            (Dimension.Plain, WorkUnit.Items) => work.In(new Unit(Dimension.Count)),
            _ => work,
        };

    /// <summary>The fraction of an exact plan, unless the work has been changed since.</summary>
    private static Quantity Exactly(Quantity work, object? fraction)
    {
        if (fraction is not string text || QuantityText.Read(text, '.') is not { } exact)
        {
            return work;
        }

        bool agrees = Math.Abs(exact.Value - work.Value) <= Tolerance.Saved * work.Value;
        return agrees ? new Quantity(exact.Exact, work.Dimension) : work;
    }

    /// <summary>A saved plan never groups thousands. A list that was typed may, and is read as any other.</summary>
    private Quantity Number(object? value, Unit? unit, Field field, bool saved)
    {
        if (saved && value is string text && !QuantityColumn.IsBlank(text))
        {
            value = _numbers.Read(text, () => QuantityErrors.AmbiguousNumber(field, 0, text)) ?? value;
        }

        var column = new QuantityColumn(field, notation);
        column.Add(value is Quantity { Value: < 0 } negative ? negative.Value : value, unit);
        return column.Finish()[0];
    }

    private sealed record PartialJob(int Position, Leftover Parts, string Release, string Deadline);
}

/// <summary>What a segment says of its job, from its own columns or from those that the user chose.</summary>
internal readonly record struct SegmentValues(object? Name, object? Offset, object? Work, Notes Notes);
