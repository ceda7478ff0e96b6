namespace Qpmtn.Core.Numbers;

/// <summary>
/// The arithmetic that the algorithms need, so that each is written once for <see cref="Real"/> and
/// <see cref="Rational"/>. The default value is zero. Windows PowerShell's runtime has no static
/// interface members, so the operators are in <see cref="Scalar"/>.
/// </summary>
internal interface IScalar<T> : IComparable<T>
    where T : struct, IScalar<T>
{
    bool IsExact { get; }

    bool IsZero { get; }

    bool IsPositive { get; }

    T Plus(T other);

    T Minus(T other);

    T Times(T other);

    T Over(T other);

    bool IsBelow(T other);

    T Floor();

    /// <summary>That share of this value's size which may be put down to rounding: none, if it is exact.</summary>
    T Margin(double share);

    T FromInteger(long value);

    /// <summary>This double, or the fraction that someone who typed it meant.</summary>
    T FromDouble(double value);

    double ToDouble();

    Rational ToRational();
}
