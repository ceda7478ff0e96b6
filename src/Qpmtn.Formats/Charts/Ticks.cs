using System.Globalization;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Charts;

/// <summary>A mark on an axis. On a clock axis the first mark of each day has its date.</summary>
internal readonly record struct Tick(double At, string Label, string? Date = null);

internal static class Ticks
{
    /// <summary>Steps that read well on a clock, in seconds.</summary>
    public static int[] ClockSteps { get; } =
    [
        1,
        2,
        5,
        10,
        15,
        30,
        60,
        120,
        300,
        600,
        900,
        1800,
        3600,
        7200,
        10_800,
        21_600,
        43_200,
        86_400,
        172_800,
        604_800,
        1_209_600,
        2_419_200,
    ];

    /// <summary>At most about this many marks, at round numbers or at round times on the clock.</summary>
    public static List<Tick> Between(double from, double to, int most, Clock? clock = null)
    {
        double least = (to - from) / Math.Max(most, 1);
        if (clock is not null)
        {
            return OnClock(from, to, least * clock.UnitSeconds, clock);
        }

        double step = RoundStep(least);
        return
        [
            .. Enumerable
                .Range(0, most + 2)
                .Select(index => (Math.Ceiling(from / step) + index) * step)
                .Where(at => at <= to + (step * 1e-9))
                .Select(at => new Tick(at, Figures.Short(at))),
        ];
    }

    private static double RoundStep(double least)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power
            * (
                least <= power ? 1
                : least <= 2 * power ? 2
                : least <= 5 * power ? 5
                : 10
            );
    }

    private static List<Tick> OnClock(double from, double to, double leastSeconds, Clock clock)
    {
        double seconds =
            leastSeconds < 0.5 ? RoundStep(Math.Max(leastSeconds, 0.001))
            : leastSeconds > ClockSteps[^1] ? 86_400 * RoundStep(leastSeconds / 86_400)
            : ClockSteps.First(step => step >= leastSeconds);
        long step = (long)Math.Round(seconds * TimeSpan.TicksPerSecond);
        string format =
            seconds >= 2_419_200 ? "yyyy-MM-dd"
            : seconds >= 86_400 ? "ddd d MMM"
            : seconds >= 60 ? "HH:mm"
            : seconds >= 1 ? "HH:mm:ss"
            : "HH:mm:ss.fff";

        // Short steps are counted in elapsed time, so that a repeated hour has its marks too. Long ones follow the wall clock.
        List<Tick> ticks = [];
        var start = clock.At(from);
        DateTime? day = null;
        for (
            long wall = (start.Ticks + step - 1) / step * step;
            wall < DateTime.MaxValue.AddDays(-2).Ticks;
            wall += step
        )
        {
            double at = clock.TimeOf(
                seconds <= 3600
                    ? new DateTime(wall) - start.Offset
                    : clock.WhenWallReads(new DateTime(wall), last: false)
            );
            if (at > to)
            {
                break;
            }

            var shown = clock.At(at).AddTicks(10).DateTime;
            ticks.Add(
                new Tick(
                    at,
                    shown.ToString(format, CultureInfo.InvariantCulture),
                    seconds < 86_400 && shown.Date != day
                        ? shown.ToString("ddd d MMM", CultureInfo.InvariantCulture)
                        : null
                )
            );
            day = shown.Date;
        }

        return ticks.FindAll(tick => tick.At >= from);
    }
}
