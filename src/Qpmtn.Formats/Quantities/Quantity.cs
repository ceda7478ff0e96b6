using Qpmtn.Core.Numbers;

namespace Qpmtn.Formats.Quantities;

internal enum Dimension
{
    Plain,
    Bytes,
    Count,
    Seconds,
    BytesPerSecond,
    CountPerSecond,
}

/// <summary>
/// A number in the base unit of its dimension, which remembers its exact value where the double does not tell it.
/// </summary>
internal readonly struct Quantity
{
    // Nothing, or the exact value as a Rational or as plain decimal text. Most input is never needed exactly.
    private readonly object? _exact;

    public Quantity(double value, Dimension dimension = Dimension.Plain, string? digits = null)
    {
        // Adding zero turns -0 into 0.
        Value = value + 0.0;
        Dimension = dimension;
        _exact = digits;
    }

    public Quantity(Rational exact, Dimension dimension = Dimension.Plain)
    {
        Value = exact.ToDouble();
        Dimension = dimension;
        _exact = exact;
    }

    public double Value { get; }

    public Dimension Dimension { get; }

    public Rational Exact =>
        _exact switch
        {
            Rational exact => exact,
            string digits => Rational.Parse(digits),
            _ => Rational.FromShortestDecimal(Value),
        };

    /// <summary>False for NaN, and for a value too large or too small for a double.</summary>
    public bool FitsDouble => Math.Abs(Value) <= double.MaxValue && (Value != 0 || _exact is null || Exact.IsZero);

    public static Quantity Of(TimeSpan time) =>
        new(new Rational(time.Ticks, TimeSpan.TicksPerSecond), Dimension.Seconds);

    /// <summary>This plain number, taken to be in a unit.</summary>
    public Quantity In(Unit unit)
    {
        if (unit is { Times: 1, Over: 1 } && _exact is not Rational)
        {
            return new Quantity(Value, unit.Dimension, (string?)_exact);
        }

        return new Quantity(Exact * unit.Times / unit.Over, unit.Dimension);
    }

    /// <summary>The value for a solver, with any time in it counted in units of this many seconds.</summary>
    public T ToScalar<T>(int unitSeconds)
        where T : struct, IScalar<T>
    {
        T value = Scalar<T>.IsExact ? (T)(object)Exact : (T)(object)new Real(Value);
        if (unitSeconds == 1)
        {
            return value;
        }

        return Dimension switch
        {
            Dimension.Seconds => value / unitSeconds,
            Dimension.BytesPerSecond or Dimension.CountPerSecond => value * unitSeconds,
            _ => value,
        };
    }
}
