using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Input;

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

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string[]? Property { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public object? OffsetProperty { get; set; }

    private protected override object? OffsetArgument => OffsetProperty;

    private protected override string[]? PropertyArgument => Property;

    /// <summary>The option that asks for a heuristic, if one does.</summary>
    private string? Heuristic =>
        this switch
        {
            { NoPreemption.IsPresent: true } => "-NoPreemption",
            { Granularity: not null } => "-Granularity",
            _ => null,
        };

    private protected override void Process() => Jobs.Add(Job);

    private protected override void End()
    {
        var input = ReadProblem(Clock, Downtime);
        CheckOptions(input);
        var columns = ReadOwnColumns(input);
        var schedule = Exact ? Plan<Rational>(input) : Plan<Real>(input);

        // A plan that runs off the calendar is refused before any of it is written.
        input.Frame.Clock?.At(schedule.Makespan);
        Report(schedule);
        WriteAll(schedule.Segments, schedule.Count, segment => ToOutput(segment, input, columns));
    }

    private static object ToOutput(in Core.Model.Segment segment, ProblemInput input, OwnColumns? columns)
    {
        var output = Named(segment, input);
        if (columns is null)
        {
            return output;
        }

        var record = output.ToRecord(columns.Names.Length);
        columns.AddTo(record, segment.Job, segment.Machine);
        return record;
    }

    private static Segment Named(Core.Model.Segment segment, ProblemInput input)
    {
        if (input.FirstOffsets is { } first)
        {
            segment = segment with { Offset = first[segment.Job] + segment.Offset };
        }

        (DateTimeOffset, DateTimeOffset)? instants = null;
        if (input.Frame.Clock is { } clock)
        {
            instants = (clock.At(segment.Start), clock.At(segment.End));
        }

        var exact = segment.Exact is null ? null : ExactText.Of(segment.Exact);
        string job = input.Jobs.NameOf(segment.Job);
        return Segment.Of(job, input.MachineNames[segment.Machine], segment, instants, exact);
    }

    private void Report(Schedule schedule)
    {
        string method = Heuristic ?? Algorithm.ToString();
        string segments = Figures.Count(schedule.Count, "segment");
        string quality = Heuristic is null ? "which is optimal" : "by a heuristic";
        WriteVerbose($"{method} gives {segments} and the makespan {Figures.Long(schedule.Makespan)}, {quality}.");
        if (Algorithm == Algorithm.Level && schedule.Count >= ManyLevelSegments)
        {
            WriteWarning(
                $"The Level algorithm makes {Figures.Count(schedule.Count)} segments of these jobs. "
                    + "The default algorithm reaches the same makespan with about one a job."
            );
        }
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
        var method = new Method<T>(Level: Algorithm == Algorithm.Level, WholeJobs: NoPreemption);
        if (Granularity is not null)
        {
            method = method with { Granularity = input.ToGranularity<T>(Wrapping.Unwrap(Granularity)) };
        }

        CheckRanges(input, input.HasWholeRanges && !Exact, method.Granularity?.ToDouble());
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
