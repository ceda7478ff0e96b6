using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Journals;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Time;
using Qpmtn.Input;
using Qpmtn.Running;

namespace Qpmtn.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "QpmtnJob", SupportsShouldProcess = true)]
[OutputType(Records.SegmentResult, JobStatus.TypeName)]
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

    [Parameter]
    [ValidateNotNull]
    public object? Until { get; set; }

    [Parameter]
    public SwitchParameter Summary { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public object? VersionProperty { get; set; }

    [Parameter]
    public SwitchParameter RestartChanged { get; set; }

    [Parameter]
    [ValidateRange(1, int.MaxValue)]
    public int? MaxAttempts { get; set; }

    [Parameter]
    public SwitchParameter Unordered { get; set; }

    private protected override object? OffsetArgument => OffsetProperty;

    private protected override string[]? PropertyArgument => Property;

    private protected override object? VersionArgument => VersionProperty;

    private protected override bool ReadsVersions => true;

    private protected override bool RunsJobs => true;

    private protected override bool SpeedsAreOptional => true;

    private protected override IEnumerable<string> ReservedColumns =>
        Unordered ? [.. base.ReservedColumns, ResultCells.UnorderedColumn] : base.ReservedColumns;

    private protected override void Process() => Jobs.Add(Job);

    private protected override void End()
    {
        CheckOptions();
        var given = Clock;
        using var context = RunContext.Open(this, RunOutput, given?.StartUtc);
        context.Journal.File?.CheckHeader(JobRunner.Header);

        // Times without a date count from the first run, so that a resumed one keeps the same windows.
        var start = given?.StartUtc ?? context.Clock.StartUtc;
        var origin = context.Journal.History.OriginUtc ?? start;
        var axis = new Clock(origin, TimeUnit.Seconds(), TimeZoneInfo.Local);
        var problem = ReadJobs(given ?? axis);
        StaleDowntime.Warn(Downtime, given ?? axis, isDated: given is not null, Culture, context);

        var own = ReadOwnColumns(problem.Input);
        var resumption = Resume(problem, own, context.Journal);
        int jobsLeft = resumption.Jobs.Count(job => !job.IsFinished);
        var columns = new SliceColumns(problem, own, axis, context.Clock, withClockTimes: given is not null, jobsLeft);
        new JobRunner(context, problem, columns, resumption).Run(origin, plannedStart: context.Clock.TimeOf(start));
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

        if (NoPreemption && Unordered)
        {
            throw Errors.Incompatible("-NoPreemption", "-Unordered", "Choose one: whole jobs, or ranges side by side.");
        }

        if (RestartChanged && Journal is null)
        {
            throw Errors.Incompatible("-RestartChanged", "a run that has no journal", "Give -Journal a path.");
        }
    }

    private JobProblem ReadJobs(Clock clock)
    {
        var input = ReadProblem(clock, Downtime);
        Limits.Runspaces.Check(input.MachineNames.Length);
        var recurring = Await("Reading the problem", input.ToProblem<Real>);

        double? granularity = null;
        if (Granularity is not null)
        {
            granularity = input.ToGranularity<Real>(Wrapping.Unwrap(Granularity)).ToDouble();
        }

        CheckRanges(input, input.HasWholeRanges, granularity);
        double? sliceTime = RunOptions.Seconds(SliceTime, "-SliceTime", Culture);
        var options = new JobOptions(NoPreemption, granularity, sliceTime, Unordered, MaxAttempts, RestartChanged);
        return new JobProblem(input, recurring, options);
    }

    /// <summary>Refuses a journal that is of other jobs, or of these as they no longer are.</summary>
    private Resumption Resume(JobProblem problem, OwnColumns? own, RunJournal journal)
    {
        var jobs = Enumerable.Range(0, problem.JobCount).Select(problem.IdentityOf);
        var resumption = new Resumption(journal.History, jobs.Select(WithProperties));
        if (RestartChanged)
        {
            resumption.Changed.ForEach(changed =>
                WriteVerbose($"The job {Printable.Quote(changed.Job)} restarts: {changed.Change}.")
            );
            return resumption;
        }

        if (resumption.Changed.Count > 0)
        {
            const string Remedy =
                "Add -RestartChanged to run changed jobs again from the start, and resume the others.";
            throw JournalErrors.JobsChanged(journal.File!.Path, resumption.Changed, Remedy);
        }

        var known = journal.History.Jobs;
        if (known.Count > 0 && problem.JobCount > 0 && !jobs.Any(job => known.ContainsKey(job.Name)))
        {
            string difference = $"it has none of these jobs, but {Printable.Some(known.Keys)}";
            throw JournalErrors.Mismatch(journal.File!.Path, difference);
        }

        return resumption;

        JobIdentity WithProperties(JobIdentity identity, int job) =>
            own is not null && problem.Input.Jobs.GivenName(job) is null
                ? identity with
                {
                    Properties = PropertiesOf(problem.Input.Jobs.AddedAt(job), own),
                }
                : identity;
    }

    private string? PropertiesOf(int job, OwnColumns own)
    {
        var names = own.Names.OrderBy(name => name, StringComparer.OrdinalIgnoreCase);
        var values = names.Select(name => (Name: name, Value: Jobs.Properties!.ValueOf(job, name)));
        var given = values.Where(column => column.Value is not null);
        return string.Join("; ", given.Select(column => $"{column.Name}={Fields.Text(column.Value)}"));
    }
}
