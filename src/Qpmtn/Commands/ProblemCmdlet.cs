using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Time;
using Qpmtn.Input;

namespace Qpmtn.Commands;

/// <summary>A cmdlet that takes the whole problem: jobs, machines, a start time and downtime.</summary>
public abstract class ProblemCmdlet : JobCmdlet
{
    private readonly StartTimeArgument _start = new();

    private protected ProblemCmdlet() { }

    [Parameter]
    [Instant]
    public DateTime? StartTime
    {
        get => _start.Value;
        set => _start.Value = value;
    }

    [Parameter]
    public object? Downtime { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public object? AllowedMachinesProperty { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public object? SlotsProperty { get; set; }

    private protected override object? AllowedMachinesArgument => AllowedMachinesProperty;

    private protected override object? SlotsArgument => SlotsProperty;

    private protected override IEnumerable<string> ReservedColumns => SlotsProperty is null ? [] : [SlotColumn.Name];

    private protected Clock? Clock
    {
        get
        {
            if (_start.Read(Notation) is not { } start)
            {
                return null;
            }

            var zone = TimeZoneInfo.Local;
            var startUtc = Clock.ToUtc(start, zone) ?? throw TimeErrors.SkippedTime("The start time", start);
            return new Clock(startUtc, TimeUnit.Seconds(), zone);
        }
    }

    private protected void WarnIfBoundIsLoose<T>(RecurringProblem<T> problem)
        where T : struct, IScalar<T>
    {
        if (!problem.IsSolvedOptimally(new Method<T>()))
        {
            WriteWarning(
                "With both allowed machines and time windows, no plan ends before the lower bound, "
                    + "but the shortest plan may be longer."
            );
        }
    }
}
