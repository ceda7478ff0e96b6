using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;

namespace Qpmtn.Tests.Core;

/// <summary>
/// A heuristic that gets worse still gives valid plans, so only totals over fixed cases can tell.
/// Each limit is what the heuristic achieves, rounded up: lower it with any improvement.
/// </summary>
public class PlanQualityTests
{
    [Theory]
    [InlineData("", 0, 0.00067)]
    [InlineData("downtime", 0, 0.14)]
    [InlineData("releases", 0, 0.0501)]
    [InlineData("releases deadlines", 2, 0.0904)]
    [InlineData("downtime releases deadlines", 7, 0.2137)]
    public void Whole_jobs_stay_near_the_bound(string windows, int mostNotFound, double mostGap) =>
        AssertNearBound(
            Problems(windows, 12, windows.Length == 0 ? 30 : 8),
            new(WholeJobs: true),
            mostNotFound,
            mostGap
        );

    [Theory]
    [InlineData("", 0, 0.0346)]
    [InlineData("downtime", 0, 0.0741)]
    [InlineData("deadlines", 2, 0.0391)]
    [InlineData("downtime releases deadlines", 13, 0.1339)]
    public void Whole_units_stay_near_the_bound(string windows, int mostNotFound, double mostGap) =>
        AssertNearBound(Problems(windows, 40, 4), new(Granularity: new Real(4)), mostNotFound, mostGap);

    [Theory]
    [InlineData("downtime", 37)]
    [InlineData("releases", 82)]
    [InlineData("deadlines", 49)]
    [InlineData("downtime releases deadlines", 156)]
    public void Optimal_plans_have_few_cuts(string windows, int mostPreemptions) =>
        Assert.InRange(
            Problems(windows, 6, 30).Sum(problem => problem.Plan().KeptInDoubles(problem).Preemptions()),
            0,
            mostPreemptions
        );

    private static void AssertNearBound(
        IEnumerable<Case> problems,
        Method<Real> method,
        int mostNotFound,
        double mostGap
    )
    {
        double?[] gaps =
        [
            .. problems.Select(problem =>
                (
                    WholeJobsTests.Found(() => problem.Plan(method))?.KeptInDoubles(problem).Makespan()
                    / Planner.Bound(problem.InDoubles, default).Makespan.ToDouble()
                ) - 1
            ),
        ];

        Assert.True(
            gaps.Count(gap => gap is null) <= mostNotFound && gaps.Average() <= mostGap,
            $"{gaps.Count(gap => gap is null)} not found, mean gap {gaps.Average()}"
        );
    }

    /// <summary>Busy problems that have a schedule, on three machines.</summary>
    private static IEnumerable<Case> Problems(string windows, int count, int jobs)
    {
        var random = new Random(11);
        bool Has(string kind) => windows.Contains(kind, StringComparison.Ordinal);
        Case Draw(int _)
        {
            double[] work = [.. Enumerable.Range(0, jobs).Select(_ => (double)random.Next(20, 100))],
                speed = [random.Next(4, 7), random.Next(2, 4), 1.5];
            double span = work.Sum() / speed.Sum();
            double Time(double share) => Math.Round(random.NextDouble() * span * share, 1);
            double[] release = [.. work.Select(_ => Has("releases") ? Time(0.7) : 0)];
            return new Case(work, speed)
            {
                Release = release,
                Deadline = Has("deadlines") ? [.. release.Select(time => (double?)time + 12 + Time(1.3))] : null,
                Downtime =
                [
                    .. Enumerable
                        .Range(0, Has("downtime") ? 5 : 0)
                        .Select(_ => Time(1.2))
                        .Select(start => ((int?)random.Next(3), start, (double?)start + 3)),
                ],
            };
        }

        return Enumerable.Range(0, 1000).Select(Draw).Where(TimeWindowTests.Feasible).Take(count);
    }
}
