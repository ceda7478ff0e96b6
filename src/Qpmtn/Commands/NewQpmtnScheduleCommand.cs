using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Commands;

[Cmdlet(VerbsCommon.New, "QpmtnSchedule")]
[OutputType(typeof(Segment), typeof(ClockSegment), typeof(ExactSegment), typeof(ExactClockSegment))]
public sealed class NewQpmtnScheduleCommand : ProblemCmdlet
{
    private const int ManyLevelSegments = 1_000_000;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [AllowNull]
    [AllowEmptyCollection]
    [AllowEmptyString]
    public object? Job { get; set; }

    [Parameter]
    public SwitchParameter Exact { get; set; }

    [Parameter]
    public Algorithm Algorithm { get; set; }

    [Parameter]
    [ValidateNotNull]
    public object? Granularity { get; set; }

    [Parameter]
    public SwitchParameter NoPreemption { get; set; }

    private string? Heuristic =>
        NoPreemption ? "-NoPreemption"
        : Granularity is null ? null
        : "-Granularity";

    private protected override void Process() => Jobs.Add(Job);

    private protected override void End()
    {
        var input = ReadProblem(Clock, Downtime);
        CheckOptions(input);
        var schedule = Exact ? Plan<Rational>(input) : Plan<Real>(input);
        var clock = input.Frame.Clock;

        // A plan that runs off the calendar is refused before any of it is written.
        _ = clock?.At(schedule.Makespan);
        WriteVerbose(
            $"{Heuristic ?? Algorithm.ToString()} gives {Figures.Count(schedule.Count, "segment")} and the makespan {Figures.Long(schedule.Makespan)}, {(Heuristic is null ? "which is optimal" : "by a heuristic")}."
        );
        if (Algorithm == Algorithm.Level && schedule.Count >= ManyLevelSegments)
        {
            WriteWarning(
                $"The Level algorithm makes {Figures.Count(schedule.Count)} segments of these jobs. The default algorithm reaches the same makespan with about one a job."
            );
        }

        WriteAll(schedule.Segments, schedule.Count, segment =>
            Segment.Of(
                input.Jobs.NameOf(segment.Job),
                input.MachineNames[segment.Machine],
                segment,
                clock is null ? null : (clock.At(segment.Start), clock.At(segment.End)),
                segment.Exact is { } exact ? ExactText.Of(exact) : null
            )
        );
    }

    private void CheckOptions(ProblemInput input)
    {
        if (NoPreemption && Granularity is not null)
        {
            throw Errors.Incompatible(
                "-NoPreemption",
                "-Granularity",
                "Choose one: whole jobs, or cuts after whole units."
            );
        }

        if (Algorithm == Algorithm.Level && (Heuristic ?? input.Windows) is { } option)
        {
            throw Errors.Incompatible("-Algorithm Level", option, "Leave out -Algorithm.");
        }
    }

    private Schedule Plan<T>(ProblemInput input)
        where T : struct, IScalar<T>
    {
        var method = new Method<T>(
            Algorithm == Algorithm.Level,
            NoPreemption,
            Granularity is null ? null : input.ToGranularity<T>(Wrapping.Unwrap(Granularity))
        );
        try
        {
            return Solve(input, (RecurringProblem<T> problem) => Planner.Schedule(problem, method, Stop));
        }
        catch (NoPlanFoundException failure)
        {
            throw RefusalErrors.NoPlanFound(input.Jobs.NameOf(failure.Job), Heuristic!);
        }
    }
}
