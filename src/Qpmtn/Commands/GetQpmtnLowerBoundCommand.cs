using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Plans;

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
        var (fastest, hostCounts) = FastestHosts(input, problem);
        var notes = Notes.For(input.Scale, input.Jobs);
        PSObject Row(Bottleneck kind, IList<string> jobs, IList<string> machines, T work, T speed, T time)
        {
            var record = Records.Of(
                Records.BoundTerm,
                notes,
                ("Bottleneck", kind.ToString()),
                ("Jobs", new ValueList<string>(jobs)),
                ("Machines", new ValueList<string>(machines)),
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
            var hosts = new ArraySegment<string>(fastest, 0, hostCounts[term.Count]);
            if (term.Count == problem.Fastest.Length)
            {
                var all = input.Jobs.Names();
                yield return Row(Bottleneck.TotalCapacity, all, hosts, term.Work, term.Speed, term.Time);
            }
            else
            {
                var some = new ArraySegment<string>(largest, 0, term.Count);
                yield return Row(Bottleneck.LargestJobs, some, hosts, term.Work, term.Speed, term.Time);
            }
        }

        // The terms above take no account of time windows or allowed machines.
        if (bound.Bottleneck is Bottleneck.TimeWindows or Bottleneck.AllowedMachines)
        {
            var jobs = CriticalJobs(input, bound);
            int[] machines = bound.Bottleneck == Bottleneck.TimeWindows ? problem.Fastest : bound.CriticalMachines;
            var names = Records.Names(jobs, input.Jobs);
            var work = Sum<T>.Of(jobs.Select(job => problem.Work[job]));
            var speed = Sum<T>.Of(machines.Select(machine => problem.Speed[machine]));
            yield return Row(bound.Bottleneck, names, HostsOf(input, machines), work, speed, bound.Makespan);
        }
    }

    /// <summary>The hosts, fastest first, and for each k how many of them the k fastest slots belong to.</summary>
    private static (string[] Names, List<int> Counts) FastestHosts<T>(ProblemInput input, Problem<T> problem)
        where T : struct, IScalar<T>
    {
        var hosts = new NameIndex();
        List<int> counts = [0];
        foreach (int machine in problem.Fastest)
        {
            hosts.Add(input.MachineNames[machine]);
            counts.Add(hosts.Names.Count);
        }

        return ([.. hosts.Names], counts);
    }

    private static ValueList<string> HostsOf(ProblemInput input, int[] machines) =>
        Records.Names(machines.Select(input.HostOf).Distinct(), input.Machines);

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
        var (recurring, bound) = Solve(input, (RecurringProblem<T> given) => (given, Planner.Bound(given, Stop)));
        WarnIfBoundIsLoose(recurring);
        var problem = recurring.Problem;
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
            ("CriticalMachines", HostsOf(input, bound.CriticalMachines)),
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
