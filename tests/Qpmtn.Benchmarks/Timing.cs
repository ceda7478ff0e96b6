using System.Diagnostics;
using System.Globalization;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace Qpmtn.Benchmarks;

/// <summary>The median time of a workload, and the bytes that one run of it allocates.</summary>
internal readonly record struct Figure(double Milliseconds, double Bytes);

/// <summary>Times a workload in a process of its own, so that no other workload's heap decides its figure.</summary>
public class Timing
{
    /// <summary>Tells the program that it is such a process.</summary>
    internal const string Argument = "--time";

    /// <summary>The runtime optimises a method fully only after it has run for a while.</summary>
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(2);

    private static Action s_work;

    internal static Figure Of(string name)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(Timing).Assembly.Location, Argument, name])
        {
            RedirectStandardOutput = true,
        };
        using var process = Process.Start(start);
        string[] printed = process.StandardOutput.ReadToEnd().Split(' ');
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"The workload '{name}' has failed.");
        }

        double[] numbers = Array.ConvertAll(printed, text => double.Parse(text, CultureInfo.InvariantCulture));
        return new Figure(numbers[0], numbers[1]);
    }

    internal static void PrintOwn(string name)
    {
        s_work = Workloads.All[name].Prepare();
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < WarmUp)
        {
            s_work();
        }

        var report = BenchmarkRunner.Run<Timing>(Settings()).Reports.Single();
        double milliseconds = report.ResultStatistics.Median / 1e6;
        Console.Write($"{milliseconds} {report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase)}");
    }

    [Benchmark]
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1822", Justification = "Needs an instance.")]
    public void Run() => s_work();

    private static ManualConfig Settings()
    {
        var job = Job
            .Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(100))
            .WithWarmupCount(1)
            .WithIterationCount(11)
            .WithEvaluateOverhead(false)
            .WithUnrollFactor(1)
            .WithMinInvokeCount(1);
        return ManualConfig
            .CreateEmpty()
            .AddJob(job)
            .AddLogger(NullLogger.Instance)
            .AddDiagnoser(MemoryDiagnoser.Default)
            .WithArtifactsPath("out/benchmarks");
    }
}
