using Qpmtn.Core.Numbers;

namespace Qpmtn.Tests.Support;

/// <summary>Generators that lean towards the cases on which schedulers go wrong.</summary>
internal static class Cases
{
    private static readonly Gen<double> Whole = Gen.Int[1, 12].Select(value => (double)value);
    private static readonly Gen<double> Tenths = Gen.Int[1, 40].Select(value => value / 10.0);
    private static readonly Gen<double> Fine = Gen.Int[1, 1_000_000_000].Select(value => value / 1e7);
    private static readonly Gen<double> WithZeros = Gen.Int[0, 3].Select(value => (double)value);
    private static readonly Gen<double> Spread = Gen.Int[-9000, 9000].Select(power => Math.Pow(10, power / 1000.0));
    private static readonly Gen<double> Doubling = Gen.Int[-4, 4].Select(power => Math.Pow(2, power));
    private static readonly Gen<double> NearlyEqual = Gen.Select(Gen.Int[0, 3], Gen.Int[6, 15], (steps, digits) =>
        1 + (steps * Math.Pow(10, -digits))
    );

    /// <summary>Values that people type, where the exact schedule has many ties.</summary>
    public static Gen<Case> Typed { get; } =
        Of(Lists(14, Whole, Tenths, WithZeros), Lists(6, Whole, Tenths, WithZeros));

    public static Gen<Case> Plain { get; } =
        Of(
            Lists(14, Whole, Tenths, WithZeros, Fine, Spread, NearlyEqual),
            Lists(7, Whole, Tenths, WithZeros, Fine, Spread, NearlyEqual)
        );

    public static Gen<Case> TypedWindows { get; } =
        WithWindows(
            Of(Lists(7, Whole, Tenths, WithZeros), Lists(4, Whole, Tenths, WithZeros)),
            Gen.OneOf(Whole, Tenths)
        );

    public static Gen<Case> Windows { get; } =
        Gen.Frequency(
            (3, TypedWindows),
            (
                1,
                WithWindows(
                    Of(Lists(12, Fine, Spread), Lists(4, Fine, Spread, NearlyEqual)),
                    Gen.OneOf(Whole, Fine, Spread)
                )
            )
        );

    /// <summary>More jobs than machines in each of a few windows, of like and of very unlike sizes.</summary>
    public static Gen<Case> SharedWindows { get; } =
        Gen.Frequency(
            (3, Crowded(Gen.OneOf(Whole, Tenths), Whole, Tenths, WithZeros, Doubling)),
            (1, Crowded(Gen.OneOf(Whole, Fine), Fine, Spread, NearlyEqual))
        );

    public static Gen<Case> Uniform(int jobs, int machines, int maxWork = 1000, int maxSpeed = 10) =>
        Of(
            Gen.Int[1, maxWork].Select(value => (double)value).Array[jobs],
            Gen.Int[1, maxSpeed].Select(value => (double)value).Array[machines]
        );

    /// <summary>The same problems, with each job given one of a few sets of machines, sparse or dense.</summary>
    public static Gen<Case> Restricted(this Gen<Case> problems, int maxSets = 5) =>
        from problem in problems
        from density in Gen.Int[1, 8]
        from sets in MachineSet(problem.Speed, density).Array[Math.Max(maxSets / 2, 1), maxSets]
        from allowed in Among(sets).Array[problem.Work.Length]
        select problem with
        {
            Allowed = allowed,
        };

    /// <summary>Half of the problems have allowed machines.</summary>
    public static Gen<Case> OrRestricted(this Gen<Case> problems) => Gen.OneOf(problems, problems.Restricted());

    public static Gen<T> Among<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    /// <summary>One machine with speed, and so many tenths of the others.</summary>
    private static Gen<int[]> MachineSet(double[] speed, int tenths) =>
        from usable in Gen.Int[0, speed.Length - 1].Where(machine => speed[machine] > 0)
        from draws in Gen.Int[0, 9].Array[speed.Length]
        select Enumerable.Range(0, speed.Length).Where(each => each == usable || draws[each] < tenths).ToArray();

    private static Gen<double[]> Lists(int maxCount, params Gen<double>[] kinds) =>
        from kind in Among(kinds)
        from values in kind.Array[1, maxCount]
        from equal in Gen.Int[0, 7]
        select equal == 0 ? Array.ConvertAll(values, _ => values[0]) : values;

    private static Gen<Case> Of(Gen<double[]> work, Gen<double[]> speed) =>
        Gen.Select(work, speed.Where(speeds => speeds.Any(value => value > 0)), (works, speeds) =>
            new Case(works, speeds)
        );

    private static Gen<Case> WithWindows(Gen<Case> plain, Gen<double> time) =>
        from problem in plain
        from kinds in Gen.Int[1, 7]
        from times in Gen.Select(time, time, Gen.Int[0, 3], Gen.Int[0, 3]).Array[problem.Work.Length]
        from windows in Gen.Select(Gen.Int[0, problem.Speed.Length], time, time, Gen.Int[0, 7]).Array[1, 4]
        let release = times.Select(job => (kinds & 1) == 0 || job.Item3 == 0 ? 0 : job.Item1).ToArray()
        select problem with
        {
            Release = release,
            Deadline =
            [
                .. times.Select(
                    (job, index) =>
                        (kinds & 2) == 0 || job.Item4 == 0
                            ? (double?)null
                            : Add(job.Item4 == 1 ? job.Item1 : release[index], job.Item2)
                ),
            ],
            Downtime =
                (kinds & 4) == 0
                    ? []
                    :
                    [
                        .. windows.Select(window =>
                            (
                                window.Item1 < problem.Speed.Length ? window.Item1 : (int?)null,
                                window.Item4 == 1 ? 0 : window.Item2,
                                window.Item4 == 0 ? (double?)null : Add(window.Item2, window.Item3)
                            )
                        ),
                    ],
        };

    private static Gen<Case> Crowded(Gen<double> time, params Gen<double>[] kinds) =>
        from few in WithWindows(Of(Whole.Array[1, 4], Lists(4, kinds)), time)
        from work in Among(kinds).SelectMany(kind => kind.Array[5, 24])
        from windowOf in Gen.Int[0, few.Work.Length - 1].Array[work.Length]
        from scale in Among(1.0, 8.0)
        select few with
        {
            Work = Array.ConvertAll(work, amount => amount / scale),
            Release = Array.ConvertAll(windowOf, window => few.Release[window]),
            Deadline = Array.ConvertAll(windowOf, window => few.Deadline[window]),
        };

    private static double Add(double a, double b) =>
        (Rational.FromShortestDecimal(a) + Rational.FromShortestDecimal(b)).ToDouble();
}
