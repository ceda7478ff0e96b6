using System.Diagnostics;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Running;

namespace Qpmtn.Core.Adapting;

/// <summary>
/// A job during a run. Invariant: its completed, running, stuck and pending ranges tile it exactly.
/// It may be changed only inside <see cref="Backlog.Update"/>, which keeps it sorted.
/// </summary>
internal sealed class JobState
{
    /// <summary>Lets 0.3 hold three units of 0.1, which in doubles it does not quite.</summary>
    private const double RoundingSlack = 1e-9;

    private readonly JobLoad _load;
    private readonly Workload _workload;
    private readonly List<PendingRange> _pending = [];
    private int _parts;

    public JobState(int index, JobLoad load, Workload workload)
    {
        (Index, _load, _workload) = (index, load, workload);
        _parts = _load.Parts;
        double reached = 0;
        foreach (var done in _load.IsFinished ? [] : _load.Completed.Append(new WorkRange(Work, Work)))
        {
            if (reached < done.Start || (Work == 0 && _pending.Count == 0))
            {
                Return(new PendingRange(reached, done.Start));
            }

            reached = done.End;
        }

        IsOver = _pending.Count == 0;
    }

    public int Index { get; }

    public double Work => _load.Work;

    public double Release => _load.Release;

    public double Deadline => _load.Deadline ?? double.PositiveInfinity;

    public int[]? Allowed => _load.Allowed;

    /// <summary>By offset.</summary>
    public IReadOnlyList<PendingRange> Pending => _pending;

    /// <summary>The work of its pending ranges.</summary>
    public double Left { get; private set; }

    /// <summary>How long a unit of its work takes, as a multiple of the usual.</summary>
    public double Weight { get; set; } = 1;

    /// <summary>The successful calls that its weight rests on.</summary>
    public int Samples { get; set; }

    /// <summary>What is left of it, in usual units of work.</summary>
    public double Level => Left * Weight;

    /// <summary>Its calls that are running or stuck.</summary>
    public int Active { get; private set; }

    /// <summary>Whether it is finished or given up.</summary>
    public bool IsOver { get; set; }

    /// <summary>The range that may start now, if there is one.</summary>
    public PendingRange? Next { get; private set; }

    /// <summary>When time alone will change what may start, and where.</summary>
    public double WakeAt { get; private set; } = double.PositiveInfinity;

    /// <summary>Null before its release, and once it is over.</summary>
    public JobGroup? Group { get; set; }

    /// <summary>The hosts that it has failed on: how often, and when it may run there again.</summary>
    public Dictionary<Host, (int Count, double Until)>? Exclusions { get; set; }

    /// <summary>How many of the first pending ranges can start without waiting for one of its calls.</summary>
    public int StartableCount => _workload.Unordered ? _pending.Count : Math.Min(_pending.Count, Active > 0 ? 0 : 1);

    /// <summary>A bound for a search, which sorts before every job of that level.</summary>
    public static JobState AtLevel(double level) => new(-1, new JobLoad(level), new Workload([], []));

    public Throughput ThroughputOn(MachineState machine) =>
        machine.Throughput with
        {
            Speed = machine.Throughput.Speed / Weight,
        };

    public (int Count, double Until) ExclusionOf(Host host) =>
        Exclusions is not null && Exclusions.TryGetValue(host, out var exclusion) ? exclusion : default;

    public void Refresh(double now)
    {
        Next = null;
        for (int index = 0; index < StartableCount && Release <= now && Next is null; index++)
        {
            Next = _pending[index].NotBefore <= now ? _pending[index] : null;
        }

        WakeAt = Release > now ? Release : double.PositiveInfinity;
        if (Exclusions is not null || _workload.RetryDelay > 0)
        {
            var times = _pending
                .Select(range => range.NotBefore)
                .Concat(Exclusions?.Values.Select(on => on.Until) ?? []);
            WakeAt = times.Where(time => time > now).Append(WakeAt).Min();
        }
    }

    /// <summary>The largest slice of a range that is no more than some work, or else the smallest.</summary>
    public double Cut(PendingRange range, double work)
    {
        if (_workload.WholeJobs || work >= range.Work)
        {
            return range.Work;
        }

        // Every multiple of this step up to the job's work is a double, so sums of slices are never rounded.
        double step = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(Work) + 1) - Work;
        double end = range.Start + work;
        if (_load.Unit > step)
        {
            double unitsDone = Math.Floor((range.Start + step) / _load.Unit);
            double units = Math.Floor((end / _load.Unit) + RoundingSlack);
            end = Math.Max(units, unitsDone + 1) * _load.Unit;
        }

        end = Math.Max(Math.Round(end / step), Math.Floor(range.Start / step) + 1) * step;
        bool leavesOnlyRounding = range.End - end <= Math.Min(2 * step, _load.Unit / 2);
        return leavesOnlyRounding ? range.Work : end - range.Start;
    }

    /// <summary>Hands out the first part of its next range, which takes the range's failures with it.</summary>
    public RunningCall Start(MachineState machine, double work, double now)
    {
        var range = Next!;
        Debug.Assert(work <= range.Work && (work > 0 || Work == 0), "A slice is a part of its range.");
        var taken = range with { End = work < range.Work ? range.Start + work : range.End };
        _pending.RemoveAt(PositionOf(range));
        Left = _pending.Count == 0 ? 0 : Left - range.Work;
        if (taken.End < range.End)
        {
            Return(new PendingRange(taken.End, range.End) { Attempts = range.Attempts });
        }

        Active++;
        int part = _workload.Unordered ? ++_parts : _parts + 1;
        var slice = new Slice(Index, machine.Index, taken.Start, work, part, Work - taken.End);
        return new RunningCall(slice, this, taken, now);
    }

    public void Complete(Slice slice)
    {
        Active--;
        _parts = Math.Max(_parts, slice.Part);
        IsOver |= Active == 0 && _pending.Count == 0;
    }

    /// <summary>Takes back the range of a call that failed, and is no longer at work.</summary>
    public void Requeue(PendingRange range)
    {
        Active--;

        // A failed range stays apart where its attempts are capped, or where later ranges need not wait for it.
        bool staysApart = _workload.MaxAttempts is not null || _workload.Unordered;
        int position = PositionOf(range);
        var next = position < _pending.Count ? _pending[position] : null;
        if (!staysApart && next is { Failures: null } && next.Start == range.End)
        {
            range = range with { End = next.End };
            Left -= next.Work;
            _pending.RemoveAt(position);
        }

        Return(range);
    }

    private void Return(PendingRange range)
    {
        _pending.Insert(PositionOf(range), range);
        Left += range.Work;
    }

    private int PositionOf(PendingRange range) =>
        _pending.Count == 0 || _pending[0].Start >= range.Start
            ? 0
            : Search.First(_pending.Count, index => _pending[index].Start >= range.Start);
}
