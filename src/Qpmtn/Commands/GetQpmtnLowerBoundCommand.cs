using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Formats.Items;

namespace Qpmtn.Commands;

[Cmdlet(VerbsCommon.Get, "QpmtnLowerBound")]
[OutputType(Records.LowerBound, Records.BoundTerm)]
public sealed class GetQpmtnLowerBoundCommand : ProblemCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [AllowNull]
    [AllowEmptyCollection]
    [AllowEmptyString]
    public object? Job { get; set; }

    [Parameter]
    public SwitchParameter Exact { get; set; }

    [Parameter]
    public SwitchParameter Terms { get; set; }

    private protected override void Process() => Jobs.Add(Job);

    private protected override void End()
    {
        var input = ReadProblem(Clock, Downtime);
        WriteObject(Exact ? Describe<Rational>(input) : Describe<Real>(input), enumerateCollection: true);
    }

    private static IEnumerable<PSObject> TermsOf<T>(ProblemInput input, Problem<T> problem, Bound<T> bound)
        where T : struct, IScalar<T>
    {
        string[] largest = [.. bound.Largest.Select(input.Jobs.NameOf)],
            fastest = [.. problem.Fastest.Select(input.Machines.NameOf)];
        PSObject Row(Bottleneck kind, IList<string> jobs, int machines, T work, T speed, T time) =>
            WithExact(
                Records.Of(
                    Records.BoundTerm,
                    ("Bottleneck", kind.ToString()),
                    ("Jobs", new ValueList<string>(jobs)),
                    ("Machines", new ValueList<string>(new ArraySegment<string>(fastest, 0, machines))),
                    ("Work", work.ToDouble()),
                    ("Speed", speed.ToDouble()),
                    ("Makespan", time.ToDouble()),
                    ("IsCritical", !bound.Makespan.Exceeds(time))
                ),
                time
            );

        foreach (var term in bound.Terms)
        {
            yield return term.Count == fastest.Length
                ? Row(Bottleneck.TotalCapacity, input.Jobs.Names(), term.Count, term.Work, term.Speed, term.Time)
                : Row(
                    Bottleneck.LargestJobs,
                    new ArraySegment<string>(largest, 0, term.Count),
                    term.Count,
                    term.Work,
                    term.Speed,
                    term.Time
                );
        }

        if (bound.Bottleneck == Bottleneck.TimeWindows)
        {
            int[] jobs = bound.CriticalJobs ?? [.. Enumerable.Range(0, input.Jobs.Count)];
            yield return Row(
                bound.Bottleneck,
                Records.Names(jobs, input.Jobs),
                fastest.Length,
                Sum<T>.Of(jobs.Select(job => problem.Work[job])),
                problem.TotalSpeed,
                bound.Makespan
            );
        }
    }

    private static PSObject WithExact<T>(PSObject record, T makespan)
        where T : struct, IScalar<T> =>
        Scalar<T>.IsExact ? record.With(("ExactMakespan", makespan.ToString())) : record;

    private IEnumerable<PSObject> Describe<T>(ProblemInput input)
        where T : struct, IScalar<T>
    {
        var (problem, bound) = Solve(input, (RecurringProblem<T> recurring) =>
            (recurring.Problem, Planner.Bound(recurring, Stop))
        );
        if (Terms)
        {
            return TermsOf(input, problem, bound);
        }

        var record = Records.Of(
            Records.LowerBound,
            ("Makespan", bound.Makespan.ToDouble()),
            ("Bottleneck", bound.Bottleneck.ToString()),
            (
                "CriticalJobs",
                Await("Naming the jobs", () =>
                    Records.Names(bound.CriticalJobs ?? Enumerable.Range(0, input.Jobs.Count), input.Jobs)
                )
            ),
            ("CriticalMachines", Records.Names(bound.CriticalMachines, input.Machines)),
            ("TotalWork", problem.TotalWork.ToDouble()),
            ("TotalSpeed", problem.TotalSpeed.ToDouble())
        );
        WithExact(record, bound.Makespan);
        return
        [
            input.Frame.Clock is { } clock
                ? record.With(("EndTime", clock.At(bound.Makespan.ToDouble()).LocalDateTime))
                : record,
        ];
    }
}
