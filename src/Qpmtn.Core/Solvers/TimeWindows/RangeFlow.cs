using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>
/// A maximum flow from sources to sinks, where each source reaches a range of sinks and each sink caps
/// what it takes from each source and from all (Dinitz, 1970).
///
/// Arcs are implied by the ranges and stored only once they carry flow, so millions cost no memory.
/// Each phase labels nodes by their distance from the sources that have something left, then pushes
/// along rising labels until no such path remains. The distance to free room grows with every phase.
///
/// Cost: O(arcs) to label; the phases are at most as many as the sources, and usually a handful.
/// </summary>
internal sealed class RangeFlow<T>
    where T : struct, IScalar<T>
{
    private const int Unreached = -1;

    /// <summary>The share of an amount below which what is left of it counts as nothing.</summary>
    private const double Dust = 1e-15;

    private readonly Source[] _sources;
    private readonly Sink[] _sinks;
    private readonly int[] _sinkLabel;
    private readonly CancellationToken _stop;

    private RangeFlow((T Amount, int From, int To)[] sources, (T Each, T All)[] sinks, CancellationToken stop)
    {
        _sources = Array.ConvertAll(sources, source => new Source(source.Amount, source.From, source.To));
        _sinks = Array.ConvertAll(sinks, sink => new Sink(sink.Each, sink.All));
        _sinkLabel = new int[sinks.Length];
        _stop = stop;
    }

    public static RangeFlow<T> Maximise(
        (T Amount, int From, int To)[] sources,
        (T Each, T All)[] sinks,
        CancellationToken stop
    )
    {
        var flow = new RangeFlow<T>(sources, sinks, stop);
        bool moved = true;

        // Labelling comes first, as the last labels show the least cut.
        while (flow.Label() && moved)
        {
            moved = flow.PushAll();
        }

        return flow;
    }

    public T Unsent(int source) => _sources[source].Unsent;

    /// <summary>The sources on the near side of the least cut.</summary>
    public IEnumerable<int> Unsatisfied() =>
        Enumerable.Range(0, _sources.Length).Where(index => _sources[index].Label != Unreached);

    public IEnumerable<(int Source, T Amount)> Into(int sink) =>
        _sinks[sink].Arcs.Select(arc => (arc.Source, arc.Flow));

    /// <summary>Whether any sink with room can still be reached.</summary>
    private bool Label()
    {
        var queue = ResetLabels();
        bool room = false;
        while (queue.Count > 0)
        {
            _stop.ThrowIfCancellationRequested();
            int from = queue.Dequeue();
            var source = _sources[from];
            for (int index = source.From; index < source.To; index++)
            {
                if (_sinkLabel[index] == Unreached && _sinks[index].RoomFor(from).IsPositive)
                {
                    LabelSink(index, source.Label + 1, queue);
                    room |= _sinks[index].HasRoom;
                }
            }
        }

        return room;
    }

    /// <summary>Leaves only the sources that have something left labelled, and gives those.</summary>
    private Queue<int> ResetLabels()
    {
        Queue<int> unsatisfied = [];
        for (int index = 0; index < _sources.Length; index++)
        {
            var source = _sources[index];
            source.Next = source.From;
            source.Label = Unreached;
            if (source.Unsent > source.Amount.Margin(Dust))
            {
                source.Label = 0;
                unsatisfied.Enqueue(index);
            }
        }

        for (int index = 0; index < _sinks.Length; index++)
        {
            _sinkLabel[index] = Unreached;
        }

        return unsatisfied;
    }

    /// <summary>Labels a sink, and queues the sources that could make room in it.</summary>
    private void LabelSink(int index, int label, Queue<int> queue)
    {
        _sinkLabel[index] = label;
        foreach (var arc in _sinks[index].Arcs)
        {
            if (_sources[arc.Source].Label == Unreached && Carries(arc))
            {
                _sources[arc.Source].Label = label + 1;
                queue.Enqueue(arc.Source);
            }
        }
    }

    /// <summary>Whether any source could send more.</summary>
    private bool PushAll()
    {
        bool moved = false;
        for (int index = 0; index < _sources.Length; index++)
        {
            var source = _sources[index];
            if (source.Label == 0)
            {
                T left = Push(index, source.Unsent);
                moved |= left < source.Unsent;
                source.Unsent = left;
            }
        }

        return moved;
    }

    private bool Carries(Arc arc) => arc.Flow > _sources[arc.Source].Amount.Margin(Dust);

    /// <summary>Sends an amount on from a source, and gives back what found no way.</summary>
    private T Push(int from, T amount)
    {
        _stop.ThrowIfCancellationRequested();
        for (var source = _sources[from]; source.Next < source.To; source.Next++)
        {
            int index = source.Next;
            if (_sinkLabel[index] == source.Label + 1 && _sinks[index].RoomFor(from) is { IsPositive: true } room)
            {
                T offered = Scalar.Min(amount, room);
                T taken = offered - Drain(index, offered);
                _sinks[index].Receive(from, taken);
                amount -= taken;
                if (!amount.IsPositive)
                {
                    return Scalar<T>.Zero;
                }
            }
        }

        return amount;
    }

    /// <summary>Takes an amount into a sink, sending other sources elsewhere for room. Gives back the rest.</summary>
    private T Drain(int index, T amount)
    {
        var sink = _sinks[index];
        if (sink.HasRoom)
        {
            T kept = Scalar.Min(amount, sink.Room);
            sink.Room -= kept;
            amount -= kept;
        }

        for (int at = 0; at < sink.Arcs.Count && amount.IsPositive; at++)
        {
            var arc = sink.Arcs[at];
            if (_sources[arc.Source].Label == _sinkLabel[index] + 1 && Carries(arc))
            {
                T offered = Scalar.Min(amount, arc.Flow);
                T moved = offered - Push(arc.Source, offered);
                arc.Flow -= moved;
                amount -= moved;
            }
        }

        if (amount.IsPositive)
        {
            _sinkLabel[index] = Unreached;
        }

        return amount;
    }

    private sealed record Source(T Amount, int From, int To)
    {
        public T Unsent { get; set; } = Amount;

        public int Label { get; set; }

        /// <summary>The first sink that this phase has not yet found blocked.</summary>
        public int Next { get; set; }
    }

    private sealed record Arc(int Source)
    {
        public T Flow { get; set; }
    }

    private sealed record Sink(T Each, T All)
    {
        public List<Arc> Arcs { get; } = [];

        public T Room { get; set; } = All;

        public bool HasRoom => Room > All.Margin(Dust);

        public T RoomFor(int source)
        {
            T room = Each - (From(source)?.Flow ?? Scalar<T>.Zero);
            if (room > Each.Margin(Dust))
            {
                return room;
            }

            return Scalar<T>.Zero;
        }

        public void Receive(int source, T amount)
        {
            if (From(source) is { } arc)
            {
                arc.Flow += amount;
            }
            else if (amount.IsPositive)
            {
                Arcs.Add(new Arc(source) { Flow = amount });
            }
        }

        private Arc? From(int source)
        {
            foreach (var arc in Arcs)
            {
                if (arc.Source == source)
                {
                    return arc;
                }
            }

            return null;
        }
    }
}
