using Qpmtn.Formats.Time;
using Qpmtn.Input;

namespace Qpmtn.Commands;

/// <summary>A cmdlet that takes the whole problem: jobs, machines, a start time and downtime.</summary>
public abstract class ProblemCmdlet : JobCmdlet
{
    private protected ProblemCmdlet() { }

    [Parameter]
    [Instant]
    public DateTime? StartTime { get; set; }

    [Parameter]
    public object? Downtime { get; set; }

    private protected Clock? Clock =>
        StartTime is { } start
            ? new Clock(
                Clock.ToUtc(start, TimeZoneInfo.Local) ?? throw TimeErrors.SkippedTime("The start time", start),
                TimeUnit.Seconds(),
                TimeZoneInfo.Local
            )
            : null;
}
