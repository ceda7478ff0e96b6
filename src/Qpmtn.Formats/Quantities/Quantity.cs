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
/// A number in the base unit of its dimension, which remembers its exact value where the double does not keep it.
/// </summary>
internal readonly struct Quantity
{
    /// <summary>Keeps a difference of exactly one step from passing for less, though steps are rounded.</summary>
    public const double JustUnderOne = 0.999;

    private const int MaxDecimalsOfRoundedDouble = 4;

    // Nothing, or the exact value as a Rational or as plain decimal text. Most input is never needed exactly.
    private readonly object? _exact;

    // Zero where the value came from no text.
    private readonly float _step;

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

    private Quantity(Quantity same, double step)
    {
        this = same;
        _step = (float)step;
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

    /// <summary>False for a value that was given as a double, and so was not rounded by reading it.</summary>
    public bool HasExactValue => _exact is not null;

    /// <summary>What a one in the last written digit is worth. The value may have been rounded by that much.</summary>
    public double Step => _step > 0 ? _step : StepOf(Value);

    /// <summary>False for NaN, and for a value too large or too small for a double.</summary>
    public bool FitsDouble => Math.Abs(Value) <= double.MaxValue && (Value != 0 || _exact is null || Exact.IsZero);

    public static Quantity Of(TimeSpan time) =>
        new(new Rational(time.Ticks, TimeSpan.TicksPerSecond), Dimension.Seconds);

    public Quantity WithStep(double step) => new(this, step);

    /// <summary>This plain number, taken to be in a unit.</summary>
    public Quantity In(Unit unit)
    {
        if (unit is { Times: 1, Over: 1 } && _exact is not Rational)
        {
            return new Quantity(Value, unit.Dimension, (string?)_exact).WithStep(_step);
        }

        return new Quantity(Exact * unit.Times / unit.Over, unit.Dimension).WithStep(Step * unit.Size);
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

    private static double StepOf(double value)
    {
        for (int decimals = 0; decimals <= MaxDecimalsOfRoundedDouble; decimals++)
        {
            if (Math.Round(value, decimals) == value)
            {
                return Math.Pow(10, -decimals);
            }
        }

        return 0;
    }
}
