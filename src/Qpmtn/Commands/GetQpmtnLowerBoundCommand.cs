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
        if (Exact)
        {
            WriteBound<Rational>(input);
        }
        else
        {
            WriteBound<Real>(input);
        }
    }

    private static IEnumerable<PSObject> TermsOf<T>(ProblemInput input, Problem<T> problem, Bound<T> bound)
        where T : struct, IScalar<T>
    {
        string[] largest = [.. bound.Largest.Select(input.Jobs.NameOf)];
        string[] fastest = [.. problem.Fastest.Select(machine => input.MachineNames[machine])];
        var notes = new Notes(input.Scale);
        PSObject Row(Bottleneck kind, IList<string> jobs, int machines, T work, T speed, T time)
        {
            var record = Records.Of(
                Records.BoundTerm,
                notes,
                ("Bottleneck", kind.ToString()),
                ("Jobs", new ValueList<string>(jobs)),
                ("Machines", new ValueList<string>(new ArraySegment<string>(fastest, 0, machines))),
                ("Work", work.ToDouble()),
                ("Speed", speed.ToDouble()),
                ("Makespan", time.ToDouble()),
                ("IsCritical", !bound.Makespan.Exceeds(time))
            );
            AddExact(record, time);
            return record;
        }

        foreach (var term in bound.Terms)
        {
            if (term.Count == fastest.Length)
            {
                var all = input.Jobs.Names();
                yield return Row(Bottleneck.TotalCapacity, all, term.Count, term.Work, term.Speed, term.Time);
            }
            else
            {
                var some = new ArraySegment<string>(largest, 0, term.Count);
                yield return Row(Bottleneck.LargestJobs, some, term.Count, term.Work, term.Speed, term.Time);
            }
        }

        if (bound.Bottleneck == Bottleneck.TimeWindows)
        {
            var jobs = CriticalJobs(input, bound);
            var names = Records.Names(jobs, input.Jobs);
            var work = Sum<T>.Of(jobs.Select(job => problem.Work[job]));
            yield return Row(bound.Bottleneck, names, fastest.Length, work, problem.TotalSpeed, bound.Makespan);
        }
    }

    private static IEnumerable<int> CriticalJobs<T>(ProblemInput input, Bound<T> bound)
        where T : struct, IScalar<T> => bound.CriticalJobs ?? Enumerable.Range(0, input.Jobs.Count);

    private static void AddExact<T>(PSObject record, T makespan)
        where T : struct, IScalar<T>
    {
        if (Scalar<T>.IsExact)
        {
            record.With("ExactMakespan", makespan.ToString());
        }
    }

    private void WriteBound<T>(ProblemInput input)
        where T : struct, IScalar<T>
    {
        var (problem, bound) = Solve(input, (RecurringProblem<T> recurring) =>
            (recurring.Problem, Planner.Bound(recurring, Stop))
        );
        if (Terms)
        {
            WriteObject(TermsOf(input, problem, bound), enumerateCollection: true);
        }
        else
        {
            WriteObject(Summarize(input, problem, bound));
        }
    }

    private PSObject Summarize<T>(ProblemInput input, Problem<T> problem, Bound<T> bound)
        where T : struct, IScalar<T>
    {
        var criticalJobs = Await("Naming the jobs", () => Records.Names(CriticalJobs(input, bound), input.Jobs));
        var record = Records.Of(
            Records.LowerBound,
            new Notes(input.Scale),
            ("Makespan", bound.Makespan.ToDouble()),
            ("Bottleneck", bound.Bottleneck.ToString()),
            ("CriticalJobs", criticalJobs),
            ("CriticalMachines", Records.Names(bound.CriticalMachines.Select(input.HostOf).Distinct(), input.Machines)),
            ("TotalWork", problem.TotalWork.ToDouble()),
            ("TotalSpeed", problem.TotalSpeed.ToDouble())
        );
        AddExact(record, bound.Makespan);
        if (input.Frame.Clock is { } clock)
        {
            record.With("EndTime", clock.At(bound.Makespan.ToDouble()).LocalDateTime);
        }

        return record;
    }
}
