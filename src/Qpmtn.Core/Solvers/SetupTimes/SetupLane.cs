using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.SetupTimes;

/// <summary>Free machine time that never has two machines at one moment, where each opening costs a setup.</summary>
internal sealed class SetupLane<T>
    where T : struct, IScalar<T>
{
    // Latest first, so that the front is cheap to take.
    private readonly List<Opening<T>> _openings;

    private SetupLane(List<Opening<T>> openings)
    {
        _openings = openings;
        Capacity = Sum<T>.Of(openings.Select(opening => opening.Capacity));
    }

    public int Count => _openings.Count;

    /// <summary>The work that one job could get from the whole lane.</summary>
    public T Capacity { get; private set; }

    public Opening<T> Front => _openings[^1];

    public IEnumerable<Opening<T>> Openings => Enumerable.Reverse(_openings);

    /// <summary>A lane of those openings, given in order of time, that are long enough for their setup.</summary>
    public static SetupLane<T> Of(IEnumerable<Opening<T>> openings) =>
        new([.. openings.Where(opening => opening.IsUsable).Reverse()]);

    public SetupLane<T> Before(T moment) =>
        Of(Openings.Select(opening => opening with { End = Scalar.Min(opening.End, moment) }));

    public SetupLane<T> After(T moment) =>
        Of(Openings.Select(opening => opening with { Start = Scalar.Max(opening.Start, moment) }));

    /// <summary>Takes the start of the first opening for a job, if that holds all of it.</summary>
    public Piece<T>? TryTakeFront(int job, T work)
    {
        if (Count == 0 || Front.Capacity < work)
        {
            return null;
        }

        var front = Front;
        T end = front.Ready + (work / front.Speed);
        _openings.RemoveAt(Count - 1);
        Capacity -= front.Capacity;

        var rest = front with { Start = end };
        if (rest.IsUsable)
        {
            _openings.Add(rest);
            Capacity += rest.Capacity;
        }

        return new Piece<T>(job, front.Machine, front.Start, end, work);
    }
}

/// <summary>One machine, free in [Start, End), that would be ready for work after its setup.</summary>
internal readonly record struct Opening<T>(int Machine, T Speed, T Setup, T Start, T End)
    where T : struct, IScalar<T>
{
    public T Ready => Start + Setup;

    public bool IsUsable => Start < End && Ready <= End;

    public T Capacity => (End - Ready) * Speed;
}
