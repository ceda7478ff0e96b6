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
    private const string Restriction = "-AllowedMachinesProperty";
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

    [Parameter]
    [ValidateNotNull]
    public object? SetupTime { get; set; }

    private protected override object? OffsetArgument => OffsetProperty;

    private protected override string[]? PropertyArgument => Property;

    private protected override void Process() => Jobs.Add(Job);

    private protected override void End()
    {
        var input = ReadProblem(Clock, Downtime);
        if (Exact)
        {
            WritePlan<Rational>(input);
        }
        else
        {
            WritePlan<Real>(input);
        }
    }

    /// <summary>The options that call for a heuristic, if any do.</summary>
    private static string? HeuristicOf<T>(Method<T> method)
        where T : struct, IScalar<T> =>
        method switch
        {
            { WholeJobs: true, Setup: not null } => "-NoPreemption plus -SetupTime",
            { WholeJobs: true } => "-NoPreemption",
            { Granularity: not null, Setup: not null } => "-Granularity plus -SetupTime",
            { Granularity: not null } => "-Granularity",
            { Setup: not null } => "-SetupTime",
            _ => null,
        };

    /// <summary>The same, together with allowed machines, for which time windows call for a heuristic too.</summary>
    private static string? HeuristicOf<T>(Method<T> method, ProblemInput input)
        where T : struct, IScalar<T>
    {
        if (input.IsRestricted && (HeuristicOf(method) ?? input.Windows) is { } option)
        {
            return $"{Restriction} plus {option}";
        }

        return HeuristicOf(method);
    }

    private void WritePlan<T>(ProblemInput input)
        where T : struct, IScalar<T>
    {
        var method = ChooseMethod<T>(input);
        CheckRanges(input, method.WholeRanges, method.Granularity?.ToDouble());
        var columns = ReadOwnColumns(input);
        var (recurring, schedule) = Plan(input, method);
        var problem = recurring.Problem;

        // A plan that runs off the calendar is refused before any of it is written.
        input.Frame.Clock?.At(schedule.Makespan);
        string? heuristic = recurring.IsSolvedOptimally(method) ? null : HeuristicOf(method, input);
        Report(schedule, heuristic, input.Scale);
        if (heuristic is not null && problem.IsRestricted)
        {
            WriteWarning(
                $"With {heuristic}, the plan comes from a heuristic. It is valid, but may not be the shortest."
            );
        }

        var notes = Notes.For(input.Scale, input.Jobs) with
        {
            IsDivisible = !input.HasWholeRanges && Granularity is null,
        };
        var segments = new SegmentMaker(input, notes, job => problem.DeadlineOf(job)?.ToDouble());
        WriteAll(schedule.Segments, schedule.Count, values =>
        {
            var segment = segments.Of(values);
            if (columns is null && !input.HasSlots)
            {
                return segment;
            }

            var record = segment.ToRecord(input.SlotOf(values.Machine));
            columns?.AddTo(record, values.Job, values.Machine);
            return record;
        });
    }

    private Method<T> ChooseMethod<T>(ProblemInput input)
        where T : struct, IScalar<T>
    {
        if (NoPreemption && Granularity is not null)
        {
            throw Errors.WholeAndCut();
        }

        var method = new Method<T>(
            Level: Algorithm == Algorithm.Level,
            WholeJobs: NoPreemption,
            Setup: input.ToSetupTimes<T>(SetupTimeReader.Read(SetupTime)),
            WholeRanges: input.HasWholeRanges && !Exact
        );
        if (Granularity is not null)
        {
            method = method with { Granularity = input.ToGranularity<T>(Wrapping.Unwrap(Granularity)) };
        }

        string? restriction = input.IsRestricted ? Restriction : null;
        if (method.Level && (HeuristicOf(method) ?? input.Windows ?? restriction) is { } option)
        {
            throw Errors.Incompatible("-Algorithm Level", option, "Leave out -Algorithm.");
        }

        return method;
    }

    private (RecurringProblem<T> Problem, Schedule Schedule) Plan<T>(ProblemInput input, Method<T> method)
        where T : struct, IScalar<T>
    {
        try
        {
            return Solve(input, (RecurringProblem<T> recurring) =>
                (recurring, Planner.Schedule(recurring, method, Stop))
            );
        }
        catch (NoPlanFoundException failure)
        {
            throw RefusalErrors.NoPlanFound(input.Jobs.NameOf(failure.Job), HeuristicOf(method, input)!);
        }
    }

    private void Report(Schedule schedule, string? heuristic, Scale scale)
    {
        string method = heuristic ?? Algorithm.ToString();
        string segments = Figures.Count(schedule.Count, "segment");
        string quality = heuristic is null ? "which is optimal" : "by a heuristic";
        WriteVerbose($"{method} gives {segments} and the makespan {scale.LongTime(schedule.Makespan)}, {quality}.");
        if (Algorithm == Algorithm.Level && schedule.Count >= ManyLevelSegments)
        {
            WriteWarning(
                $"The Level algorithm makes {Figures.Count(schedule.Count)} segments of these jobs. "
                    + "The default algorithm reaches the same makespan with about one segment per job."
            );
        }
    }
}
