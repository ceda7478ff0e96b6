using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Tests.Support;

/// <summary>Short ways to state the downtime of a run, in seconds.</summary>
internal static class Downtimes
{
    public const double Day = 86_400;

    public static Window<Real> Down(int? machine, double start, double? end) =>
        new(machine, new Real(start), end is { } time ? new Real(time) : null);

    /// <summary>Every machine is down between two times of each day.</summary>
    public static Func<double, IEnumerable<Window<Real>>> Daily(double from, double to) =>
        horizon =>
            Enumerable
                .Range(0, (int)(horizon / Day) + 1)
                .Select(day => Down(null, (day * Day) + from, (day * Day) + to));
}
