namespace Qpmtn.Tests.Simulation;

/// <summary>
/// Each scenario's finish over the hindsight optimum: for the policy, the fixed plan and a work queue.
/// </summary>
internal static class SimulationTable
{
    public static void Print(TextWriter output, int cases = 3000, int firstSeed = 5_000_000)
    {
        output.WriteLine($"Finish over the hindsight optimum, {cases} cases each; calls a machine beyond one a job");
        output.WriteLine($"{"", -28}{"Invoke-QpmtnJob", 16}{"Calls", 16}{"Fixed plan", 16}{"Work queue", 16}");
        output.WriteLine($"{"Case", -28}{string.Concat(Enumerable.Repeat($"{"mean", 8}{"worst", 8}", 4))}");
        foreach (var scenario in Scenario.All)
        {
            var rows = Enumerable.Range(firstSeed, cases).Select(seed => Measure(scenario.Draw(seed))).ToList();
            output.Write($"{scenario.Name, -28}");
            output.Write(Columns(rows.Select(row => row.Policy), "F3"));
            output.Write(Columns(rows.Select(row => row.Calls), "F1"));
            output.Write(Columns(rows.Select(row => row.FixedPlan), "F2"));
            output.WriteLine(Columns(rows.Select(row => row.WorkQueue), "F2"));
        }
    }

    public static (double Policy, double Calls, double FixedPlan, double WorkQueue) Measure(Trial trial)
    {
        var (workload, world) = trial;
        var run = VirtualRun.Of(workload, world);
        int finished = run.Calls.Count(call => call.Succeeded && call.Slice.Remaining == 0);
        double end = finished == workload.Jobs.Count ? run.Now : double.PositiveInfinity;
        double best = trial.Hindsight;
        return (
            end / best,
            (double)(run.Calls.Count - workload.Jobs.Count) / workload.Machines.Count,
            Yardsticks.FixedPlan(workload, world) / best,
            Yardsticks.WorkQueue(workload, world) / best
        );
    }

    private static string Columns(IEnumerable<double> values, string format) =>
        Column(values.Average(), format) + Column(values.Max(), format);

    private static string Column(double value, string format) =>
        (
            double.IsFinite(value) ? value.ToString(format, System.Globalization.CultureInfo.InvariantCulture) : "never"
        ).PadLeft(8);
}
