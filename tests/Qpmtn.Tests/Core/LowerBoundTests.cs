using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;

namespace Qpmtn.Tests.Core;

public class LowerBoundTests
{
    [Theory]
    [InlineData(new double[] { 16, 15, 10, 7, 5, 1 }, new double[] { 3, 2, 1 }, "9", null, new[] { 0, 1, 2 })]
    [InlineData(
        new double[] { 20, 19, 18, 17, 2 },
        new double[] { 4, 3, 2, 1, 1 },
        "37/5",
        new[] { 0, 1, 2, 3 },
        new[] { 0, 1, 2, 3 }
    )]
    [InlineData(new double[] { 7, 5, 3 }, new double[] { 2, 1, 2 }, "7/2", new[] { 0 }, new[] { 0 })]
    [InlineData(new double[] { 3, 3 }, new double[] { 2, 1 }, "2", null, new[] { 0, 1 })]
    [InlineData(new double[] { 0.1, 0.2 }, new double[] { 0, 1 }, "3/10", null, new[] { 1 })]
    [InlineData(new double[] { 0, 6 }, new double[] { 1, 3 }, "2", new[] { 1 }, new[] { 1 })]
    [InlineData(new double[] { 4, 2 }, new double[] { 2, 1 }, "2", null, new[] { 0, 1 })]
    [InlineData(new double[] { 1, 9, 9 }, new double[] { 2, 2, 2 }, "9/2", new[] { 1, 2 }, new[] { 0, 1 })]
    [InlineData(new double[] { }, new double[] { 1 }, "0", new int[] { }, new int[] { })]
    public void The_bound_names_what_sets_it(
        double[] work,
        double[] speed,
        string makespan,
        int[]? jobs,
        int[] machines
    )
    {
        var bound = new Case(work, speed).Bound();

        Assert.Equal(makespan, bound.Makespan.ToString());
        Assert.Equal(jobs is { Length: > 0 } ? Bottleneck.LargestJobs : Bottleneck.TotalCapacity, bound.Bottleneck);
        Assert.Equal(jobs, bound.CriticalJobs);
        Assert.Equal(machines, bound.CriticalMachines);
    }

    [Fact]
    public void The_bound_is_the_textbook_formula() => Cases.Plain.Holds(1500, problem =>
        {
            var work = problem.Exact.Work.OrderDescending().ToArray();
            var speed = problem.Exact.Speed.OrderDescending().ToArray();
            int k = Math.Min(work.Length, speed.Length);
            var expected = Enumerable
                .Range(1, k)
                .Max(j => Sum<Rational>.Of(j < k ? work[..j] : work) / Sum<Rational>.Of(speed[..j]));

            Assert.Equal(expected, problem.Bound().Makespan);
            Contract.Near(expected.ToDouble(), Planner.Bound(problem.InDoubles, default).Makespan.ToDouble(), 1e-14);
        });

    [Fact]
    public void Doubles_name_the_same_bottleneck_as_exact_numbers() =>
        Cases.Typed.Holds(1000, problem =>
            Assert.Equal(problem.Bound().CriticalJobs, Planner.Bound(problem.InDoubles, default).CriticalJobs)
        );

    [Theory]
    [InlineData(new[] { 1e308, 1e308 }, new[] { 1.0 }, "TotalWork")]
    [InlineData(new[] { 1.0 }, new[] { 1e308, 1e308 }, "TotalSpeed")]
    [InlineData(new[] { 1e300 }, new[] { 1e-300 }, "Makespan")]
    [InlineData(new[] { 1e-300 }, new[] { 1e300 }, "Makespan")]
    public void What_a_double_cannot_hold_is_an_error(double[] work, double[] speed, string what) =>
        Assert.Equal(what, Assert.Throws<OutOfRangeException>(() => new Case(work, speed).Plan()).Magnitude.ToString());
}
