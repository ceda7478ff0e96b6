using System.Text;
using System.Xml.Linq;
using Qpmtn.Core.Model;
using Qpmtn.Formats.Charts;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Tests.Formats;

public class ChartTests
{
    internal const string Hostile = "<b onclick='x'>&\"\e[31m\u202E\0<script>alert(1)<\\script>";

    [Fact]
    public void The_terminal_chart_shows_jobs_idle_time_and_an_axis() =>
        Assert.Equal(
            [
                "M1 |J1===============..................|",
                "M2 |J2=================================|",
                "   +--------+--------+--------+--------+",
                "   0       0.5       1       1.5       2",
                "Makespan 2: 2 jobs, 2 machines, 0",
                "preemptions.",
            ],
            new TerminalChart(
                Chart(new Segment(0, 0, 0, 1, 1, 1, 0, 1, 1, null), new Segment(1, 1, 0, 2, 2, 2, 0, 1, 1, null)),
                40,
                colour: false
            ).Lines()
        );

    [Fact]
    public void Any_plan_fits_any_width_and_makes_well_formed_svg() =>
        Gen.Select(Cases.Plain, Gen.Int[20, 200])
            .Holds(200, pair =>
            {
                var gantt = Gantt.Of(
                    pair.Item1.Plan().ToPlan(job => job % 2 == 0 ? Hostile + job : $"/データ/バックアップ{job}.bak"),
                    null,
                    default
                );
                string[] lines = [.. new TerminalChart(gantt, pair.Item2, colour: false).Lines()];

                Assert.All(lines.Take(gantt.Machines.Count), line => Assert.Equal(pair.Item2, Printable.Width(line)));
                Assert.All(lines, line =>
                    Assert.True(Printable.Width(line) <= pair.Item2 && !line.Any(char.IsControl), line)
                );
                Assert.DoesNotContain(
                    XDocument.Parse(ChartFile.Of(gantt, Hostile, asPage: false)).Descendants(),
                    element => element.Name.LocalName is "script" or "b"
                );
            });

    [Fact]
    public void A_job_has_one_colour_and_bars_are_as_long_as_their_segments()
    {
        var bars = Elements(ChartFile.Of(Chart(new Case([3, 3, 2], [2, 1]).Plan()), "t", asPage: false), "bar");
        double Width(string job) =>
            bars.Where(bar => bar.Value.StartsWith(job, StringComparison.Ordinal))
                .Sum(bar => (double)bar.Attribute("width") + 1);

        Assert.Equal(3, bars.Select(bar => (bar.Value[..2], bar.Attribute("fill").Value)).Distinct().Count());
        Assert.Equal(3, bars.Select(bar => bar.Attribute("fill").Value).Distinct().Count());
        Contract.Near(3.0 / 16, Width("J3") / (Width("J1") + Width("J2") + Width("J3")), 1e-3);
    }

    [Theory]
    [InlineData(10, 1)]
    [InlineData(100, 8)]
    public void A_page_of_a_hundred_thousand_segments_stays_under_five_megabytes(int machines, int namePieces)
    {
        var random = new Random(1);
        var problem = new Case(
            [.. Enumerable.Range(0, 100_000).Select(_ => random.NextDouble())],
            [.. Enumerable.Range(1, machines).Select(speed => (double)speed)]
        );
        var plan = problem
            .Plan()
            .ToPlan(job =>
                $"/data/{string.Concat(Enumerable.Range(0, namePieces).Select(_ => $"{random.NextInt64():x}"))}/{job}"
            );
        string page = ChartFile.Of(Gantt.Of(plan, null, default), "t", asPage: true);

        Assert.InRange(Encoding.UTF8.GetByteCount(page), 0, 5_000_000);
        Assert.Contains(
            "are merged into grey blocks",
            page[..page.IndexOf("<script", StringComparison.Ordinal)],
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Ticks_fall_on_round_numbers_and_round_clock_times()
    {
        Assert.Equal(["0", "0.1", "0.2", "0.3"], Ticks.Between(0, 0.3, 4).Select(tick => tick.Label));
        Assert.Equal(
            [(0.25, "01:00", "Sun 25 Oct"), (1.25, "02:00", null), (2.25, "02:00", null), (3.25, "03:00", null)],
            Ticks
                .Between(0, 4, 4, TimeTests.InHours("2026-10-25 00:45"))
                .Select(tick => (tick.At, tick.Label, tick.Date))
        );
        Assert.Equal(
            [(2, "Sun 29 Mar"), (25, "Mon 30 Mar")],
            Ticks.Between(0, 40, 2, TimeTests.InHours("2026-03-28 22:00")).Select(tick => (tick.At, tick.Label))
        );
    }

    [Theory]
    [InlineData(0, "0")]
    [InlineData(14.0 / 3, "4.6667")]
    [InlineData(0.0012345678, "0.0012346")]
    [InlineData(1.23456e-7, "1.235e-7")]
    [InlineData(123456789.4, "123456789")]
    [InlineData(1.23456e15, "1.235e15")]
    [InlineData(1.23456e-200, "1.23e-200")]
    public void Tiny_and_huge_values_stay_readable_in_nine_characters(double value, string expected) =>
        Assert.Equal(expected, Figures.Short(value));

    private static Gantt Chart(params Segment[] segments) => Gantt.Of(segments.ToPlan(), null, default);

    private static XElement[] Elements(string svg, string kind) =>
        [.. XDocument.Parse(svg).Descendants().Where(element => element.Attribute("class")?.Value == kind)];
}
