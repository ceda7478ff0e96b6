using System.Diagnostics;

namespace Qpmtn.Core.Running;

/// <summary>
/// The seconds since a run began, or before it will. They never go back, even if the system's clock is set back.
/// They do follow that clock forwards, since a stopwatch may stand still while the computer sleeps.
/// </summary>
internal sealed class RunClock(DateTime startUtc, Func<DateTime> wallUtc, Func<TimeSpan> stopwatch)
{
    private readonly object _gate = new();
    private double _lead = double.NegativeInfinity;

    public DateTime StartUtc => startUtc;

    /// <summary>A clock on the system's time, for a run that begins now or at a later instant.</summary>
    public static RunClock Starting(DateTime? notBeforeUtc)
    {
        var now = DateTime.UtcNow;
        var stopwatch = Stopwatch.StartNew();
        return new RunClock(
            notBeforeUtc > now ? notBeforeUtc.Value : now,
            () => DateTime.UtcNow,
            () => stopwatch.Elapsed
        );
    }

    public double Now()
    {
        lock (_gate)
        {
            // The wall is read first, so that a delay between the two readings cannot put us ahead of it.
            double onWall = TimeOf(wallUtc());
            double counted = stopwatch().TotalSeconds;
            _lead = Math.Max(_lead, onWall - counted);
            return counted + _lead;
        }
    }

    public double TimeOf(DateTime utc) => (double)(utc - startUtc).Ticks / TimeSpan.TicksPerSecond;

    /// <summary>The instant of a time, or the end of the calendar if it lies beyond.</summary>
    public DateTime UtcAt(double time)
    {
        var latest = DateTime.SpecifyKind(DateTime.MaxValue.AddDays(-2), DateTimeKind.Utc);
        if (time >= TimeOf(latest))
        {
            return latest;
        }

        return startUtc.AddTicks((long)Math.Round(time * TimeSpan.TicksPerSecond));
    }
}
