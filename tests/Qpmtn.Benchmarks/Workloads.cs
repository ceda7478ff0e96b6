using System.Text;
using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Formats.Charts;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Tables;

namespace Qpmtn.Benchmarks;

/// <summary>What is measured. Prepare makes the input, which is not timed, and gives the work, which is.</summary>
internal static class Workloads
{
    public const string Small = "Solve 10,000 x 16";
    private const string Sort = "Array.Sort 1,000,000",
        Large = "Solve 1,000,000 x 100",
        Medium = "Solve 100,000 x 16";

    public static OrderedDictionary<string, (string? Baseline, Func<Action> Prepare)> All { get; } = Listed();

    public static double[] Work(int count) => Draw(count, seed: 1, most: 1000);

    public static double[] Speeds(int count) => Draw(count, seed: 2, most: 10);

    public static Problem<Real> Problem(double[] work, double[] speed) => new(Reals(work), Reals(speed));

    /// <summary>Makes the whole ordered schedule and reads every segment.</summary>
    public static double Solve<T>(Problem<T> problem, Method<T> method = default)
        where T : struct, IScalar<T>
    {
        double end = 0;
        foreach (var segment in Planner.Schedule(problem, method, default).Segments)
        {
            end = segment.End > end ? segment.End : end;
        }

        return end;
    }

    private static OrderedDictionary<string, (string?, Func<Action>)> Listed()
    {
        OrderedDictionary<string, (string?, Func<Action>)> all = [];
        void Add<TInput>(string name, string? baseline, Func<TInput> prepare, Action<TInput> run) =>
            all.Add(name, (baseline, () => prepare() is var input ? () => run(input) : null));

        // Checking the input and summing it are part of solving, so the problem is made inside the timing.
        void AddSolve(string name, string? baseline, Func<(double[] Work, double[] Speed)> prepare) =>
            Add(
                name,
                baseline,
                () => prepare() is var (work, speed) ? (Reals(work), Reals(speed)) : default,
                input => Solve(new Problem<Real>(input.Item1, input.Item2))
            );

        void AddTenfold<TInput>(string name, Func<int, TInput> prepare, Action<TInput> run)
        {
            Add($"{name} 100,000", null, () => prepare(100_000), run);
            Add($"{name} 1,000,000", $"{name} 100,000", () => prepare(1_000_000), run);
        }

        AddSolve(Small, null, () => (Work(10_000), Speeds(16)));
        Add(
            Sort,
            null,
            () => (Work(1_000_000), new double[1_000_000]),
            input =>
            {
                input.Item1.CopyTo(input.Item2, 0);
                Array.Sort(input.Item2);
            }
        );
        AddSolve(Large, Sort, () => (Work(1_000_000), Speeds(100)));
        Add(
            "Bound 1,000,000 x 100",
            Sort,
            () => Problem(Work(1_000_000), Speeds(100)),
            problem => Planner.Bound(new Problem<Real>(problem.Work, problem.Speed), default)
        );
        AddSolve("Solve sorted", Large, () => ([.. Work(1_000_000).Order()], Speeds(100)));
        AddSolve("Solve reversed", Large, () => ([.. Work(1_000_000).OrderDescending()], Speeds(100)));
        AddSolve("Solve one giant among 1,000,000", Large, () => ([.. Work(1_000_000), 1e12], Speeds(100)));
        AddSolve("Solve 10,000 equal jobs on 10,000 speeds", Large, () =>
            ([.. Enumerable.Repeat(7.0, 10_000)], Speeds(10_000))
        );
        AddSolve("Solve 100,000 equal jobs on 100,000 speeds", Large, () =>
            ([.. Enumerable.Repeat(7.0, 100_000)], Speeds(100_000))
        );
        Add(
            "Level 100,000 x 10, first 10 segments",
            Large,
            () => Problem(Work(100_000), Speeds(10)),
            problem => _ = Planner.Schedule(problem, new(Level: true), default).Segments.Take(10).ToList()
        );

        AddSolve(Medium, null, () => (Work(100_000), Speeds(16)));
        Add(
            "Windows: 1,000 of downtime, 100,000 x 16",
            Medium,
            () => Windowed(100_000, downtime: 1000),
            problem => Solve(problem.WithDowntime(problem.Downtime))
        );
        Add(
            "Windows: release times, 10,000 x 16",
            Small,
            () => Windowed(10_000, releases: true),
            problem => Solve(problem)
        );
        Add(
            "Windows: deadlines, 10,000 x 16",
            Small,
            () => Windowed(10_000, deadlines: true),
            problem => Solve(problem)
        );
        Add(
            "Windows: both, 500 x 16",
            Small,
            () => Windowed(500, releases: true, deadlines: true),
            problem => Solve(problem)
        );

        // On 128 machines both sizes are past the trial with whole jobs, which would flatter the ratio.
        AddTenfold(
            "Solve on 128,",
            count => Problem(Work(count), Speeds(128)),
            problem => Solve(new Problem<Real>(problem.Work, problem.Speed))
        );
        AddTenfold(
            "Check",
            count => (Problem(Work(count), Speeds(100)), Planned(count).Entries),
            input => Checker.Check(input.Item1, input.Entries, default)
        );
        AddTenfold("Measure", Planned, plan => Tally.ByMachine(plan.Entries, 100, default));
        AddTenfold("Import", Csv, bytes =>
            ItemFile.Read(
                TableFile.Open(new Source("jobs.csv", new ItemLayout(ItemKind.Job, default)), bytes),
                ItemKind.Job,
                default,
                default,
                new Notation(null)
            )
        );
        AddTenfold("Chart", Planned, plan => ChartFile.Of(Gantt.Of(plan, null, default), "Plan", asPage: false));
        return all;
    }

    private static double[] Draw(int count, int seed, double most)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => 1 + (random.NextDouble() * (most - 1)))];
    }

    private static Real[] Reals(IEnumerable<double> values) => [.. values.Select(value => new Real(value))];

    /// <summary>Work arrives as fast as the machines can do it, which is the hardest load.</summary>
    private static Problem<Real> Windowed(int jobs, int downtime = 0, bool releases = false, bool deadlines = false)
    {
        var (work, speed, random) = (Work(jobs), Speeds(16), new Random(3));
        double span = work.Sum() / speed.Sum(),
            longest = work.Max() / speed.Average();
        double[] release = [.. work.Select(_ => releases ? random.NextDouble() * span : 0)];
        return new Problem<Real>(
            Reals(work),
            Reals(speed),
            Reals(release),
            [
                .. release.Select(time =>
                    deadlines ? new Real(time + (2 * longest) + (random.NextDouble() * span * 1.2)) : (Real?)null
                ),
            ],
            [
                .. Enumerable
                    .Range(0, downtime)
                    .Select(_ => random.NextDouble() * span)
                    .Select(start => new Window<Real>(
                        random.Next(16),
                        new Real(start),
                        new Real(start + (span / 500))
                    )),
            ]
        );
    }

    private static Plan Planned(int count)
    {
        var plan = new Plan();
        foreach (var segment in Planner.Schedule(Problem(Work(count), Speeds(100)), default, default).Segments)
        {
            plan.Add(
                $"J{segment.Job}",
                $"M{segment.Machine}",
                segment.Start,
                segment.End,
                segment.Work,
                segment.Offset
            );
        }

        return plan.Renumbered(
            [.. Enumerable.Range(0, count).Select(job => $"J{job}")],
            [.. Enumerable.Range(0, 100).Select(machine => $"M{machine}")]
        );
    }

    private static byte[] Csv(int count) =>
        Encoding.UTF8.GetBytes(
            "Name,Work\n" + string.Concat(Work(count).Select((work, job) => $"job{job},{work:F2}\n"))
        );
}
