using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Input;

namespace Qpmtn.Commands;

[Cmdlet(VerbsDiagnostic.Test, "QpmtnSchedule")]
[OutputType("System.Boolean", Records.Verdict)]
public sealed class TestQpmtnScheduleCommand : ProblemCmdlet
{
    private const int MostViolationsTold = 20;

    private SegmentReader _segments = null!;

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

    private protected override void Begin()
    {
        var input = Jobs.Add(Job);
        _segments = new SegmentReader(
            withClock: StartTime is null
                && (Downtime is not null || !input.Releases.IsEmpty || !input.Deadlines.IsEmpty),
            Stop
        );
    }

    private protected override void Process() => _segments.AddAll(InputObject ?? Array.Empty<object>());

    private protected override void End()
    {
        var input = ReadProblem(Clock ?? _segments.Plan.Clock(TimeUnit.Seconds()), Downtime);
        var (plan, faults, bound) = Solve(input, (RecurringProblem<Real> problem) =>
        {
            var renumbered = _segments.Plan.Renumbered(input.Jobs.Names(), input.MachineNames);
            return (
                renumbered,
                Checker.Check(problem.Until(Tally.Makespan(renumbered.Entries)), renumbered.Entries, Stop),
                Detailed ? BoundOf(problem) : null
            );
        });
        foreach (var fault in faults.Take(MostViolationsTold))
        {
            WriteVerbose(new Violation(fault, plan).Message);
        }

        double makespan = Tally.Makespan(plan.Entries);
        double? gap =
            faults.Count > 0 ? null
            : makespan <= bound * (1 + Tolerance.Promised) ? 0
            : makespan - bound;
        WriteObject(
            !Detailed
                ? faults.Count == 0
                : Records.Of(
                    Records.Verdict,
                    ("IsValid", faults.Count == 0),
                    ("IsOptimal", gap == 0),
                    ("Makespan", makespan),
                    ("LowerBound", bound),
                    (
                        "Violations",
                        Await("Describing the violations", () =>
                            new ValueList<Violation>(faults.ConvertAll(fault => new Violation(fault, plan)))
                        )
                    ),
                    ("Gap", gap),
                    (
                        "RelativeGap",
                        gap == 0 ? 0
                        : bound > 0 ? gap / bound
                        : null
                    )
                )
        );
    }

    /// <summary>A problem that has no schedule has no bound, but a schedule offered for it can still be judged.</summary>
    private double? BoundOf(RecurringProblem<Real> problem)
    {
        try
        {
            return Planner.Bound(problem, Stop).Makespan.ToDouble();
        }
        catch (NoScheduleException)
        {
            return null;
        }
    }
}
