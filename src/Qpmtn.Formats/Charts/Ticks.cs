using System.Globalization;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Charts;

/// <summary>A mark on an axis. On a clock axis the first mark of each day has its date.</summary>
internal readonly record struct Tick(double At, string Label, string? Date = null);

internal static class Ticks
{
    private const int Minute = Figures.Minute;
    private const int Hour = Figures.Hour;
    private const int Day = Figures.Day;
    private const int FourWeeks = 28 * Day;
    private const double MinClockStep = 0.001;
    private const double MaxDurationStep = 1e12;
    private const string DayFormat = "ddd d MMM";

    /// <summary>Added to a mark's time, so that rounding cannot show it as the second before.</summary>
    private const int RoundingTicks = 10;

    /// <summary>Steps that read well on a clock, in seconds.</summary>
    public static int[] ClockSteps { get; } =
    [
        .. Multiples(1, [1, 2, 5, 10, 15, 30]),
        .. Multiples(Minute, [1, 2, 5, 10, 15, 30]),
        .. Multiples(Hour, [1, 2, 3, 6, 12]),
        .. Multiples(Day, [1, 2, 7, 14, 28]),
    ];

    /// <summary>
    /// At most about this many marks: at round times on a clock, at round durations, or at round numbers.
    /// </summary>
    public static List<Tick> Between(double from, double to, int max, Clock? clock = null, int? unitSeconds = null)
    {
        double min = (to - from) / Math.Max(max, 1);
        if (clock is not null)
        {
            return OnClock(from, to, ClockStep(min * clock.UnitSeconds), clock);
        }

        if (unitSeconds is not { } unit || min * unit > MaxDurationStep)
        {
            return Every(RoundStep(min), from, to, max, at => new Scale(WorkUnit.Plain, unitSeconds).Time(at));
        }

        double seconds = min * unit;
        double step = seconds is < 1 or > Day ? RoundDuration(seconds) : ClockStep(seconds);
        return Every(step / unit, from, to, max, at => Figures.WholeDuration(Math.Round(at * unit / step) * step));
    }

    /// <summary>Parts of a second and numbers of days are counted in tens.</summary>
    private static double RoundDuration(double minSeconds) =>
        minSeconds > Day ? Day * RoundStep(minSeconds / Day) : RoundStep(minSeconds);

    private static List<Tick> Every(double step, double from, double to, int max, Func<double, string> label)
    {
        double first = Math.Ceiling(from / step);
        double last = to + (step * 1e-9);
        var places = Enumerable.Range(0, max + 2).Select(index => (first + index) * step);
        return [.. places.Where(at => at <= last).Select(at => new Tick(at, label(at)))];
    }

    private static IEnumerable<int> Multiples(int unit, int[] counts) => counts.Select(count => count * unit);

    private static double RoundStep(double min)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(min)));
        foreach (int factor in (int[])[1, 2, 5])
        {
            if (min <= factor * power)
            {
                return factor * power;
            }
        }

        return 10 * power;
    }

    private static double ClockStep(double minSeconds) =>
        minSeconds switch
        {
            < 0.5 => RoundStep(Math.Max(minSeconds, MinClockStep)),
            > FourWeeks => Day * RoundStep(minSeconds / Day),
            _ => ClockSteps.First(step => step >= minSeconds),
        };

    private static string ClockFormat(double stepSeconds) =>
        stepSeconds switch
        {
            >= FourWeeks => "yyyy-MM-dd",
            >= Day => DayFormat,
            >= Minute => "HH:mm",
            >= 1 => "HH:mm:ss",
            _ => "HH:mm:ss.fff",
        };

    private static List<Tick> OnClock(double from, double to, double stepSeconds, Clock clock)
    {
        List<Tick> ticks = [];
        DateTime? day = null;
        foreach (double at in RoundTimes(from, stepSeconds, clock).TakeWhile(at => at <= to))
        {
            var shown = clock.At(at).AddTicks(RoundingTicks).DateTime;
            var tick = new Tick(at, shown.ToString(ClockFormat(stepSeconds), CultureInfo.InvariantCulture));
            if (stepSeconds < Day && shown.Date != day)
            {
                tick = tick with { Date = shown.ToString(DayFormat, CultureInfo.InvariantCulture) };
            }

            ticks.Add(tick);
            day = shown.Date;
        }

        return ticks.FindAll(tick => tick.At >= from);
    }

    /// <summary>
    /// Short steps are counted in elapsed time, so that a repeated hour has its marks too. Long ones follow the wall
    /// clock.
    /// </summary>
    private static IEnumerable<double> RoundTimes(double from, double stepSeconds, Clock clock)
    {
        long step = (long)Math.Round(stepSeconds * TimeSpan.TicksPerSecond);
        var start = clock.At(from);
        long first = (start.Ticks + step - 1) / step * step;
        long last = DateTime.MaxValue.AddDays(-2).Ticks;
        for (long ticks = first; ticks < last; ticks += step)
        {
            var wall = new DateTime(ticks);
            var instant = stepSeconds <= Hour ? wall - start.Offset : clock.WhenWallReads(wall, last: false);
            yield return clock.TimeOf(instant);
        }
    }
}
