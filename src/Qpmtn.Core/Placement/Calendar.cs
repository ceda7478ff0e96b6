using System.Diagnostics;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>The gaps in which one machine is up and not yet booked.</summary>
internal sealed class Calendar<T>
    where T : struct, IScalar<T>
{
    // Gaps too short for any job pile up. Only this many are tried after a release, and before the latest booking.
    private const int MaxGapsTried = 48;

    private static readonly Comparer<Gap> ByEnd = Comparer<Gap>.Create(
        (gap, probe) => gap.End?.CompareTo(probe.Start) ?? 1
    );

    private readonly T _speed;
    private readonly T _setup;
    private readonly List<Gap> _gaps;
    private T _latest;

    public Calendar(Problem<T> problem, int machine, T busyUntil, T setup = default)
    {
        Machine = machine;
        _speed = problem.Speed[machine];
        _setup = setup;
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
    public T? FreeFrom(T time)
    {
        int index = IndexAfter(time);
        if (index == _gaps.Count)
        {
            return null;
        }

        return Scalar.Max(time, _gaps[index].Start);
    }

    /// <summary>Fills the parts with the earliest run of a job, if that ends before a time to beat.</summary>
    public bool TryFit(in Demand<T> demand, T margin, Pausing<T> pausing, T? toBeat, List<Piece<T>> parts)
    {
        T shortest = _setup + (demand.Work / _speed);
        int first = IndexAfter(demand.Release);
        for (int index = first; index < _gaps.Count; index++)
        {
            if (index == first + MaxGapsTried)
            {
                index = Math.Max(index, IndexAfter(_latest) - MaxGapsTried);
            }

            if (toBeat is { } time && !time.Exceeds(StartIn(_gaps[index], demand) + shortest))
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
        if (piece.End <= piece.Start)
        {
            return;
        }

        int index = IndexAfter(piece.Start);
        var gap = _gaps[index];
        Debug.Assert(gap.Start <= piece.Start && piece.End <= (gap.End ?? piece.End), "The piece lies in one gap.");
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

    private static T StartIn(in Gap gap, in Demand<T> demand) => Scalar.Max(gap.Start, demand.Release);

    /// <summary>Runs a job from one gap on. It pauses over downtime only, and never for another job.</summary>
    private bool TryRunFrom(ref int index, in Demand<T> demand, T margin, Pausing<T> pausing, List<Piece<T>> parts)
    {
        parts.Clear();
        for (T left = demand.Work; ; index++)
        {
            var gap = _gaps[index];
            T start = StartIn(gap, demand);
            T ready = start + _setup;
            if (gap.End is not { } end || (ready <= end && left <= ((end - ready) * _speed) + margin))
            {
                T finish = ready + (left / _speed);
                parts.Add(new Piece<T>(demand.Job, Machine, start, Scalar.Min(finish, gap.End ?? finish), left));
                return true;
            }

            if (pausing.Unit is null || !OnlyDowntimeFollows(index))
            {
                return false;
            }

            T amount = pausing.Within((end - ready) * _speed);
            if (amount > margin)
            {
                T pause = ready + (amount / _speed);
                parts.Add(new Piece<T>(demand.Job, Machine, start, end.Exceeds(pause) ? pause : end, amount));
                left -= amount;
            }
        }
    }

    /// <summary>Whether there is a next gap, with nothing booked between this one and it.</summary>
    private bool OnlyDowntimeFollows(int index) =>
        index + 1 < _gaps.Count && _gaps[index].Closes is { } interval && _gaps[index + 1].Opens == interval + 1;

    /// <summary>The first gap that ends after a time.</summary>
    private int IndexAfter(T time)
    {
        int index = _gaps.BinarySearch(new Gap(time, time, null, null), ByEnd);
        return index >= 0 ? index + 1 : ~index;
    }

    /// <summary>Opens and Closes number the machine's period of up time, while the gap reaches that end.</summary>
    private readonly record struct Gap(T Start, T? End, int? Opens, int? Closes)
    {
        public bool EndsAfter(T time) => End is not { } end || end > time;
    }
}
