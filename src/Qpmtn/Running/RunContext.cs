using System.Globalization;
using Qpmtn.Core.Running;

namespace Qpmtn.Running;

/// <summary>What every run is made with.</summary>
internal sealed record RunContext(RunOptions Options, RunOutput Output, RunClock Clock, RunJournal Journal)
    : IDisposable
{
    /// <summary>The time of -Until on the run's clock; infinity without it.</summary>
    public required double Until { get; init; }

    /// <summary>Reads the parameters and opens the journal, for a run that starts now or at a later instant.</summary>
    public static RunContext Open(IRunParameters given, RunOutput output, DateTime? notBeforeUtc = null)
    {
        var options = RunOptions.Read(given, output);
        var journal = new RunJournal(options.OpenJournal(output));
        try
        {
            // A slow command earlier in the pipeline uses up the time of -Until too.
            var clock = RunClock.Starting(notBeforeUtc);
            var commandStart = notBeforeUtc > output.CommandStartUtc ? notBeforeUtc.Value : output.CommandStartUtc;
            double until = StopTime.Read(given.Until, commandStart, given.Culture, output.Warn);
            return new RunContext(options, output, clock, journal) { Until = clock.TimeOf(commandStart) + until };
        }
        catch
        {
            journal.Dispose();
            throw;
        }
    }

    /// <summary>A time of the run on the local clock.</summary>
    public string When(double time) =>
        Clock.UtcAt(time).ToLocalTime().ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    public void Dispose() => Journal.Dispose();
}
