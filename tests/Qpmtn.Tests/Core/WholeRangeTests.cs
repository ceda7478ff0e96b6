using System.Numerics;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;

namespace Qpmtn.Tests.Core;

public class WholeRangeTests
{
    private static readonly Gen<Method<Real>> Methods = Cases.Among<Method<Real>>(
        default,
        new(Level: true),
        new(Granularity: new Real(2.5))
    );

    private static readonly Gen<Case> Sizes =
        from digits in Gen.Int[1, 22]
        from work in Gen.Double[0, digits].Select(power => Math.Floor(Math.Pow(10, power))).Array[2, 7]
        from speed in Gen.Int[1, 1000].Select(value => value / 7.0).Array[2, 5]
        select new Case(work, speed);

    [Fact]
    public void A_cut_moves_to_the_nearest_whole_number() =>
        Assert.Equal([(0, 67), (67, 33)], Ranges(new Case([100, 100], [2, 1]), job: 0));

    [Fact]
    public void A_part_that_rounds_to_nothing_stays_with_no_work()
    {
        var problem = new Case([1, 1], [2, 1]);

        Assert.Equal([(0, 1), (1, 0)], Ranges(problem, job: 0));
        Assert.Equal([(0, 0), (0, 1)], Ranges(problem, job: 1));
    }

    [Fact]
    public void Ranges_tile_jobs_of_any_size_under_every_method() =>
        Gen.Select(Gen.OneOf(Sizes, Cases.Plain), Methods).Holds(600, pair => AssertTiled(pair.Item1, pair.Item2));

    [Fact]
    public void Ranges_tile_jobs_on_their_allowed_machines() =>
        Gen.Select(Sizes.Restricted(), Methods.Where(method => !method.Level))
            .Holds(300, pair => AssertTiled(pair.Item1, pair.Item2));

    [Fact]
    public void Ranges_tile_jobs_within_time_windows() =>
        Cases.Windows.Where(TimeWindowTests.Feasible).Holds(200, problem => AssertTiled(problem, default));

    private static (double, double)[] Ranges(Case problem, int job) =>
        [
            .. problem
                .Plan(new(WholeRanges: true))
                .Where(segment => segment.Job == job)
                .Select(segment => (segment.Offset, segment.Work)),
        ];

    private static void AssertTiled(Case problem, Method<Real> method)
    {
        var plain = problem.Plan(method);
        var whole = problem.Plan(method with { WholeRanges = true });

        Assert.Equal(plain.Select(WithoutRange), whole.Select(WithoutRange));
        foreach (var parts in plain.Zip(whole).GroupBy(pair => pair.First.Job))
        {
            double work = problem.Work[parts.Key];
            if (!double.IsInteger(work))
            {
                Assert.All(parts, pair => Assert.Equal(pair.First, pair.Second));
                continue;
            }

            BigInteger done = 0;
            foreach (var (before, after) in parts)
            {
                Assert.True(double.IsInteger(after.Offset) && double.IsInteger(after.Work) && after.Work >= 0);
                Assert.Equal(done, new BigInteger(after.Offset));
                Assert.InRange(Math.Abs(after.Offset - before.Offset), 0, Math.Max(0.5, work * 2e-16));
                done += new BigInteger(after.Work);
            }

            Assert.Equal(new BigInteger(work), done);
        }
    }

    private static Segment WithoutRange(Segment segment) => segment with { Offset = 0, Work = 0 };
}
