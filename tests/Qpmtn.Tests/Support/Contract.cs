using Qpmtn.Core.Checking;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Tests.Support;

/// <summary>
/// What is promised of every schedule, written out apart from the product's checker and stricter than it.
/// </summary>
internal static class Contract
{
    public static double Makespan(this Segment[] plan) => plan.Select(segment => segment.End).DefaultIfEmpty().Max();

    public static Rational ExactMakespan(this Segment[] plan) =>
        plan.Select(segment => segment.Exact.End).DefaultIfEmpty().Max();

    public static int Preemptions(this Segment[] plan) => plan.Count(segment => segment.Part > 1);

    public static Entry[] Entries(this Segment[] plan) =>
        Array.ConvertAll(plan, segment => new Entry(
            segment.Job,
            segment.Machine,
            segment.Start,
            segment.End,
            segment.Work,
            segment.Offset
        ));

    public static void Near(double expected, double actual, double share = 1e-9) =>
        Assert.True(
            Math.Abs(expected - actual) <= share * Math.Abs(expected),
            $"expected {expected:R}, got {actual:R}"
        );

    public static Segment[] KeptInDoubles(this Segment[] plan, Case problem)
    {
        Assert.All(plan, segment => Assert.Null(segment.Exact));
        Kept(problem.InDoubles, plan, segment => (new Real(segment.Start), new Real(segment.End)));
        foreach (var parts in plan.GroupBy(segment => segment.Job))
        {
            double work = problem.Work[parts.Key];
            double done = parts.Sum(part => (part.End - part.Start) * problem.Speed[part.Machine]);
            double rounding = parts.Sum(part => (Ulp(part.Start) + Ulp(part.End)) * problem.Speed[part.Machine]);
            Assert.True(
                Math.Abs(done - work) <= (1e-9 * work) + rounding,
                $"job {parts.Key} gets {done:R} of {work:R}"
            );
            Near(work, parts.Last().Offset + parts.Last().Work, 1e-15);
            Assert.Equal(0, parts.First().Offset);
            Assert.All(parts.Zip(parts.Skip(1)), pair =>
                Assert.Equal(pair.First.Offset + pair.First.Work, pair.Second.Offset)
            );
        }

        Assert.Empty(Checker.Check(problem.InDoubles, plan.Entries(), default));
        return plan;
    }

    public static Segment[] KeptExactly(this Segment[] plan, Case problem)
    {
        var exact = problem.Exact;
        Kept(exact, plan, segment => (segment.Exact.Start, segment.Exact.End));
        Assert.All(plan, segment =>
            Assert.Equal(segment.Exact.Work, (segment.Exact.End - segment.Exact.Start) * exact.Speed[segment.Machine])
        );
        foreach (var parts in plan.GroupBy(segment => segment.Job))
        {
            Assert.Equal(exact.Work[parts.Key], Sum<Rational>.Of(parts.Select(part => part.Exact.Work)));
            Assert.True(parts.All(part => part.Exact.Work.IsPositive) || parts.Count() == 1, "a part has no work");
        }

        Assert.Empty(Checker.Check(problem.InDoubles, plan.Entries(), default));
        return plan;
    }

    private static double Ulp(double value) => Math.BitIncrement(value) - value;

    private static void Kept<T>(Problem<T> problem, Segment[] plan, Func<Segment, (T Start, T End)> times)
        where T : struct, IScalar<T>
    {
        Assert.Equal(Enumerable.Range(0, problem.Work.Length), plan.Select(segment => segment.Job).Distinct().Order());
        Assert.True(
            plan.SequenceEqual(plan.OrderBy(segment => times(segment).Start).ThenBy(segment => segment.Machine)),
            "out of order"
        );
        foreach (var segment in plan)
        {
            var (start, end) = times(segment);
            Assert.True(problem.Speed[segment.Machine].IsPositive, "a machine without speed has work");
            Assert.True(
                problem.Allowed?.Of(segment.Job).Contains(segment.Machine) ?? true,
                $"{segment} is on a machine that is not allowed"
            );
            Assert.True(
                problem.ReleaseOf(segment.Job) <= start
                    && start <= end
                    && end <= (problem.DeadlineOf(segment.Job) ?? end),
                $"{segment} is outside its window"
            );
            Assert.DoesNotContain(problem.Downtime, down =>
                (down.Machine ?? segment.Machine) == segment.Machine
                && Scalar.Max(start, down.Start) < Scalar.Min(end, down.End ?? end)
            );
        }

        var lasting = plan.Where(segment => times(segment).Start < times(segment).End);
        foreach (var own in lasting.GroupBy(segment => segment.Machine).Concat(lasting.GroupBy(segment => segment.Job)))
        {
            foreach (var (first, second) in own.Zip(own.Skip(1)))
            {
                Assert.True(times(first).End <= times(second).Start, $"{first} overlaps {second}");
                Assert.False(
                    first.Job == second.Job
                        && first.Machine == second.Machine
                        && times(first).End.Is(times(second).Start),
                    $"{first} touches {second}"
                );
            }
        }

        foreach (var parts in plan.GroupBy(segment => segment.Job))
        {
            Assert.Equal(Enumerable.Range(1, parts.Count()), parts.Select(part => part.Part));
            Assert.Equal([parts.Count()], parts.Select(part => part.PartCount).Distinct());
        }
    }
}
