using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Running;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Journals;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Time;
using Qpmtn.Running;

namespace Qpmtn.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "QpmtnJob", SupportsShouldProcess = true)]
[OutputType(Records.SegmentResult)]
public sealed class InvokeQpmtnJobCommand : ProblemCmdlet, IRunParameters
{
    [Parameter(Mandatory = true, Position = 0)]
    public ScriptBlock ScriptBlock { get; set; } = null!;

    [Parameter(Mandatory = true, ValueFromPipeline = true)]
    [AllowNull]
    [AllowEmptyCollection]
    [AllowEmptyString]
    public object? Job { get; set; }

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
    public object? SliceTime { get; set; }

    [Parameter]
    [Alias("Args")]
    [AllowNull]
    [AllowEmptyCollection]
    public object?[]? ArgumentList { get; set; }

    [Parameter]
    [ValidateRange(0, int.MaxValue)]
    public int RetryCount { get; set; }

    [Parameter]
    [ValidateNotNull]
    public object? RetryDelay { get; set; }

    [Parameter]
    [ValidateNotNull]
    public object? Timeout { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Journal { get; set; }

    [Parameter]
    public ScriptBlock? BeginMachine { get; set; }

    [Parameter]
    public ScriptBlock? EndMachine { get; set; }

    private protected override object? OffsetArgument => OffsetProperty;

    private protected override string[]? PropertyArgument => Property;

    private protected override bool SpeedsAreOptional => true;

    private protected override void Process() => Jobs.Add(Job);

    private protected override void End()
    {
        CheckOptions();
        var output = RunOutput;
        var options = RunOptions.Read(this, output);
        using var journal = options.OpenJournal(output);
        journal?.CheckIsOf(JobJournal.Header);

        // Times without a date count from the first run, so that a resumed one keeps the same windows.
        var given = Clock;
        var clock = RunClock.Starting(given?.StartUtc);
        var origin = journal?.History.OriginUtc ?? given?.StartUtc ?? clock.StartUtc;
        var axis = new Clock(origin, TimeUnit.Seconds(), TimeZoneInfo.Local);
        var problem = ReadJobs(given ?? axis, journal);

        var columns = new SliceColumns(problem, ReadOwnColumns(problem.Input), axis, withClockTimes: given is not null);
        var setting = new RunSetting(options, output, clock, journal);
        var runner = new JobRunner(setting, problem, columns, new JobJournal(journal, problem, columns, origin));
        runner.Run(plannedStart: clock.TimeOf(given?.StartUtc ?? clock.StartUtc));
    }

    private void CheckOptions()
    {
        if (NoPreemption && Granularity is not null)
        {
            throw Errors.WholeAndCut();
        }

        if (NoPreemption && SliceTime is not null)
        {
            throw Errors.Incompatible(
                "-NoPreemption",
                "-SliceTime",
                "Choose one: whole jobs, or calls of a limited length."
            );
        }
    }

    private JobProblem ReadJobs(Clock clock, JournalFile? journal)
    {
        var input = ReadProblem(clock, Downtime);
        Limits.Runspaces.Check(input.Machines.Count);
        var recurring = Await("Reading the problem", input.ToProblem<Real>);
        var problem = new JobProblem(input, recurring, ReadSlicing(input));
        if (journal is not null)
        {
            problem.CheckAgainst(journal);
        }

        return problem;
    }

    private Slicing ReadSlicing(ProblemInput input)
    {
        double? granularity = null;
        if (Granularity is not null)
        {
            granularity = input.ToGranularity<Real>(Wrapping.Unwrap(Granularity)).ToDouble();
        }

        CheckRanges(input, input.HasWholeRanges, granularity);
        return new Slicing(NoPreemption, granularity, RunOptions.Seconds(SliceTime, "-SliceTime", Culture));
    }
}
