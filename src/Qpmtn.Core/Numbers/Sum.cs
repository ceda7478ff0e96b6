namespace Qpmtn.Core.Numbers;

/// <summary>
/// A running total that keeps what each addition rounds away (Knuth's two-sum), so errors do not build up.
/// </summary>
internal struct Sum<T>(T start)
    where T : struct, IScalar<T>
{
    private T _total = start;
    private T _lost;

    public readonly T Value => _total + _lost;

    public static T Of(IEnumerable<T> values)
    {
        Sum<T> sum = default;
        foreach (var value in values)
        {
            sum.Add(value);
        }

        return sum.Value;
    }

    /// <summary>The same for an array, whose loop needs no enumerator.</summary>
    public static T Of(T[] values)
    {
        Sum<T> sum = default;
        foreach (var value in values)
        {
            sum.Add(value);
        }

        return sum.Value;
    }

    public void Add(T value)
    {
        T total = _total + value;
        if (!value.IsExact)
        {
            T added = total - _total;
            _lost += (_total - (total - added)) + (value - added);
        }

        _total = total;
    }
}
