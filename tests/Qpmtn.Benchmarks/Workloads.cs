using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Formats.Charts;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Tables;
using static Qpmtn.Benchmarks.Inputs;

namespace Qpmtn.Benchmarks;

/// <summary>Prepare makes the input, which is not timed, and gives the work, which is.</summary>
internal sealed record Workload(string? Baseline, Func<Action> Prepare);

/// <summary>What is measured.</summary>
internal static class Workloads
{
    public const string Small = "Solve 10,000 x 16";
    public const string SmallRestricted = "Allowed: 20 sets, 10,000 x 30";

    private const string Sort = "Array.Sort 1,000,000";
    private const string Large = "Solve 1,000,000 x 100";
    private const string Medium = "Solve 100,000 x 16";
    private const int Million = 1_000_000;

    static Workloads()
    {
        AddPlain();
        AddAwkwardShapes();
        AddWindows();
        AddAllowedMachines();
        AddGrowth();
    }

    public static OrderedDictionary<string, Workload> All { get; } = [];

    /// <summary>Makes the whole ordered schedule and reads every segment.</summary>
    public static double Solve(Problem<Real> problem, Method<Real> method = default)
    {
        double end = 0;
        foreach (var segment in Planner.Schedule(problem, method, default).Segments)
        {
            end = Math.Max(end, segment.End);
        }

        return end;
    }

    private static void AddPlain()
    {
        AddSolve(Small, null, () => Problem(Work(10_000), Speeds(16)));
        Add(Sort, null, () => (Work(Million), new double[Million]), SortCopy);
        AddSolve(Large, Sort, () => Problem(Work(Million), Speeds(100)));
        Add("Bound 1,000,000 x 100", Sort, () => Problem(Work(Million), Speeds(100)), Bound);
    }

    private static void AddAwkwardShapes()
    {
        AddSolve("Solve sorted", Large, () => Problem([.. Work(Million).Order()], Speeds(100)));
        AddSolve("Solve one giant among 1,000,000", Large, () => Problem([.. Work(Million), 1e12], Speeds(100)));
        AddSolve("Solve 100,000 equal jobs on 100,000 speeds", Large, EqualJobs);
        Add("Level 100,000 x 10, first 10 segments", Large, () => Problem(Work(100_000), Speeds(10)), BeginLevel);

        static Problem<Real> EqualJobs() => Problem([.. Enumerable.Repeat(7.0, 100_000)], Speeds(100_000));
    }

    private static void AddWindows()
    {
        AddSolve(Medium, null, () => Problem(Work(100_000), Speeds(16)));
        AddSolve("Windows: 1,000 of downtime, 100,000 x 16", Medium, () => Windowed(100_000, downtime: 1000));
        AddSolve("Windows: 50 shared, 100,000 x 16", Medium, () => InSharedWindows(100_000, windows: 50));
        AddSolve("Windows: release times, 10,000 x 16", Small, () => Windowed(10_000, releases: true));
        AddSolve("Windows: deadlines, 10,000 x 16", Small, () => Windowed(10_000, deadlines: true));
        AddSolve("Windows: both, 500 x 16", Small, () => Windowed(500, releases: true, deadlines: true));
    }

    private static void AddAllowedMachines()
    {
        const string Unrestricted = "Allowed: any, 1,000,000 x 30";
        AddSolve(SmallRestricted, null, () => Restricted(10_000, sets: 20, machines: 30));
        AddSolve("Allowed: 20 sets, 100,000 x 30", SmallRestricted, () => Restricted(100_000, sets: 20, machines: 30));
        AddSolve(Unrestricted, null, () => Problem(Work(Million), Speeds(30)));
        AddSolve("Allowed: 20 sets, 1,000,000 x 30", Unrestricted, () => Restricted(Million, sets: 20, machines: 30));
        AddSolve("Allowed: 1,000 sets, 10,000 x 30", SmallRestricted, () => Restricted(10_000, 1000, machines: 30));
        AddSolve("Allowed: 50 sets, 120 x 100", SmallRestricted, () => Restricted(120, sets: 50, machines: 100));
    }

    private static void AddGrowth()
    {
        // On 128 machines both sizes are past the trial with whole jobs, which would flatter the ratio.
        AddTenfold("Solve on 128,", count => Problem(Work(count), Speeds(128)), problem => Solve(Afresh(problem)));
        AddTenfold("Check", ProblemAndEntries, input => Checker.Check(input.Problem, input.Entries, default));
        AddTenfold("Measure", Planned, plan => Tally.ByMachine(plan.Entries, 100, default));
        AddTenfold("Import", Csv, Import);
        AddTenfold("Chart", Planned, plan => ChartFile.Of(Gantt.Of(plan, null, default), "Plan", asPage: false));

        static (Problem<Real> Problem, List<Entry> Entries) ProblemAndEntries(int count) =>
            (Problem(Work(count), Speeds(100)), Planned(count).Entries);
    }

    private static void Add<TInput>(string name, string? baseline, Func<TInput> prepare, Action<TInput> run)
    {
        Action Prepare()
        {
            var input = prepare();
            return () => run(input);
        }

        All.Add(name, new Workload(baseline, Prepare));
    }

    private static void AddSolve(string name, string? baseline, Func<Problem<Real>> prepare) =>
        Add(name, baseline, prepare, problem => Solve(Afresh(problem)));

    private static void AddTenfold<TInput>(string name, Func<int, TInput> prepare, Action<TInput> run)
    {
        Add($"{name} 100,000", null, () => prepare(100_000), run);
        Add($"{name} 1,000,000", $"{name} 100,000", () => prepare(Million), run);
    }

    /// <summary>
    /// Checking the input and summing it are part of solving, so the problem is made inside the timing.
    /// </summary>
    private static Problem<Real> Afresh(Problem<Real> problem) => problem.WithWork(problem.Work);

    private static void SortCopy((double[] Values, double[] Copy) input)
    {
        input.Values.CopyTo(input.Copy, 0);
        Array.Sort(input.Copy);
    }

    private static void Bound(Problem<Real> problem) => Planner.Bound(Afresh(problem), default);

    private static void BeginLevel(Problem<Real> problem) =>
        _ = Planner.Schedule(problem, new(Level: true), default).Segments.Take(10).ToList();

    private static void Import(byte[] bytes)
    {
        var table = TableFile.Open(new Source("jobs.csv", new ItemLayout(ItemKind.Job, default)), bytes);
        ItemFile.Read(table, ItemKind.Job, default, default, new Notation(null));
    }
}
