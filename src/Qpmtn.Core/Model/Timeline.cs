using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Model;

/// <summary>Which machines are up at each moment. The last stretch never ends.</summary>
internal sealed class Timeline<T>
    where T : struct, IScalar<T>
{
    private readonly List<T> _edges = [];
    private readonly List<int[]> _up = [];

    /// <summary>The time at which the timeline begins, and those at which the machines that are up change.</summary>
    public IReadOnlyList<T> Edges => _edges;

    public static Timeline<T> Of(int[] fastest, int machineCount, IReadOnlyList<Window<T>> downtime)
    {
        // The position past the last machine stands for all of them.
        int everyMachine = machineCount;
        var events = Events(downtime, everyMachine);
        var timeline = new Timeline<T>();
        int[] openWindows = new int[machineCount + 1];
        T now = Scalar<T>.Zero;
        foreach (var (time, machine, change) in events)
        {
            if (time > now)
            {
                timeline.Add(now, Up());
                now = time;
            }

            openWindows[machine] += change;
        }

        timeline.Add(now, Up());
        return timeline;

        int[] Up()
        {
            if (openWindows[everyMachine] > 0)
            {
                return [];
            }

            return Array.FindAll(fastest, machine => openWindows[machine] == 0);
        }
    }

    /// <summary>The machines that are up at a moment, fastest first.</summary>
    public int[] UpAt(T time) => _up[IndexAt(time)];

    /// <summary>When the stretch that begins at an edge ends; null for the last.</summary>
    public T? EndOf(int edge) => edge + 1 < _edges.Count ? _edges[edge + 1] : null;

    /// <summary>The first of the stretches that make up [from, to).</summary>
    public Stretch<T> FirstBetween(T from, T to)
    {
        int index = IndexAt(from);
        return new Stretch<T>(from, Scalar.Min(EndOf(index) ?? to, to), _up[index]);
    }

    /// <summary>The stretches that make up [from, to).</summary>
    public IEnumerable<Stretch<T>> Between(T from, T to)
    {
        for (int index = IndexAt(from); from < to; index++)
        {
            T end = Scalar.Min(EndOf(index) ?? to, to);
            yield return new Stretch<T>(from, end, _up[index]);
            from = end;
        }
    }

    /// <summary>
    /// The longest intervals in which one machine is up. The last has no end, unless the machine goes down permanently.
    /// </summary>
    public IEnumerable<(T Start, T? End)> UpTimes(int machine)
    {
        T? since = null;
        for (int index = 0; index < _edges.Count; index++)
        {
            if (Array.IndexOf(_up[index], machine) >= 0)
            {
                since ??= _edges[index];
            }
            else if (since is { } start)
            {
                yield return (start, _edges[index]);
                since = null;
            }
        }

        if (since is { } last)
        {
            yield return (last, null);
        }
    }

    /// <summary>The time before the horizon, run backwards: t becomes -t, which costs no rounding.</summary>
    public Timeline<T> Mirror(T horizon)
    {
        var mirror = new Timeline<T>();
        foreach (var stretch in Between(Scalar<T>.Zero, horizon).Reverse())
        {
            mirror.Add(-stretch.End, stretch.Up);
        }

        mirror.Add(Scalar<T>.Zero, []);
        return mirror;
    }

    /// <summary>The moments at which a window opens (+1) or closes (-1), in order.</summary>
    private static List<(T Time, int Machine, int Change)> Events(IReadOnlyList<Window<T>> downtime, int everyMachine)
    {
        List<(T Time, int Machine, int Change)> events = [];
        foreach (var (machine, start, end) in downtime)
        {
            events.Add((Scalar.Max(start, Scalar<T>.Zero), machine ?? everyMachine, 1));
            if (end is { } time)
            {
                events.Add((Scalar.Max(time, Scalar<T>.Zero), machine ?? everyMachine, -1));
            }
        }

        events.Sort((a, b) => a.Time.CompareTo(b.Time));
        return events;
    }

    private void Add(T edge, int[] up)
    {
        if (_up.Count == 0 || !up.SequenceEqual(_up[^1]))
        {
            _edges.Add(edge);
            _up.Add(up);
        }
    }

    private int IndexAt(T time)
    {
        int index = _edges.BinarySearch(time);
        if (index >= 0)
        {
            return index;
        }

        return Math.Max(~index - 1, 0);
    }
}

/// <summary>An interval [Start, End) in which the same machines, fastest first, are up.</summary>
internal readonly record struct Stretch<T>(T Start, T End, int[] Up)
    where T : struct, IScalar<T>;
