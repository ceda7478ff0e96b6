using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.TimeWindows;

// The network of a RangeFlow. An arc lies on two chains, its source's and its sink's, so it is the only
// object that a flow between the two costs.

/// <summary>Has an amount for the sinks in [From, To), and counts there as Width sources.</summary>
internal readonly record struct RangeSource<T>(T Amount, int From, int To, int Width = 1)
    where T : struct, IScalar<T>;

/// <summary>A source with its arcs. Between two rewinds it must be asked about sinks in rising order.</summary>
internal sealed class FlowSource<T>(int number, RangeSource<T> given)
    where T : struct, IScalar<T>
{
    // The arcs are in the order of their sinks. The cursor is the last that leads no further than was asked.
    private FlowArc<T>? _first;
    private FlowArc<T>? _cursor;

    public int Number => number;

    public int From => given.From;

    public int To => given.To;

    /// <summary>An amount that is nothing beside this source's.</summary>
    public T Negligible { get; } = given.Amount.Margin(Tolerance.Residual);

    public T Unsent { get; set; } = given.Amount;

    public bool HasUnsent => Unsent > Negligible;

    public int Label { get; set; }

    /// <summary>Where among the layered sinks this phase has yet to look.</summary>
    public int Next { get; set; }

    private ref FlowArc<T>? AfterCursor => ref _cursor is null ? ref _first : ref _cursor.NextOfSource;

    public void Rewind() => _cursor = null;

    /// <summary>How much more the sink lets this source send.</summary>
    public T RoomIn(FlowSink<T> sink)
    {
        T cap = sink.Each;
        if (given.Width > 1)
        {
            cap *= given.Width;
        }

        if (Seek(sink) is not { } arc)
        {
            return cap;
        }

        T room = cap - arc.Flow;
        return room > cap.Margin(Tolerance.Residual) ? room : Scalar<T>.Zero;
    }

    public FlowArc<T> ArcTo(FlowSink<T> sink)
    {
        if (Seek(sink) is { } known)
        {
            return known;
        }

        var arc = new FlowArc<T>(this, sink.Number) { NextOfSource = AfterCursor };
        AfterCursor = arc;
        sink.Add(arc);
        return arc;
    }

    private FlowArc<T>? Seek(FlowSink<T> sink)
    {
        while (AfterCursor is { } next && next.Sink <= sink.Number)
        {
            _cursor = next;
        }

        return _cursor?.Sink == sink.Number ? _cursor : null;
    }
}

internal sealed class FlowArc<T>(FlowSource<T> source, int sink)
    where T : struct, IScalar<T>
{
    public FlowArc<T>? NextOfSource;
    public FlowArc<T>? NextOfSink;

    public FlowSource<T> Source => source;

    public int Sink => sink;

    public T Flow { get; set; }

    public bool Carries => Flow > source.Negligible;
}

/// <summary>A sink that takes at most so much from each source, and so much from all.</summary>
internal sealed class FlowSink<T>(int number, T each, T all)
    where T : struct, IScalar<T>
{
    private readonly T _negligible = all.Margin(Tolerance.Residual);
    private FlowArc<T>? _last;

    // The first arc that this phase has not yet found useless.
    private FlowArc<T>? _cursor;

    public int Number => number;

    public T Each => each;

    public T Room { get; set; } = all;

    public bool HasRoom => Room > _negligible;

    /// <summary>The oldest arc, which leads to the others.</summary>
    public FlowArc<T>? FirstArc { get; private set; }

    public IEnumerable<FlowArc<T>> Arcs()
    {
        for (var arc = FirstArc; arc is not null; arc = arc.NextOfSink)
        {
            yield return arc;
        }
    }

    public void Add(FlowArc<T> arc)
    {
        FirstArc ??= arc;
        _last?.NextOfSink = arc;
        _last = arc;
    }

    public void Rewind() => _cursor = FirstArc;

    public void PassArc() => _cursor = _cursor!.NextOfSink;

    /// <summary>The next arc that carries flow from a source with this label.</summary>
    public FlowArc<T>? NextArcFrom(int label)
    {
        while (_cursor is not null && !(_cursor.Source.Label == label && _cursor.Carries))
        {
            PassArc();
        }

        return _cursor;
    }
}
