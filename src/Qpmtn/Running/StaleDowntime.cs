using System.Globalization;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;
using Qpmtn.Input;

namespace Qpmtn.Running;

/// <summary>
/// Downtime without a date counts from a journal's first run. So 'at 06:00', which is meant for every night, has long
/// begun on the second.
/// </summary>
internal static class StaleDowntime
{
    /// <param name="downtime">The argument of -Downtime.</param>
    /// <param name="clock">The clock from which its times count.</param>
    /// <param name="isDated">Whether the user gave that clock's start.</param>
    /// <param name="culture">How the times are written.</param>
    /// <param name="context">The run.</param>
    public static void Warn(object? downtime, Clock clock, bool isDated, CultureInfo? culture, RunContext context)
    {
        if (isDated || context.Journal.History.OriginUtc is null)
        {
            return;
        }

        var records = DowntimeReader.Read(downtime).Select(record => record with { Machines = [] }).ToList();
        int[] once = [.. Enumerable.Range(0, records.Count).Where(index => records[index].Days is null)];
        double[] StartsOn(Clock from)
        {
            var windows = Downtime.Read<Real>(
                records,
                [],
                new TimeFrame(from.UnitSeconds, from),
                new Notation(culture)
            );
            return
            [
                .. windows.Once.Select(window => context.Clock.TimeOf(from.At(window.Start.ToDouble()).UtcDateTime)),
            ];
        }

        double[] actual = StartsOn(clock);
        double[] ifFirstRun = StartsOn(clock with { StartUtc = context.Clock.StartUtc });
        foreach (int window in Enumerable.Range(0, once.Length).Where(each => actual[each] < 0 && ifFirstRun[each] > 0))
        {
            context.Output.Warn(RunMessages.StaleDowntime(Downtime.Owner(once[window]), context.When(actual[window])));
        }
    }
}
