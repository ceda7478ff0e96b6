using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Model;

/// <summary>Which machines are up at each moment. The last stretch never ends.</summary>
internal sealed class Timeline<T>
    where T : struct, IScalar<T>
{
    private readonly List<T> _edges = [];
    private readonly List<int[]> _up = [];

    /// <summary>The times at which the machines that are up change, after the time at which the timeline begins.</summary>
    public IReadOnlyList<T> Edges => _edges;

    public static Timeline<T> Of(int[] fastest, int machineCount, IReadOnlyList<Window<T>> downtime)
    {
        List<(T Time, int Machine, int Change)> events = [];
        foreach (var (machine, start, end) in downtime)
        {
            // The position past the last machine stands for all of them.
            events.Add((Scalar.Max(start, Scalar<T>.Zero), machine ?? machineCount, 1));
            if (end is { } time)
            {
                events.Add((Scalar.Max(time, Scalar<T>.Zero), machine ?? machineCount, -1));
            }
        }

        events.Sort((a, b) => a.Time.CompareTo(b.Time));
        var timeline = new Timeline<T>();
        int[] open = new int[machineCount + 1];
        int next = 0;
        for (T now = Scalar<T>.Zero; ; now = events[next].Time)
        {
            for (; next < events.Count && events[next].Time <= now; next++)
            {
                open[events[next].Machine] += events[next].Change;
            }

            timeline.Add(now, open[machineCount] > 0 ? [] : Array.FindAll(fastest, machine => open[machine] == 0));
            if (next == events.Count)
            {
                return timeline;
            }
        }
    }

    /// <summary>The machines that are up at a moment, fastest first.</summary>
    public int[] UpAt(T time) => _up[IndexAt(time)];

    /// <summary>The stretches that make up [from, to).</summary>
    public IEnumerable<Stretch<T>> Between(T from, T to)
    {
        for (int index = IndexAt(from); from < to; index++)
        {
            T end = index + 1 < _edges.Count ? Scalar.Min(_edges[index + 1], to) : to;
            yield return new Stretch<T>(from, end, _up[index]);
            from = end;
        }
    }

    /// <summary>The longest intervals in which one machine is up. The last has no end, unless the machine goes down for good.</summary>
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
        return index >= 0 ? index : Math.Max(~index - 1, 0);
    }
}

/// <summary>An interval [Start, End) in which the same machines, fastest first, are up.</summary>
internal readonly record struct Stretch<T>(T Start, T End, int[] Up)
    where T : struct, IScalar<T>;
