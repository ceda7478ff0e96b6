using System.Globalization;
using System.Numerics;
using Fractions;

namespace Qpmtn.Core.Numbers;

/// <summary>An unbounded fraction in lowest terms.</summary>
internal readonly struct Rational : IScalar<Rational>
{
    private const long LargestExactDouble = 1L << 53;

    /// <summary>More bits than a double keeps, and few enough for a long.</summary>
    private const int QuotientBits = 60;

    private readonly Fraction _value;

    public Rational(BigInteger numerator, BigInteger denominator) =>
        _value = new Fraction(numerator, denominator, normalize: true);

    private Rational(Fraction value) => _value = value;

    public bool IsExact => true;

    public bool IsZero => _value.Numerator.IsZero;

    public bool IsPositive => _value.Numerator.Sign > 0;

    /// <summary>The value of <paramref name="digits"/> times ten to the <paramref name="exponent"/>.</summary>
    public static Rational FromDecimal(BigInteger digits, int exponent)
    {
        if (exponent < 0)
        {
            return new(digits, BigInteger.Pow(10, -exponent));
        }

        return new(new Fraction(digits * BigInteger.Pow(10, exponent)));
    }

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
        string mantissa = parts[0];
        int exponent = 0;
        if (parts.Length > 1)
        {
            exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        }

        int point = mantissa.IndexOf('.');
        if (point >= 0)
        {
            exponent -= mantissa.Length - point - 1;
        }

        return FromDecimal(BigInteger.Parse(mantissa.Replace(".", ""), CultureInfo.InvariantCulture), exponent);
    }

    public Rational Plus(Rational other)
    {
        if (other._value.IsZero)
        {
            return this;
        }

        return new(_value + other._value);
    }

    public Rational Minus(Rational other)
    {
        if (other._value.IsZero)
        {
            return this;
        }

        return new(_value - other._value);
    }

    public Rational Times(Rational other) => new(_value * other._value);

    public Rational Over(Rational other) => new(_value / other._value);

    public bool IsBelow(Rational other) => CompareTo(other) < 0;

    public int CompareTo(Rational other) =>
        (_value.Numerator * other._value.Denominator).CompareTo(other._value.Numerator * _value.Denominator);

    public Rational Floor()
    {
        var whole = BigInteger.DivRem(_value.Numerator, _value.Denominator, out var rest);
        if (rest.Sign < 0)
        {
            whole--;
        }

        return new(new Fraction(whole));
    }

    public Rational Margin(double share) => default;

    public Rational FromInteger(long value) => new(new Fraction(value));

    public Rational FromDouble(double value) => FromShortestDecimal(value);

    public Rational ToRational() => this;

    /// <summary>
    /// The nearest double. The library's own conversion rounds twice, which can swap the order of
    /// two close times, and gives NaN once both parts pass 1e308.
    /// </summary>
    public double ToDouble()
    {
        var top = BigInteger.Abs(_value.Numerator);
        var bottom = _value.Denominator;
        if (top <= LargestExactDouble && bottom <= LargestExactDouble)
        {
            return (double)(long)_value.Numerator / (long)bottom;
        }

        int shift = QuotientBits - (int)(BigInteger.Log(top, 2) - BigInteger.Log(bottom, 2));
        long bits = (long)BigInteger.DivRem(top << Math.Max(shift, 0), bottom << Math.Max(-shift, 0), out var rest);
        if (!rest.IsZero)
        {
            // The last bit stands for any remainder.
            bits |= 1;
        }

        // The shift is undone in two halves, since the whole power of two may not fit a double.
        double scaled = bits;
        return _value.Numerator.Sign * scaled * Math.Pow(2, -(shift / 2)) * Math.Pow(2, (shift / 2) - shift);
    }

    public override string ToString()
    {
        if (_value.Denominator.IsOne)
        {
            return Digits(_value.Numerator);
        }

        return Digits(_value.Numerator) + "/" + Digits(_value.Denominator);
    }

    private static string Digits(BigInteger value) => value.ToString(CultureInfo.InvariantCulture);
}
