using System.Diagnostics;
using System.Text.Json;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;
using Qpmtn.Tests.Support;

namespace Qpmtn.Benchmarks;

/// <summary>How close plans of whole jobs come to optima that are known.</summary>
internal static class WholeJobsTable
{
    private const int PackedCases = 60;
    private const double Rounding = 1e-9;

    /// <param name="optimaPath">JSON lines with "work", a count of equal "machines", and the "optimum".</param>
    public static void Print(string? optimaPath)
    {
        Console.WriteLine($"\n{"Whole jobs", -40}{"Optimal", 10}{"Worst miss", 12}{"Mean ms", 10}{"Most ms", 10}");
        PrintRow(
            "Unequal speeds that pack perfectly",
            [.. Enumerable.Range(0, PackedCases).Select(KnownOptimum.Packed)]
        );
        if (optimaPath is not null)
        {
            PrintRow("Published optima", [.. File.ReadLines(optimaPath).Select(Published)]);
        }

        Console.WriteLine();
    }

    private static KnownOptimum Published(string line)
    {
        using var json = JsonDocument.Parse(line);
        var row = json.RootElement;
        double[] work = [.. row.GetProperty("work").EnumerateArray().Select(value => value.GetDouble())];
        double[] speed = [.. Enumerable.Repeat(1.0, row.GetProperty("machines").GetInt32())];
        return new KnownOptimum(work, speed, row.GetProperty("optimum").GetDouble());
    }

    private static void PrintRow(string name, KnownOptimum[] problems)
    {
        var results = Array.ConvertAll(problems, Measure);
        string optimal = $"{results.Count(result => result.Miss <= Rounding)} of {results.Length}";
        Console.Write($"{name, -40}{optimal, 10}{results.Max(result => result.Miss), 12:P2}");
        Console.Write($"{results.Average(result => result.Milliseconds), 10:F0}");
        Console.WriteLine($"{results.Max(result => result.Milliseconds), 10:F0}");
    }

    private static (double Miss, double Milliseconds) Measure(KnownOptimum known)
    {
        var clock = Stopwatch.StartNew();
        double makespan = Workloads.Solve(Inputs.Problem(known.Work, known.Speed), new Method<Real>(WholeJobs: true));
        return ((makespan / known.Optimum) - 1, clock.Elapsed.TotalMilliseconds);
    }
}
