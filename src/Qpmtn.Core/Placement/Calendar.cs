using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>The gaps in which one machine is up and not yet booked.</summary>
internal sealed class Calendar<T>
    where T : struct, IScalar<T>
{
    // Gaps too short for any job pile up. Only this many are tried after a release, and before the latest booking.
    private const int Sight = 48;

    private static readonly Comparer<Gap> ByEnd = Comparer<Gap>.Create(
        (gap, probe) => gap.End?.CompareTo(probe.Start) ?? 1
    );

    private readonly T _speed;
    private readonly List<Gap> _gaps;
    private T _latest;

    public Calendar(Problem<T> problem, int machine, T busyUntil)
    {
        (Machine, _speed) = (machine, problem.Speed[machine]);
        _gaps =
        [
            .. problem
                .Timeline.UpTimes(machine)
                .Select((up, index) => new Gap(Scalar.Max(up.Start, busyUntil), up.End, index, index))
                .Where(gap => gap.EndsAfter(gap.Start)),
        ];
    }

    public int Machine { get; }

    /// <summary>The first moment from a time on at which the machine is free; null if it never is.</summary>
    public T? FreeFrom(T time) =>
        IndexAfter(time) is var index && index < _gaps.Count ? Scalar.Max(time, _gaps[index].Start) : null;

    /// <summary>Fills <paramref name="parts"/> with the earliest run of a job, if that ends before a time to beat.</summary>
    public bool TryFit(in Demand<T> demand, T margin, Pausing<T> pausing, T? toBeat, List<Piece<T>> parts)
    {
        T shortest = demand.Work / _speed;
        int first = IndexAfter(demand.Release);
        for (int index = first; index < _gaps.Count; index++)
        {
            index = index == first + Sight ? Math.Max(index, IndexAfter(_latest) - Sight) : index;
            if (toBeat is { } time && !time.Exceeds(Scalar.Max(_gaps[index].Start, demand.Release) + shortest))
            {
                return false;
            }

            if (TryRunFrom(ref index, demand, margin, pausing, parts))
            {
                return toBeat?.Exceeds(parts[^1].End) ?? true;
            }
        }

        return false;
    }

    public void Book(Piece<T> piece)
    {
        int index = IndexAfter(piece.Start);
        if (!(piece.Start < piece.End))
        {
            return;
        }

        var gap = _gaps[index];
        _gaps.RemoveAt(index);
        if (gap.EndsAfter(piece.End))
        {
            _gaps.Insert(index, gap with { Start = piece.End, Opens = null });
        }

        if (piece.Start > gap.Start)
        {
            _gaps.Insert(index, gap with { End = piece.Start, Closes = null });
        }

        _latest = Scalar.Max(_latest, piece.End);
    }

    /// <summary>Runs a job from one gap on. It pauses over downtime only, and never for another job.</summary>
    private bool TryRunFrom(ref int index, in Demand<T> demand, T margin, Pausing<T> pausing, List<Piece<T>> parts)
    {
        parts.Clear();
        for (T left = demand.Work; ; index++)
        {
            var gap = _gaps[index];
            T start = Scalar.Max(gap.Start, demand.Release);
            if (gap.End is not { } end || left <= ((end - start) * _speed) + margin)
            {
                T finish = start + (left / _speed);
                parts.Add(new Piece<T>(demand.Job, Machine, start, Scalar.Min(finish, gap.End ?? finish), left));
                return true;
            }

            if (
                pausing.Unit is null
                || index + 1 == _gaps.Count
                || gap.Closes is null
                || _gaps[index + 1].Opens != gap.Closes + 1
            )
            {
                return false;
            }

            if (pausing.Within((end - start) * _speed) is var amount && amount > margin)
            {
                T pause = start + (amount / _speed);
                parts.Add(new Piece<T>(demand.Job, Machine, start, end.Exceeds(pause) ? pause : end, amount));
                left -= amount;
            }
        }
    }

    private int IndexAfter(T time) =>
        _gaps.BinarySearch(new Gap(time, time, null, null), ByEnd) is var index && index >= 0 ? index + 1 : ~index;

    /// <summary>Opens and Closes number the machine's up time, while the gap still reaches its start or its end.</summary>
    private readonly record struct Gap(T Start, T? End, int? Opens, int? Closes)
    {
        public bool EndsAfter(T time) => End is not { } end || end > time;
    }
}
