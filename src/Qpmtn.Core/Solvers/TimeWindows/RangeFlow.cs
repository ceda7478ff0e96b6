using System.Diagnostics;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>
/// A maximum flow from sources to sinks, where each source reaches a range of sinks and each sink caps
/// what it takes from each source and from all (Dinitz, 1970).
///
/// Arcs are implied by the ranges and stored only once they carry flow. Each phase labels nodes by their
/// distance from the sources that have something left, then sends along rising labels until no such path
/// remains. The distance to free room grows with every phase. A sink that is labelled, or blocked, is struck
/// off, so no other source looks at it again.
///
/// Cost: a phase takes about as many steps as there are arcs with flow. The phases are at most as many as
/// the sources, and usually a handful.
/// </summary>
internal sealed class RangeFlow<T>
    where T : struct, IScalar<T>
{
    private const int Unreached = -1;

    private readonly FlowSource<T>[] _sources;
    private readonly FlowSink<T>[] _sinks;
    private readonly CancellationToken _stop;

    // The labelled sinks, by label and then by number, and where those of each label begin.
    private readonly List<int> _layered = [];
    private readonly List<int> _layerStarts = [];
    private readonly RemainingPositions _unlabelled;
    private readonly RemainingPositions _unblocked;

    // The way from a source to the sink that is being tried: each step leaves the source that the last one reached.
    private readonly List<Step> _path = [];

    private RangeFlow(RangeSource<T>[] sources, (T Each, T All)[] sinks, CancellationToken stop)
    {
        _sources = [.. sources.Select((source, number) => new FlowSource<T>(number, source))];
        _sinks = [.. sinks.Select((sink, number) => new FlowSink<T>(number, sink.Each, sink.All))];
        _unlabelled = new RemainingPositions(sinks.Length);
        _unblocked = new RemainingPositions(sinks.Length);
        _stop = stop;
    }

    public static RangeFlow<T> Maximise(RangeSource<T>[] sources, (T Each, T All)[] sinks, CancellationToken stop)
    {
        var flow = new RangeFlow<T>(sources, sinks, stop);
        bool moved = true;

        // Labelling comes first, as the last labels show the least cut.
        while (flow.Label() && moved)
        {
            moved = flow.SendAll();
        }

        return flow;
    }

    public T Unsent(int source) => _sources[source].Unsent;

    /// <summary>The sources on the near side of the least cut.</summary>
    public IEnumerable<int> Unsatisfied() =>
        _sources.Where(source => source.Label != Unreached).Select(source => source.Number);

    public IEnumerable<(int Source, T Amount)> Into(int sink) =>
        _sinks[sink].Arcs().Select(arc => (arc.Source.Number, arc.Flow));

    /// <summary>
    /// Whether any sink with room can still be reached. A sink gets the label of the sources before it.
    /// </summary>
    private bool Label()
    {
        _unlabelled.Reset();
        _unblocked.Reset();
        _layered.Clear();
        _layerStarts.Clear();
        _layerStarts.Add(0);
        Array.ForEach(_sources, source => source.Label = Unreached);

        List<FlowSource<T>> layer = [.. _sources.Where(source => source.HasUnsent)];
        layer.ForEach(source => source.Label = 0);
        while (layer.Count > 0)
        {
            layer = LabelNext(layer);
        }

        return _layered.Any(sink => _sinks[sink].HasRoom);
    }

    /// <summary>
    /// Lists the new sinks that some sources reach, and gives the sources that could make room there.
    /// </summary>
    private List<FlowSource<T>> LabelNext(List<FlowSource<T>> layer)
    {
        int first = _layered.Count;
        List<FlowSource<T>> next = [];
        foreach (var source in layer)
        {
            _stop.ThrowIfCancellationRequested();
            source.Rewind();
            for (int sink = _unlabelled.From(source.From); sink < source.To; sink = _unlabelled.From(sink + 1))
            {
                if (source.RoomIn(_sinks[sink]).IsPositive)
                {
                    LabelSink(_sinks[sink], source.Label, next);
                }
            }
        }

        int count = _layered.Count - first;
        _layered.Sort(first, count, null);
        _layerStarts.Add(_layered.Count);
        foreach (var source in layer)
        {
            int found = _layered.BinarySearch(first, count, source.From, null);
            source.Next = Math.Max(found, ~found);
            source.Rewind();
        }

        return next;
    }

    private void LabelSink(FlowSink<T> sink, int label, List<FlowSource<T>> next)
    {
        _unlabelled.Remove(sink.Number);
        _layered.Add(sink.Number);
        sink.Rewind();
        for (var arc = sink.FirstArc; arc is not null; arc = arc.NextOfSink)
        {
            if (arc.Source.Label == Unreached && arc.Carries)
            {
                arc.Source.Label = label + 1;
                next.Add(arc.Source);
            }
        }
    }

    /// <summary>Whether any source could send more.</summary>
    private bool SendAll()
    {
        bool moved = false;
        foreach (var source in _sources.Where(source => source.Label == 0))
        {
            while (source.HasUnsent && FindPath(source))
            {
                Send(source);
                moved = true;
            }
        }

        return moved;
    }

    /// <summary>Looks along rising labels for a sink with room, and strikes off what leads nowhere.</summary>
    private bool FindPath(FlowSource<T> start)
    {
        _stop.ThrowIfCancellationRequested();
        _path.Clear();
        var source = start;
        while (true)
        {
            if (NextSink(source) is not { } sink)
            {
                if (source == start)
                {
                    return false;
                }

                var last = _path[^1];
                _path.RemoveAt(_path.Count - 1);
                last.Sink.PassArc();
                source = last.Source;
            }
            else if (sink.HasRoom)
            {
                _path.Add(new Step(source, sink, null));
                return true;
            }
            else if (sink.NextArcFrom(source.Label + 1) is { } displaced)
            {
                _path.Add(new Step(source, sink, displaced));
                source = displaced.Source;
            }
            else
            {
                _unblocked.Remove(source.Next);
            }
        }
    }

    /// <summary>The first sink of a source's layer that is not blocked, and to which it may send more.</summary>
    private FlowSink<T>? NextSink(FlowSource<T> source)
    {
        int end = _layerStarts[source.Label + 1];
        source.Next = _unblocked.From(source.Next);
        while (source.Next < end && _layered[source.Next] < source.To)
        {
            var sink = _sinks[_layered[source.Next]];
            if (source.RoomIn(sink).IsPositive)
            {
                return sink;
            }

            source.Next = _unblocked.From(source.Next + 1);
        }

        return null;
    }

    /// <summary>Sends all that the path can take.</summary>
    private void Send(FlowSource<T> start)
    {
        T amount = start.Unsent;
        foreach (var (source, sink, displaced) in _path)
        {
            amount = Scalar.Min(amount, Scalar.Min(source.RoomIn(sink), displaced?.Flow ?? sink.Room));
        }

        Debug.Assert(amount.IsPositive, "Every path carries some flow.");
        start.Unsent -= amount;
        _path[^1].Sink.Room -= amount;
        foreach (var (source, sink, displaced) in _path)
        {
            source.ArcTo(sink).Flow += amount;
            if (displaced is not null)
            {
                displaced.Flow -= amount;
            }
        }
    }

    /// <summary>A source sends to a sink, which has room or makes it by taking less along another arc.</summary>
    private readonly record struct Step(FlowSource<T> Source, FlowSink<T> Sink, FlowArc<T>? Displaced);
}
