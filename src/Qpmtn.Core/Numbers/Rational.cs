using System.Globalization;
using System.Numerics;
using Fractions;

namespace Qpmtn.Core.Numbers;

/// <summary>An unbounded fraction in lowest terms.</summary>
internal readonly struct Rational : IScalar<Rational>
{
    private const long LargestExactDouble = 1L << 53;

    private readonly Fraction _value;

    public Rational(BigInteger numerator, BigInteger denominator) =>
        _value = new Fraction(numerator, denominator, normalize: true);

    private Rational(Fraction value) => _value = value;

    public bool IsExact => true;

    public bool IsPositive => _value.Numerator.Sign > 0;

    /// <summary>The value of <paramref name="digits"/> times ten to the <paramref name="exponent"/>.</summary>
    public static Rational FromDecimal(BigInteger digits, int exponent) =>
        exponent >= 0
            ? new(new Fraction(digits * BigInteger.Pow(10, exponent)))
            : new(digits, BigInteger.Pow(10, -exponent));

    /// <summary>The number that someone who typed this double meant: 0.1 gives 1/10.</summary>
    public static Rational FromShortestDecimal(double value)
    {
        if (Math.Abs(value) <= LargestExactDouble && value == Math.Floor(value))
        {
            return new(new Fraction((long)value));
        }

        return Parse(value.ToString("R", CultureInfo.InvariantCulture));
    }

    /// <summary>Reads digits with at most a sign, a point and an exponent after a capital E.</summary>
    public static Rational Parse(string digits)
    {
        string[] parts = digits.Split('E');
        int point = parts[0].IndexOf('.');
        int exponent =
            (parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0)
            - (point < 0 ? 0 : parts[0].Length - point - 1);
        return FromDecimal(BigInteger.Parse(parts[0].Replace(".", ""), CultureInfo.InvariantCulture), exponent);
    }

    public Rational Plus(Rational other) => other._value.IsZero ? this : new(_value + other._value);

    public Rational Minus(Rational other) => other._value.IsZero ? this : new(_value - other._value);

    public Rational Times(Rational other) => new(_value * other._value);

    public Rational Over(Rational other) => new(_value / other._value);

    public bool IsBelow(Rational other) => CompareTo(other) < 0;

    public int CompareTo(Rational other) =>
        (_value.Numerator * other._value.Denominator).CompareTo(other._value.Numerator * _value.Denominator);

    public Rational Floor()
    {
        var whole = BigInteger.DivRem(_value.Numerator, _value.Denominator, out var rest);
        return new(new Fraction(rest.Sign < 0 ? whole - 1 : whole));
    }

    public Rational Margin(double share) => default;

    public Rational FromInteger(long value) => new(new Fraction(value));

    public Rational ToRational() => this;

    /// <summary>
    /// The nearest double. The library's own conversion rounds twice, which can swap the order of
    /// two close times, and gives NaN once both parts pass 1e308.
    /// </summary>
    public double ToDouble()
    {
        BigInteger top = BigInteger.Abs(_value.Numerator),
            bottom = _value.Denominator;
        if (top <= LargestExactDouble && bottom <= LargestExactDouble)
        {
            return (double)(long)_value.Numerator / (long)bottom;
        }

        // Divide to about 60 bits, and let the last bit stand for any remainder.
        int shift = 60 - (int)(BigInteger.Log(top, 2) - BigInteger.Log(bottom, 2));
        long bits = (long)BigInteger.DivRem(top << Math.Max(shift, 0), bottom << Math.Max(-shift, 0), out var rest);
        double scaled = bits | (rest.IsZero ? 0L : 1L);
        return _value.Numerator.Sign * scaled * Math.Pow(2, -(shift / 2)) * Math.Pow(2, (shift / 2) - shift);
    }

    public override string ToString() =>
        _value.Denominator.IsOne
            ? Digits(_value.Numerator)
            : Digits(_value.Numerator) + "/" + Digits(_value.Denominator);

    private static string Digits(BigInteger value) => value.ToString(CultureInfo.InvariantCulture);
}
