using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>Draws a Gantt chart as SVG. In a page, Page/gantt.js draws the plot again for each zoom, to the same measures.</summary>
internal sealed class GanttSvg
{
    public const int MostBars = 5000;

    private readonly Gantt _gantt;
    private readonly int _pixels = 1;

    public GanttSvg(Gantt gantt)
    {
        Limits.ChartRows.Check(gantt.Machines.Count);
        (_gantt, Frame) = (gantt, new Svg(Svg.MarginFor(gantt.Machines), gantt.From, gantt.To));
        RowHeight = gantt.Machines.Count <= 16 ? 36 : 20;
        for (
            Bars = gantt.Merged(Frame.Pixel);
            Bars.Sum(row => row.Count) > MostBars;
            Bars = gantt.Merged(_pixels * Frame.Pixel)
        )
        {
            _pixels *= 2;
        }
    }

    public Svg Frame { get; }

    public double RowHeight { get; }

    public List<Bar>[] Bars { get; }

    /// <summary>Downtime as drawn: windows less than a pixel apart are one.</summary>
    public IEnumerable<(int? Machine, double Start, double End)> Shades =>
        _gantt
            .Downtime.GroupBy(window => window.Machine)
            .SelectMany(own =>
            {
                List<(int? Machine, double Start, double End)> shades = [];
                foreach (var window in own.OrderBy(window => window.Start))
                {
                    if (shades.Count > 0 && window.Start - shades[^1].End < _pixels * Frame.Pixel / 4)
                    {
                        shades[^1] = shades[^1] with { End = Math.Max(shades[^1].End, window.End) };
                    }
                    else
                    {
                        shades.Add(window);
                    }
                }

                return shades;
            });

    private double Bottom => Svg.Top + (RowHeight * Bars.Length);

    public Markup Draw(string title, bool inPage)
    {
        var body = Frame.Body;
        body.Add(
            $"""<pattern id="down" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="7" height="7" fill="#8892a0" opacity="0.16"/><rect width="1.5" height="7" fill="#8892a0" opacity="0.5"/></pattern>"""
        );
        body.Add(
            $"""<text class="faint" x="{Svg.Width - 16}" y="{Svg.Top - 6}" text-anchor="end" fill="{Svg.Faint}">busy</text>"""
        );
        for (int machine = 0; machine < Bars.Length; machine++)
        {
            Frame.RowLabel(_gantt.Machines[machine], Middle(machine));
            body.Add(
                $"""<text class="ink" x="{Svg.Width - 16}" y="{Middle(machine) + 4}" text-anchor="end" fill="{Svg.Ink}">{Figures.Percent(_gantt.Utilization[machine])}</text>"""
            );
        }

        body.Add($"""<g id="plot">""");
        Frame.TimeAxis(Svg.Top, Bottom, _gantt.Clock);
        foreach (var (machine, start, end) in Shades)
        {
            body.Add(
                $"""<rect class="down" x="{Frame.X(start)}" y="{Svg.Top + (RowHeight * (machine ?? 0))}" width="{Frame.X(end) - Frame.X(start)}" height="{RowHeight * (machine is null ? Bars.Length : 1)}" fill="url(#down)"/>"""
            );
        }

        for (int machine = 0; machine < Bars.Length; machine++)
        {
            Bars[machine].ForEach(bar => DrawBar(bar, machine));
        }

        body.Add($"</g>");
        body.Add(
            $"""<text id="note" class="faint" x="{Frame.Left}" y="{Bottom + 54}" fill="{Svg.Faint}">{Note()}</text>"""
        );
        return Frame.Finish(
            title,
            $"Makespan {_gantt.MakespanText}{(_gantt.Period is null ? "" : $" ({_gantt.Period})")} · {_gantt.Counts}",
            Bottom + 68,
            inPage
        );
    }

    private double Middle(int machine) => Svg.Top + (RowHeight * (machine + 0.5));

    private string Note()
    {
        long merged = Bars.Sum(row => row.Where(bar => bar.Job is null).Sum(bar => (long)bar.Count));
        return (
                merged == 0
                    ? ""
                    : $"{Figures.Count(merged)} segments thinner than {(_pixels == 1 ? "a pixel" : $"{_pixels} pixels")} are merged into grey blocks. "
            ) + (_gantt.Downtime.Count == 0 ? "" : "Hatching marks downtime.");
    }

    private void DrawBar(Bar bar, int machine)
    {
        var palette = bar.Job is { } job ? Palette.Of(job) : Palette.Merged;
        string? name = bar.Job is null ? null : _gantt.Jobs[bar.Job.Value];
        string what = name is null
            ? Figures.Count(bar.Count, "segment")
            : Printable.Fit(name, 200, "…") + (bar.PartCount > 1 ? $", part {bar.Part} of {bar.PartCount}" : "");
        double x = Frame.X(bar.Start),
            full = Frame.X(bar.End) - x,
            width = Math.Max(full > 3 ? full - 1 : full, 1);
        Frame.Body.Add(
            $"""<rect class="bar" x="{x}" y="{Middle(machine) - (RowHeight / 2) + 3}" width="{width}" height="{RowHeight - 6}" rx="{(width > 6 ? 2 : 0)}" fill="{palette.Fill}"><title>{what}: {_gantt.When(bar.Start)} to {_gantt.When(bar.End)}</title></rect>"""
        );
        Frame.BarLabel(
            name is null ? what : Printable.Leaf(name),
            x,
            name is null && width < Svg.LetterWidth * (what.Length + 2) ? 0 : width,
            Middle(machine),
            palette
        );
    }
}
