using System.Globalization;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Core.Planning;

namespace Qpmtn.Tests.Support;

/// <summary>A problem in plain doubles, which prints as it could be typed.</summary>
internal sealed record Case(double[] Work, double[] Speed)
{
    public double[]? Release { get; init; }

    public double?[]? Deadline { get; init; }

    public (int? Machine, double Start, double? End)[] Downtime { get; init; } = [];

    /// <summary>For each job, its machines in ascending order.</summary>
    public int[][]? Allowed { get; init; }

    public Problem<Real> InDoubles =>
        new(
            Reals(Work),
            Reals(Speed),
            Release is null ? null : Reals(Release),
            Deadline?.Select(Optional).ToArray(),
            [
                .. Downtime.Select(window => new Window<Real>(
                    window.Machine,
                    new Real(window.Start),
                    Optional(window.End)
                )),
            ]
        )
        {
            Allowed = Allowed is null ? null : AsSets(Allowed),
        };

    public Problem<Rational> Exact => InDoubles.ToExact();

    public int UsableMachines => Speed.Count(speed => speed > 0);

    public static Rational Fraction(long numerator, long denominator = 1) => new(numerator, denominator);

    public static Piece<Real> PieceOf(int job, int machine, double start, double end) =>
        new(job, machine, new Real(start), new Real(end), new Real(end - start));

    /// <summary>The problem with allowed machines: a word for each job, and a digit for each machine.</summary>
    public Case On(string sets) =>
        this with
        {
            Allowed = [.. sets.Split(' ').Select(word => word.Select(digit => digit - '0').ToArray())],
        };

    public int[] MachinesOf(int job) => Allowed?[job] ?? [.. Enumerable.Range(0, Speed.Length)];

    public Segment[] Plan(Method<Real> method = default) => Read(Planner.Schedule(InDoubles, method, default));

    public Segment[] PlanExactly(Method<Rational> method = default) => Read(Planner.Schedule(Exact, method, default));

    public Bound<Rational> Bound() => Planner.Bound(Exact, default);

    public override string ToString() =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"work {List(Work)} speed {List(Speed)} release {List(Release)} "
                + $"deadline {List(Deadline)} downtime {List(Downtime)} "
                + $"allowed {List(Allowed?.Select(List).ToArray())}"
        );

    private static AllowedMachines AsSets(int[][] allowed)
    {
        int[][] sets = [.. allowed.Distinct().DistinctBy(List)];
        return new(sets, Array.ConvertAll(allowed, own => Array.FindIndex(sets, set => set.SequenceEqual(own))));
    }

    private static Segment[] Read(Schedule schedule)
    {
        Segment[] segments = [.. schedule.Segments];
        Assert.Equal(segments.Length, schedule.Count);
        Assert.Equal(segments.Select(segment => segment.End).DefaultIfEmpty().Max(), schedule.Makespan);
        return segments;
    }

    private static string List<T>(T[]? values) =>
        $"[{string.Join(", ", (values ?? []).Select(value => value?.ToString() ?? "null"))}]";

    private static Real[] Reals(double[] values) => Array.ConvertAll(values, value => new Real(value));

    private static Real? Optional(double? value) => value is { } some ? new Real(some) : null;
}
