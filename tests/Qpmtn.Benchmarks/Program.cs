using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace Qpmtn.Benchmarks;

/// <summary>Runs every workload, or those whose names match the argument, and prints each beside its baseline.</summary>
public class Program
{
    private static string s_filter = "";
    private Action _run;

    public static IEnumerable<string> Names => Workloads.All.Keys.Where(name => Regex.IsMatch(name, s_filter));

    [ParamsSource(nameof(Names))]
    public string Name { get; set; }

    public static void Main(string[] arguments)
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        s_filter = arguments.FirstOrDefault() ?? "";
        var job = Job
            .Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(100))
            .WithWarmupCount(6)
            .WithIterationCount(15)
            .WithEvaluateOverhead(false)
            .WithUnrollFactor(1)
            .WithMinInvokeCount(1);
        var summary = BenchmarkRunner.Run<Program>(
            ManualConfig
                .CreateEmpty()
                .AddJob(job)
                .AddLogger(NullLogger.Instance)
                .AddDiagnoser(MemoryDiagnoser.Default)
                .WithArtifactsPath("out/benchmarks")
        );
        var figures = summary.Reports.ToDictionary(
            report => (string)report.BenchmarkCase.Parameters["Name"],
            report =>
                (
                    Ms: report.ResultStatistics.Median / 1e6,
                    Bytes: (double)report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase)
                )
        );

        Console.WriteLine(
            $"{summary.HostEnvironmentInfo.Cpu.Value.ProcessorName}, {Environment.ProcessorCount} cores, {summary.HostEnvironmentInfo.RuntimeVersion}\n"
        );
        Console.WriteLine($"{"Work", -46}{"ms", 9}{"MB", 8}  {"Baseline", -28}{"ms", 9}{"Time", 8}{"Memory", 8}");
        foreach (string name in Names)
        {
            var (own, baseline) = (figures[name], Workloads.All[name].Baseline);
            Console.WriteLine(
                $"{name, -46}{own.Ms, 9:F2}{own.Bytes / 1e6, 8:F1}"
                    + (
                        baseline is not null && figures.TryGetValue(baseline, out var other)
                            ? $"  {baseline, -28}{other.Ms, 9:F2}{own.Ms / other.Ms, 7:F2}x"
                                + (other.Bytes > 1e4 ? $"{own.Bytes / other.Bytes, 7:F1}x" : "")
                            : ""
                    )
            );
        }

        if (s_filter.Length == 0)
        {
            AgainstLinearProgram(figures[Workloads.Small].Ms);
        }
    }

    [GlobalSetup]
    public void Prepare() => _run = Workloads.All[Name].Prepare();

    [Benchmark]
    public void Run() => _run();

    /// <summary>The peer takes long enough that one run is a fair measure.</summary>
    private static void AgainstLinearProgram(double ourMs)
    {
        var (work, speed) = (Workloads.Work(10_000), Workloads.Speeds(16));
        var clock = Stopwatch.StartNew();
        double optimum = LinearProgram.Solve(work, speed),
            ms = clock.Elapsed.TotalMilliseconds,
            ours = Workloads.Solve(Workloads.Problem(work, speed));
        Console.WriteLine(
            Math.Abs(optimum - ours) <= 1e-7 * ours
                ? $"\nOR-Tools GLOP, 10,000 x 16: {ms:F0} ms, {ms / ourMs:F0} times ours. Its optimum {optimum:F6} agrees with our {ours:F6}."
                : throw new InvalidOperationException($"GLOP finds {optimum}, and we find {ours}.")
        );
    }
}
