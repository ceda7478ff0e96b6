using System.Globalization;

namespace Qpmtn.Tests.Simulation;

/// <summary>Each scenario's finish over its lower bound: for the policy, two queues and the fixed plan.</summary>
internal static class SimulationTable
{
    /// <summary>The queue of fixed chunks cuts each machine's share of the work into this many.</summary>
    private const int ChunksPerMachine = 10;

    public static void Print(TextWriter output, int cases = 300, int firstSeed = 5_000_000)
    {
        output.WriteLine($"Finish over the lower bound, {cases} cases a row; calls a machine beyond one a job");
        string[] headings = ["Mean", "95th", "Worst", "Calls", "Whole", "Chunks", "Plan"];
        output.WriteLine($"{"World", -32}{string.Concat(headings.Select(heading => heading.PadLeft(8)))}");
        foreach (var scenario in Scenario.All)
        {
            var trials = Enumerable.Range(firstSeed, cases).Select(scenario.Draw).ToList();
            var rows = trials.ConvertAll(Measure);
            double[] ratios = [.. rows.Select(row => row.Policy).Order()];
            double Mean(Func<Trial, double> finish) => trials.Average(trial => finish(trial) / trial.LowerBound);

            output.Write($"{scenario.Name, -32}");
            output.Write(Column(ratios.Average(), "F3"));
            output.Write(Column(ratios[(int)Math.Ceiling(0.95 * cases) - 1], "F3"));
            output.Write(Column(ratios[^1], "F3"));
            output.Write(Column(rows.Average(row => row.Calls), "F1"));
            output.Write(Column(Mean(trial => Baselines.Queue(trial.Workload, trial.World)), "F2"));
            output.Write(Column(Mean(ChunkQueue), "F2"));
            output.WriteLine(Scenario.Guessed.Contains(scenario) ? Column(Mean(FixedPlan), "F2") : "");
        }
    }

    /// <summary>The finish over the lower bound, or infinity if a job is lost, and the extra calls a machine.</summary>
    public static (double Policy, double Calls) Measure(Trial trial)
    {
        var (workload, world) = trial;
        var run = VirtualRun.Of(workload, world);
        double done = run.Calls.Where(call => call.Succeeded).Sum(call => call.Slice.Work);
        double end = done == workload.Jobs.Sum(job => job.Work) ? run.Now : double.PositiveInfinity;
        return (end / trial.LowerBound, (double)(run.Calls.Count - workload.Jobs.Count) / workload.Machines.Count);
    }

    private static double ChunkQueue(Trial trial)
    {
        var (workload, world) = trial;
        double chunk = workload.Jobs.Sum(job => job.Work) / world.Machines.Length / ChunksPerMachine;
        double unit = workload.Jobs[0].Unit;
        return Baselines.Queue(workload, world, Math.Ceiling(chunk / unit) * unit);
    }

    private static double FixedPlan(Trial trial) => Baselines.FixedPlan(trial.Workload, trial.World);

    private static string Column(double value, string format) =>
        (double.IsFinite(value) ? value.ToString(format, CultureInfo.InvariantCulture) : "never").PadLeft(8);
}
