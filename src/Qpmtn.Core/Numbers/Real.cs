using System.Globalization;

namespace Qpmtn.Core.Numbers;

/// <summary>A finite double.</summary>
internal readonly struct Real(double value) : IScalar<Real>
{
    private readonly double _value = value;

    public bool IsExact => false;

    public bool IsZero => _value == 0;

    public bool IsPositive => _value > 0;

    public static Real Nearest<T>(T value)
        where T : struct, IScalar<T> => new(value.ToDouble());

    public Real Plus(Real other) => new(_value + other._value);

    public Real Minus(Real other) => new(_value - other._value);

    public Real Times(Real other) => new(_value * other._value);

    public Real Over(Real other) => new(_value / other._value);

    public bool IsBelow(Real other) => _value < other._value;

    public int CompareTo(Real other) => _value.CompareTo(other._value);

    public Real Floor() => new(Math.Floor(_value));

    public Real Margin(double share) => new(Math.Abs(_value) * share);

    public Real FromInteger(long value) => new(value);

    public Real FromDouble(double value) => new(value);

    public double ToDouble() => _value;

    public Rational ToRational() => Rational.FromShortestDecimal(_value);

    public override string ToString() => _value.ToString("R", CultureInfo.InvariantCulture);
}
