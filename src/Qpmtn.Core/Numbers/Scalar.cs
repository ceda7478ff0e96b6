namespace Qpmtn.Core.Numbers;

/// <summary>Operators for either kind of number.</summary>
internal static class Scalar
{
    extension<T>(T)
        where T : struct, IScalar<T>
    {
        public static T operator +(T left, T right) => left.Plus(right);

        public static T operator -(T left, T right) => left.Minus(right);

        public static T operator -(T value) => default(T).Minus(value);

        public static T operator *(T left, T right) => left.Times(right);

        public static T operator /(T left, T right) => left.Over(right);

        public static T operator *(T left, long right) => left.Times(left.FromInteger(right));

        public static T operator /(T left, long right) => left.Over(left.FromInteger(right));

        public static bool operator <(T left, T right) => left.IsBelow(right);

        public static bool operator >(T left, T right) => right.IsBelow(left);

        public static bool operator <=(T left, T right) => !right.IsBelow(left);

        public static bool operator >=(T left, T right) => !left.IsBelow(right);
    }

    public static T Min<T>(T left, T right)
        where T : struct, IScalar<T> => right < left ? right : left;

    public static T Max<T>(T left, T right)
        where T : struct, IScalar<T> => left < right ? right : left;

    public static T Abs<T>(T value)
        where T : struct, IScalar<T> => value < default(T) ? -value : value;

    public static bool Is<T>(this T left, T right)
        where T : struct, IScalar<T> => left.CompareTo(right) == 0;

    /// <summary>Whether <paramref name="left"/> is larger by more than rounding explains.</summary>
    public static bool Exceeds<T>(this T left, T right)
        where T : struct, IScalar<T> => left > right + right.Margin(Tolerance.Noise);

    /// <summary>The positions of the positive values, largest first, and equal ones in input order.</summary>
    public static int[] RankPositive<T>(T[] values)
        where T : struct, IScalar<T>
    {
        int[] order = Ranking.Descending(values);
        int count = Search.First(order.Length, rank => !values[order[rank]].IsPositive);
        Array.Resize(ref order, count);
        return order;
    }
}

/// <summary>Constants of either kind of number.</summary>
internal static class Scalar<T>
    where T : struct, IScalar<T>
{
    public static T Zero => default;

    public static bool IsExact => Zero.IsExact;

    public static T Of(long value) => Zero.FromInteger(value);
}
