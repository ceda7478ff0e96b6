using System.Globalization;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Items;

namespace Qpmtn.Tests.Formats;

public class QuantityTests
{
    [Theory]
    [InlineData("1.5", "3/2")]
    [InlineData("1,5", "3/2")]
    [InlineData("1,234.5", "2469/2")]
    [InlineData("1.234,5", "2469/2")]
    [InlineData("1 234,5", "2469/2")]
    [InlineData("1\u202F234,5", "2469/2")]
    [InlineData("1'234.5", "2469/2")]
    [InlineData("1 234", "1234")]
    [InlineData("1,234,567", "1234567")]
    [InlineData("12,34,567", "1234567")]
    [InlineData("0,125", "1/8")]
    [InlineData("1234.567", "1234567/1000")]
    [InlineData(" +.5 ", "1/2")]
    [InlineData("1e6", "1000000")]
    [InlineData("1,5E-02", "3/200")]
    [InlineData("1.234E+15", "1234000000000000")]
    [InlineData("1/3", "1/3")]
    [InlineData("0.12345678901234567891", "12345678901234567891/100000000000000000000")]
    [InlineData("1.5GB", "1610612736")]
    [InlineData("700 MiB", "734003200")]
    [InlineData("2kb", "2048")]
    [InlineData("3M", "3145728")]
    [InlineData("1,5 Go", "1610612736")]
    [InlineData("8 Mbit", "1000000")]
    [InlineData("40 rows", "40")]
    [InlineData("01:30:00", "5400")]
    [InlineData("1:30", "5400")]
    [InlineData("36:00:00.25", "518401/4")]
    [InlineData("1.02:00:00", "93600")]
    [InlineData("90min", "5400")]
    [InlineData("1.1h", "3960")]
    [InlineData("1h 30m", "5400")]
    [InlineData("250ms", "1/4")]
    [InlineData("1 hour, 30 minutes and 5 seconds", "5405")]
    [InlineData("1.2 GB (1,288,490,188 bytes)", "1288490188")]
    [InlineData("1,2 GB (1.288.490.188 Bytes)", "1288490188")]
    [InlineData("1.234 KB (1,264 bytes)", "1264")]
    [InlineData("1,000 B (1,000 bytes)", "1000")]
    [InlineData("1288490188 (1.2 GB)", "1288490188")]
    [InlineData("0 B (0 bytes)", "0")]
    [InlineData("1-02:03:04", "93784")]
    [InlineData("1-02:03", "93780")]
    [InlineData("1:02:03:04", "93784")]
    [InlineData("1 day, 2:03:04", "93784")]
    [InlineData("12:53.010", "77301/100")]
    [InlineData("PT1H30M", "5400")]
    [InlineData("P0Y0M1DT0,5S", "172801/2")]
    [InlineData("1,5 ГБ", "1610612736")]
    [InlineData("2 Кбайт", "2048")]
    [InlineData("1 ч 30 мин.", "5400")]
    public void Work_has_one_value_in_every_culture(string text, string exact) =>
        Assert.All(new[] { "en-US", "de-DE", "tr-TR" }, culture =>
        {
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            var work = Input.Column(ItemKind.Job, null, text)[0];

            Assert.Equal(exact, work.Exact.ToString());
            Assert.Equal(work.Exact.ToDouble(), work.Value);
        });

    [Theory]
    [InlineData("110MB/s", "115343360")]
    [InlineData("110MB", "115343360")]
    [InlineData("110 MBps", "115343360")]
    [InlineData("110Mb/s", "13750000")]
    [InlineData("1Gbps", "125000000")]
    [InlineData("100 mbps", "12500000")]
    [InlineData("200 Mbit/s", "25000000")]
    [InlineData("8 Kibit/s", "1024")]
    [InlineData("500/h", "5/36")]
    [InlineData("30 rows per minute", "1/2")]
    [InlineData("24fps", "24")]
    [InlineData("100Mbit", "12500000")]
    [InlineData("10Gbit", "1250000000")]
    [InlineData("10 GbE", "1250000000")]
    [InlineData("100 Мбит/с", "12500000")]
    [InlineData("2 МБ/сек", "2097152")]
    [InlineData("60 строк в минуту", "1")]
    [InlineData("1,5x", "3/2")]
    public void Speeds_are_held_per_second(string text, string exact) =>
        Assert.Equal(exact, Input.Column(ItemKind.Machine, null, text)[0].Exact.ToString());

    [Theory]
    [InlineData("1,234", "2,5", null, 1.234)]
    [InlineData("1,234", "2.5", null, 1234)]
    [InlineData("1,234", "1,000,000", null, 1234)]
    [InlineData("1.234", "1.000.000", null, 1234)]
    [InlineData("1.234", "0.125", null, 1.234)]
    [InlineData("1,234", "7", "en-US", 1234)]
    [InlineData("1,234", "7", "fr-FR", 1.234)]
    [InlineData("1.234", "2.5", "de-DE", 1234)]
    [InlineData("1,024KB", "2.5KB", null, 1048576)]
    public void The_culture_or_else_the_column_settles_a_separator(
        string text,
        string other,
        string? culture,
        double expected
    ) => Assert.Equal(expected, Input.Column(ItemKind.Job, culture, text, other)[0].Value);

    [Theory]
    [InlineData("1,234", "7")]
    [InlineData("1.234", "987")]
    [InlineData("1,234", "1.5", "2,5")]
    public void What_nothing_settles_is_an_error(params string[] column) =>
        Input.Refuses("AmbiguousNumber", () => Input.Column(ItemKind.Job, null, column), $"'{column[0]}'", "-Culture");

    [Theory]
    [InlineData("-1")]
    [InlineData("-01:00:00")]
    [InlineData("NaN")]
    [InlineData("Infinity")]
    [InlineData("1e309")]
    [InlineData("1e-330")]
    [InlineData("1/0")]
    [InlineData("1 1/2")]
    [InlineData("1,23,4")]
    [InlineData("12 34")]
    [InlineData("1-2")]
    [InlineData("0x10")]
    [InlineData("5 apples")]
    [InlineData("10%")]
    [InlineData("3MB/s")]
    [InlineData("1GB 5min")]
    [InlineData("1:75")]
    [InlineData("P1M")]
    [InlineData("PT")]
    [InlineData("1-25:00:00")]
    [InlineData("1 GB (5 MB)")]
    [InlineData("1 GB (1 h)")]
    [InlineData("5 (6)")]
    public void What_is_no_amount_of_work_is_refused(string text) =>
        Input.Refuses("InvalidWork", () => Input.Column(ItemKind.Job, null, 1, text), "'J2'", $"'{text}'");

    [Theory]
    [InlineData("100mb/s")]
    [InlineData("100MBPS")]
    [InlineData("100Mb")]
    [InlineData("100 Мб/с")]
    [InlineData("5min")]
    public void A_speed_that_may_be_bits_or_bytes_or_is_no_rate_is_refused(string text) =>
        Input.Refuses("InvalidSpeed", () => Input.Column(ItemKind.Machine, null, text), text);

    [Fact]
    public void Numbers_of_every_type_keep_their_exact_value() =>
        Assert.Equal(
            ["1/10", "1/10", "1/10", "9007199254740993", "3/2", "0"],
            Input
                .Column(ItemKind.Job, null, 0.1, 0.1f, 0.1m, 9007199254740993L, TimeSpan.FromSeconds(1.5), -0.0)
                .Select(value => value.Exact.ToString())
        );

    [Fact]
    public void Enormous_numbers_are_refused_before_they_are_built()
    {
        Input.Refuses("LimitExceeded", () => Input.Column(ItemKind.Job, null, "1e999999999"), "'J1'", "1e999999999");
        Input.Refuses("LimitExceeded", () => Input.Column(ItemKind.Job, null, "0." + new string('3', 2000)), "1,000");
    }

    [Fact]
    public void Times_are_converted_to_the_time_unit_and_plain_numbers_are_not()
    {
        Assert.Equal(
            ["90", "7", "1024"],
            Input
                .Column(ItemKind.Job, null, "01:30:00", 7, "1KB")
                .Select(work => work.ToScalar<Rational>(60).ToString())
        );
        Assert.Equal(
            ["25/3", "7", "1024"],
            Input
                .Column(ItemKind.Machine, null, "500/h", 7, "1KB")
                .Select(speed => speed.ToScalar<Rational>(60).ToString())
        );
    }

    [Fact]
    public void Any_number_comes_back_from_any_culture_that_is_named() =>
        Gen.Select(
                Gen.Long[0, 99_999_999_999],
                Gen.Int[0, 5],
                Cases.Among("en-US", "de-DE", "fr-FR", "de-CH", "en-IN", "sv-SE", "pt-BR"),
                Cases.Among("N", "F", "E")
            )
            .Holds(3000, choice =>
            {
                var (digits, decimals, culture, format) = choice;
                string text = (digits / (decimal)Math.Pow(10, decimals)).ToString(
                    format + (format == "E" ? 11 : decimals),
                    new CultureInfo(culture)
                );

                Assert.Equal(
                    Rational.FromDecimal(digits, -decimals),
                    Input.Column(ItemKind.Job, culture, text)[0].Exact
                );
            });
}
