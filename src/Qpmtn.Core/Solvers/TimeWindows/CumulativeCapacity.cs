using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Solvers.TimeWindows;

/// <summary>Adds up machine capacity through time, and notes the moment at which it covers some work.</summary>
internal sealed class CumulativeCapacity<T>(T work)
    where T : struct, IScalar<T>
{
    private Sum<T> _missing = new(work);

    public T? Finish { get; private set; }

    /// <summary>The work not covered; negative once there is capacity to spare.</summary>
    public T Missing => _missing.Value;

    public void Add(T rate, T start, T? end)
    {
        if (!rate.IsPositive)
        {
            return;
        }

        if (end is not { } until)
        {
            Finish ??= start + (Missing / rate);
            return;
        }

        // Work that ends on an edge must not be rounded over it, into a wait for the next machine.
        T gain = rate * (until - start);
        T reach = gain + work.Margin(Tolerance.Noise) + (rate * until.Margin(2 * Tolerance.Rounding));
        if (Finish is null && Missing <= reach)
        {
            Finish = Scalar.Min(start + (Missing / rate), until);
        }

        _missing.Add(-gain);
    }
}
