using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Benchmarks;

/// <summary>Prints the workloads whose names match a pattern, each beside its baseline.</summary>
internal static class SpeedTable
{
    private const double MinBytesCompared = 1e4;
    private const double OptimumTolerance = 1e-7;

    public static void Print(string filter)
    {
        Console.WriteLine($"{Environment.ProcessorCount} cores, {RuntimeInformation.FrameworkDescription}\n");
        Console.WriteLine($"{"Work", -46}{"ms", 9}{"MB", 8}  {"Baseline", -28}{"ms", 9}{"Time", 8}{"Memory", 8}");
        Dictionary<string, Figure> figures = [];
        foreach (var (name, workload) in Workloads.All.Where(pair => Regex.IsMatch(pair.Key, filter)))
        {
            var own = figures[name] = Timing.Of(name);
            Console.Write($"{name, -46}{own.Milliseconds, 9:F2}{own.Bytes / 1e6, 8:F1}");
            if (workload.Baseline is { } baseline && figures.TryGetValue(baseline, out var other))
            {
                PrintRatios(own, baseline, other);
            }

            Console.WriteLine();
        }

        if (figures.TryGetValue(Workloads.Small, out var plain))
        {
            PrintLinearProgram(Workloads.Small, Inputs.Problem(Inputs.Work(10_000), Inputs.Speeds(16)), plain);
        }

        if (figures.TryGetValue(Workloads.SmallRestricted, out var restricted))
        {
            PrintLinearProgram(Workloads.SmallRestricted, Inputs.Restricted(10_000, 20, 30), restricted);
        }
    }

    private static void PrintRatios(Figure own, string baseline, Figure other)
    {
        Console.Write($"  {baseline, -28}{other.Milliseconds, 9:F2}{own.Milliseconds / other.Milliseconds, 7:F2}x");
        if (other.Bytes > MinBytesCompared)
        {
            Console.Write($"{own.Bytes / other.Bytes, 7:F1}x");
        }
    }

    /// <summary>The peer takes long enough that one run is a fair measure.</summary>
    private static void PrintLinearProgram(string name, Problem<Real> problem, Figure ours)
    {
        var clock = Stopwatch.StartNew();
        double optimum = LinearProgram.Solve(problem);
        double milliseconds = clock.Elapsed.TotalMilliseconds;

        double makespan = Workloads.Solve(problem);
        if (!(Math.Abs(optimum - makespan) <= OptimumTolerance * makespan))
        {
            throw new InvalidOperationException($"GLOP finds {optimum}, and we find {makespan}.");
        }

        double ratio = milliseconds / ours.Milliseconds;
        Console.WriteLine($"\nOR-Tools GLOP on '{name}': {milliseconds:F0} ms, {ratio:F0} times ours.");
        Console.WriteLine($"Its optimum {optimum:F6} agrees with our {makespan:F6}.");
    }
}
