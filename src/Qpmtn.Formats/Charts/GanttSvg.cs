using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>
/// Draws a Gantt chart as SVG, with the bars merged that are thinner than some pixels. In a page, Page/gantt.js
/// draws the plot again for each zoom, to the same measures.
/// </summary>
internal sealed class GanttSvg(Gantt gantt, Svg frame, List<Bar>[] bars, int pixels)
{
    public const int MostBars = 5000;

    private const int MostTallRows = 16;
    private const double HatchSpacing = 7;

    public Svg Frame => frame;

    public List<Bar>[] Bars => bars;

    public double RowHeight => bars.Length <= MostTallRows ? 36 : 20;

    /// <summary>Downtime as drawn: windows less than a pixel apart are one.</summary>
    public IEnumerable<Shade> Shades => gantt.Downtime.GroupBy(window => window.Machine).SelectMany(Joined);

    private double Bottom => Svg.Top + (RowHeight * bars.Length);

    public static GanttSvg Of(Gantt gantt)
    {
        Limits.ChartRows.Check(gantt.Machines.Count);
        var frame = new Svg(Svg.MarginFor(gantt.Machines), gantt.From, gantt.To);
        for (int pixels = 1; ; pixels *= 2)
        {
            var bars = gantt.Merged(pixels * frame.Pixel);
            if (bars.Sum(row => row.Count) <= MostBars)
            {
                return new GanttSvg(gantt, frame, bars, pixels);
            }
        }
    }

    public Element Draw(string title, bool inPage)
    {
        var svg = Svg.Picture(title, Subtitle(), Bottom + 68, inPage);
        svg.Add(Hatching());
        svg.Add(Margins());
        svg.Add(Plot());
        svg.Add(frame.Note(Note(), Bottom + 54));
        return svg;
    }

    private static Element Hatching()
    {
        static Element Stripe(double width, double opacity) =>
            new("rect")
            {
                ["width"] = width,
                ["height"] = HatchSpacing,
                ["fill"] = "#8892a0",
                ["opacity"] = opacity,
            };

        return new Element("pattern", Stripe(HatchSpacing, 0.16), Stripe(1.5, 0.5))
        {
            ["id"] = "down",
            ["width"] = HatchSpacing,
            ["height"] = HatchSpacing,
            ["patternUnits"] = "userSpaceOnUse",
            ["patternTransform"] = "rotate(45)",
        };
    }

    private double Middle(int machine) => Svg.Top + (RowHeight * (machine + 0.5));

    private string Subtitle()
    {
        string period = gantt.Period is null ? "" : $" ({gantt.Period})";
        return $"Makespan {gantt.MakespanText}{period} · {gantt.Counts}";
    }

    /// <summary>Each machine's name to the left of its row, and how busy it is to the right.</summary>
    private IEnumerable<Element> Margins()
    {
        const double Edge = Svg.Width - 16;
        yield return Svg.Faint("busy", Edge, Svg.Top - 6, "end");
        for (int machine = 0; machine < bars.Length; machine++)
        {
            string busy = Figures.Percent(gantt.Utilization(machine));
            yield return frame.RowLabel(gantt.Machines[machine], Middle(machine));
            yield return Svg.Ink(busy, Edge, Middle(machine) + Svg.Baseline, "end");
        }
    }

    private Element Plot()
    {
        var plot = new Element("g") { ["id"] = "plot" };
        plot.Add(frame.TimeAxis(Bottom, gantt.Clock));
        plot.Add(Shades.Select(DrawShade));
        for (int machine = 0; machine < bars.Length; machine++)
        {
            plot.Add(bars[machine].SelectMany(bar => DrawBar(bar, machine)));
        }

        return plot;
    }

    private string Note()
    {
        string note = "";
        long merged = bars.SelectMany(row => row).Where(bar => bar.Job is null).Sum(bar => (long)bar.Count);
        if (merged > 0)
        {
            string least = pixels == 1 ? "a pixel" : $"{pixels} pixels";
            note += $"{Figures.Count(merged)} segments thinner than {least} are merged into grey blocks. ";
        }

        if (gantt.Downtime.Count > 0)
        {
            note += "Hatching marks downtime.";
        }

        return note;
    }

    private List<Shade> Joined(IEnumerable<Shade> windows)
    {
        double leastGap = pixels * frame.Pixel / 4;
        List<Shade> shades = [];
        foreach (var window in windows.OrderBy(window => window.Start))
        {
            if (shades.Count > 0 && window.Start - shades[^1].End < leastGap)
            {
                shades[^1] = shades[^1] with { End = Math.Max(shades[^1].End, window.End) };
            }
            else
            {
                shades.Add(window);
            }
        }

        return shades;
    }

    private Element DrawShade(Shade shade)
    {
        int rows = shade.Machine is null ? bars.Length : 1;
        return new Element("rect")
        {
            ["class"] = "down",
            ["x"] = frame.X(shade.Start),
            ["y"] = Svg.Top + (RowHeight * (shade.Machine ?? 0)),
            ["width"] = frame.X(shade.End) - frame.X(shade.Start),
            ["height"] = RowHeight * rows,
            ["fill"] = "url(#down)",
        };
    }

    private IEnumerable<Element> DrawBar(Bar bar, int machine)
    {
        var palette = Palette.Of(bar.Job);
        string caption = Caption(bar);
        string tip = $"{caption}: {gantt.When(bar.Start)} to {gantt.When(bar.End)}";
        double x = frame.X(bar.Start);
        double width = Svg.WithGap(frame.X(bar.End) - x);
        double top = Middle(machine) - (RowHeight / 2) + 3;
        var box = Svg.Bar(tip, x, top, width, RowHeight - 6, rounded: width > 6, palette.Fill);

        if (bar.Job is { } job)
        {
            return [box, .. Svg.BarLabel(Printable.Leaf(gantt.Jobs[job]), x, width, Middle(machine), palette)];
        }

        // A count is shown whole or not at all.
        if (width < Svg.LetterWidth * (caption.Length + 2))
        {
            return [box];
        }

        return [box, .. Svg.BarLabel(caption, x, width, Middle(machine), palette)];
    }

    private string Caption(Bar bar)
    {
        if (bar.Job is not { } job)
        {
            return Figures.Count(bar.Count, "segment");
        }

        string name = Printable.Fit(gantt.Jobs[job], Svg.LongestTip, Svg.Ellipsis);
        return bar.PartCount > 1 ? $"{name}, part {bar.Part} of {bar.PartCount}" : name;
    }
}
