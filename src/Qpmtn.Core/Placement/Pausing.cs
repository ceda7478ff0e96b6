using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Placement;

/// <summary>Where a job may stop: never (no unit), anywhere (a unit of zero), or after whole units.</summary>
internal readonly record struct Pausing<T>(T? Unit)
    where T : struct, IScalar<T>
{
    public static Pausing<T> Never => new(null);

    public static Pausing<T> Anywhere => new(Scalar<T>.Zero);

    /// <summary>The amount of work nearest to this one after which a job may stop.</summary>
    public T Nearest(T work) => Within(work + (Unit.GetValueOrDefault() / 2));

    /// <summary>The most work, up to a capacity, after which a job may stop.</summary>
    public T Within(T capacity) =>
        Unit switch
        {
            null => Scalar<T>.Zero,
            { IsPositive: true } unit => ((capacity + capacity.Margin(Tolerance.Noise)) / unit).Floor() * unit,
            _ => capacity,
        };
}
