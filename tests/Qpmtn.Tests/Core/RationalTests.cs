using System.Globalization;
using System.Numerics;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Tests.Core;

public class RationalTests
{
    [Theory]
    [InlineData(0.1, "1/10")]
    [InlineData(-2.5, "-5/2")]
    [InlineData(0, "0")]
    [InlineData(1.5e-7, "3/20000000")]
    [InlineData(1e22, "10000000000000000000000")]
    public void A_double_means_its_shortest_decimal(double value, string expected) =>
        Assert.Equal(expected, Rational.FromShortestDecimal(value).ToString());

    [Fact]
    public void Conversion_to_double_rounds_as_the_parser_does() =>
        Gen.Select(Gen.Long, Gen.Long[0, long.MaxValue], Gen.Int[-300, 250])
            .Holds(2000, parts =>
            {
                string digits = FormattableString.Invariant($"{parts.Item1}{parts.Item2}");

                Assert.Equal(
                    double.Parse(FormattableString.Invariant($"{digits}e{parts.Item3}"), CultureInfo.InvariantCulture),
                    Rational.FromDecimal(BigInteger.Parse(digits, CultureInfo.InvariantCulture), parts.Item3).ToDouble()
                );
            });

    [Fact]
    public void Parts_too_large_for_a_double_still_convert() =>
        Assert.Equal(1.0 / 3, new Rational(BigInteger.Pow(10, 400) + 1, 3 * BigInteger.Pow(10, 400)).ToDouble());

    [Fact]
    public void Floor_rounds_down_on_both_sides_of_zero() =>
        Assert.Equal(
            ["2", "-3", "2"],
            new[] { Case.Fraction(5, 2), Case.Fraction(-5, 2), Case.Fraction(2) }.Select(value =>
                value.Floor().ToString()
            )
        );

    [Fact]
    public void Values_that_doubles_cannot_tell_apart_are_ranked_exactly()
    {
        var tiny = Rational.FromDecimal(1, -30);
        var one = Case.Fraction(1);

        Assert.Equal([2, 0, 4, 1], Scalar.RankPositive([one, one - tiny, one + tiny, default, one]));
    }
}
