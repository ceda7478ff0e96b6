using Qpmtn.Core.Numbers;

namespace Qpmtn.Tests.Core;

public class RankingTests
{
    private static readonly Gen<double[]> Keys = Cases
        .Among(
            Gen.Int[-3, 3].Select(value => (double)value),
            Gen.Double[-1000, 1000],
            Gen.Select(Gen.Int[-320, 308], Gen.Int[-1, 1], (power, sign) => sign * Math.Pow(10, power)),
            Gen.Select(Gen.Int[0, 9], Gen.Int[0, 15], (steps, digits) => 1 + (steps * Math.Pow(10, -digits))),
            Cases.Among(0.0, -0.0, double.Epsilon, double.MaxValue, double.MinValue)
        )
        .SelectMany(kind => kind.Array[0, 400]);

    [Fact]
    public void Doubles_come_in_the_order_of_a_stable_sort() =>
        Keys.Holds(500, keys =>
            Assert.Equal(
                Enumerable.Range(0, keys.Length).OrderBy(index => keys[index]),
                Ranking.Ascending(Array.ConvertAll(keys, key => new Real(key)))
            )
        );

    [Fact]
    public void Fractions_that_round_to_one_double_are_told_apart()
    {
        var one = Case.Fraction(1);
        var hair = Rational.FromDecimal(1, -30);

        Assert.Equal([4, 2, 1, 3, 0], Ranking.Ascending([one + hair, one, one - hair, one, hair]));
    }
}
