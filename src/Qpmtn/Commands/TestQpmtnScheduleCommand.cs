using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Input;

namespace Qpmtn.Commands;

[Cmdlet(VerbsDiagnostic.Test, "QpmtnSchedule")]
[OutputType("System.Boolean", Records.Verdict)]
public sealed class TestQpmtnScheduleCommand : ProblemCmdlet
{
    private const int MaxVerboseViolations = 20;

    private SegmentReader _segments = null!;
    private bool _datesMatter;
    private Run? _run;

    [Parameter(Mandatory = true, ValueFromPipeline = true)]
    [Alias("Schedule")]
    [AllowNull]
    [AllowEmptyCollection]
    public object? InputObject { get; set; }

    [Parameter(Mandatory = true, Position = 0)]
    [AllowNull]
    [AllowEmptyCollection]
    [AllowEmptyString]
    public object? Job { get; set; }

    [Parameter]
    public SwitchParameter Detailed { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public object? OffsetProperty { get; set; }

    [Parameter]
    [ValidateNotNull]
    public object? SetupTime { get; set; }

    private protected override object? OffsetArgument => OffsetProperty;

    /// <summary>The results of a run that measured its speeds are judged without them.</summary>
    private protected override bool SpeedsAreOptional => _run is { FollowsPlan: false };

    private protected override void Begin()
    {
        var jobs = Jobs.Add(Job);
        _datesMatter = Downtime is not null || !jobs.Releases.IsEmpty || !jobs.Deadlines.IsEmpty;
        _segments = new SegmentReader(withClock: StartTime is null && _datesMatter, Stop);
    }

    private protected override void Process() => _segments.AddAll(InputObject ?? Array.Empty<object>());

    private protected override void End()
    {
        var clock = Clock ?? _segments.Plan.Clock(TimeUnit.Seconds());
        _run = Await("Reading the results", () => _segments.Plan.Run(TimeUnit.Seconds(), Culture, clock));
        if (_run?.DateWarning is { } warning && _datesMatter)
        {
            WriteWarning(warning);
        }

        var input = ReadProblem(clock ?? _run?.Clock, Downtime);
        if (!input.HasSlots && _segments.Plan.Machines is var used && used.Count > used.HostCount)
        {
            WriteWarning("The segments use slots, but without -SlotsProperty each machine has only one.");
        }

        var options = CheckOptionsOf(input);
        var findings = Solve(input, (RecurringProblem<Real> problem) => Check(input, problem, options));
        foreach (var fault in findings.Faults.Take(MaxVerboseViolations))
        {
            WriteVerbose(new Violation(fault, findings.Plan, findings.Scale).Message);
        }

        if (GapOf(findings) > 0)
        {
            WarnIfBoundIsLoose(findings.Problem);
        }

        WriteObject(Detailed ? Verdict(findings) : findings.Faults.Count == 0);
    }

    /// <summary>
    /// The time by which a valid plan passes the bound. A run may end before it, if its machines were faster than
    /// given.
    /// </summary>
    private static double? GapOf(Findings findings)
    {
        if (findings.Faults.Count > 0 || findings.Bound is not { } bound)
        {
            return null;
        }

        bool isLater = findings.Makespan > bound * (1 + Tolerance.Promised);
        bool isEarlier = findings.IsRun && findings.Makespan < bound * (1 - Tolerance.Promised);
        return isLater || isEarlier ? findings.Makespan - bound : 0;
    }

    private static double? RelativeGap(double? gap, double? bound)
    {
        if (gap == 0)
        {
            return 0;
        }

        return bound > 0 ? gap / bound : null;
    }

    private CheckOptions CheckOptionsOf(ProblemInput input)
    {
        var setupTimes = input.ToSetupTimes<Real>(SetupTimeReader.Read(SetupTime));
        return new CheckOptions(
            input.FirstOffsets,
            setupTimes?.Select(time => time.ToDouble()).ToArray(),
            input.HasWholeRanges
        );
    }

    private Findings Check(ProblemInput input, RecurringProblem<Real> problem, CheckOptions options)
    {
        var plan = _segments.Plan.Renumbered(input);
        double makespan = Tally.Makespan(plan.Entries);
        var faults = FaultsOf(plan, problem.Until(Math.Max(makespan, _run?.End ?? 0)), options);
        bool speedsAreKnown = !Enumerable.Range(0, input.Machines.Count).Any(input.Machines.IsLeftOut);
        double? bound = Detailed && speedsAreKnown ? BoundOf(problem, options) : null;
        return new Findings(problem, plan, input.Scale, faults, makespan, bound, IsRun: _run is not null);
    }

    private List<Fault> FaultsOf(Plan plan, Problem<Real> problem, CheckOptions options)
    {
        if (_run is null)
        {
            return Checker.Check(problem, plan.Entries, options, Stop);
        }

        return RunChecker.Check(problem, plan.Entries, _run, options, Stop);
    }

    private PSObject Verdict(Findings findings)
    {
        double? gap = GapOf(findings);
        var violations = Await("Describing the violations", () =>
            findings.Faults.ConvertAll(fault => new Violation(fault, findings.Plan, findings.Scale))
        );
        return Records.Of(
            Records.Verdict,
            new Notes(findings.Scale),
            ("IsValid", findings.Faults.Count == 0),
            ("IsOptimal", gap == 0),
            ("Makespan", findings.Makespan),
            ("LowerBound", findings.Bound),
            ("Violations", new ValueList<Violation>(violations)),
            ("Gap", gap),
            ("RelativeGap", RelativeGap(gap, findings.Bound))
        );
    }

    /// <summary>
    /// A problem that has no schedule has no bound, but a schedule offered for it can still be judged.
    /// </summary>
    private double? BoundOf(RecurringProblem<Real> problem, CheckOptions options)
    {
        // A job that may use several machines at once is bound by their total speed alone.
        if (_run is not null && _run.Results.Any(result => result.IsUnordered))
        {
            return (problem.Problem.TotalWork / problem.Problem.TotalSpeed).ToDouble();
        }

        try
        {
            if (options.SetupTimes is { } setupTimes)
            {
                return SetupBound.Of(problem, setupTimes, Stop);
            }

            return Planner.Bound(problem, Stop).Makespan.ToDouble();
        }
        catch (NoScheduleException)
        {
            return null;
        }
    }

    private sealed record Findings(
        RecurringProblem<Real> Problem,
        Plan Plan,
        Scale Scale,
        List<Fault> Faults,
        double Makespan,
        double? Bound,
        bool IsRun
    );
}
