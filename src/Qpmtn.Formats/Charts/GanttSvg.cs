using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>
/// Draws a Gantt chart as SVG, with the bars merged that are thinner than some pixels. In a page, Page/gantt.js
/// draws the plot again for each zoom, to the same measures.
/// </summary>
internal sealed class GanttSvg(Gantt gantt, Svg frame, List<Bar>[] bars, int pixels)
{
    public const int MaxBars = 5000;

    private const int MaxTallRows = 16;
    private const double LineHeight = 16;
    private const double CrossWidth = 6;

    public Svg Frame => frame;

    public List<Bar>[] Bars => bars;

    public double RowHeight => bars.Length <= MaxTallRows ? 36 : 20;

    /// <summary>Downtime as drawn: windows less than a pixel apart are one.</summary>
    public IEnumerable<Shade> Shades => gantt.Downtime.GroupBy(window => window.Machine).SelectMany(Joined);

    /// <summary>
    /// The deadlines that are drawn: of those on one pixel of a row, the earliest speaks for the others.
    /// </summary>
    public IEnumerable<(Deadline First, string Tip)> Flags =>
        gantt
            .Deadlines.Where(deadline => gantt.Shows(deadline.At))
            .GroupBy(deadline => (deadline.Machine, deadline.IsMissed, Math.Floor(frame.X(deadline.At) / pixels)))
            .Select(together => (together.First(), TipOf(together.First(), others: together.Count() - 1)));

    private double Bottom => Svg.Top + (RowHeight * bars.Length);

    public static GanttSvg Of(Gantt gantt)
    {
        Limits.ChartRows.Check(gantt.Machines.Count);
        var labels = Enumerable.Range(0, gantt.Machines.Count).Select(machine => RowName(gantt, machine));
        var frame = new Svg(Svg.MarginFor(labels), gantt.From, gantt.To);
        for (int pixels = 1; ; pixels *= 2)
        {
            var bars = gantt.Merged(pixels * frame.Pixel);
            if (bars.Sum(row => row.Count) <= MaxBars)
            {
                return new GanttSvg(gantt, frame, bars, pixels);
            }
        }
    }

    public Element Draw(string title, bool inPage)
    {
        var plot = new Element("g") { ["id"] = "plot" };
        return Draw(title, inPage, plot, "down", (note, y) => frame.Note(note, y));
    }

    /// <summary>
    /// A second picture for a page, which its script leaves alone and which shares no id with the first.
    /// </summary>
    public Element DrawBeside(string title) =>
        Draw(title, inPage: true, new Element("g"), "down-beside", (note, y) => Svg.Faint(note, frame.Left, y));

    private static string RowName(Gantt gantt, int machine) =>
        gantt.Machines.Within(machine, Svg.MaxRowLabelLength, Svg.Ellipsis);

    private Element Draw(string title, bool inPage, Element plot, string hatching, Func<string, double, Element> note)
    {
        plot.Add(frame.TimeAxis(Bottom, gantt.Clock, gantt.Scale.UnitSeconds));
        plot.Add(Shades.Select(shade => DrawShade(shade, hatching)));
        plot.Add(bars.SelectMany((row, machine) => row.SelectMany(bar => DrawBar(bar, machine))));
        plot.Add(bars.SelectMany(Crosses));
        plot.Add(Flags.Select(flag => DrawFlag(flag.First, flag.Tip)));

        string[] legend = [.. LegendLines()];
        double LineAt(int line) => Bottom + 54 + (LineHeight * line);

        var svg = Svg.Picture(title, Subtitle(), LineAt(legend.Length) + 14, inPage);
        svg.Add(Marks.Hatching(hatching));
        svg.Add(Margins());
        svg.Add(plot);
        svg.Add(legend.Select((text, line) => Svg.Faint(text, frame.Left, LineAt(line))));
        svg.Add(note(MergingNote(), LineAt(legend.Length)));
        return svg;
    }

    private double Middle(int machine) => Svg.Top + (RowHeight * (machine + 0.5));

    private string Subtitle()
    {
        string period = gantt.Period is null ? "" : $" ({gantt.Period})";
        string length = $"{gantt.LengthName} {gantt.LengthText}{period}";
        if (gantt.Outcomes is not { } outcomes)
        {
            return $"{length} · {gantt.PlanCounts}";
        }

        return $"{outcomes.Completion} · {length} · {gantt.MachineCounts}";
    }

    /// <summary>Each machine's name to the left of its row, and how busy it is to the right.</summary>
    private IEnumerable<Element> Margins()
    {
        const double Edge = Svg.Width - 16;
        yield return Svg.Faint("busy", Edge, Svg.Top - 6, "end");
        for (int machine = 0; machine < bars.Length; machine++)
        {
            string busy = Figures.Percent(gantt.Utilization(machine));
            yield return frame.RowLabel(RowName(gantt, machine), gantt.Machines[machine], Middle(machine));
            yield return Svg.Ink(busy, Edge, Middle(machine) + Svg.Baseline, "end");
        }
    }

    private IEnumerable<string> LegendLines()
    {
        var legend = new Legend(gantt, Svg.Ellipsis);
        List<string> lines = gantt.Outcomes is { } outcomes ? [$"Calls: {outcomes.Calls}."] : [];
        if (gantt.HasFailures)
        {
            lines.Add("A hollow bar that ends in a cross is a call that failed.");
        }

        lines.AddRange(legend.OfRun());
        lines.AddRange(legend.OfDeadlines("A flag"));
        if (gantt.Downtime.Count > 0)
        {
            lines.Add("Hatching marks downtime.");
        }

        int room = (int)((Svg.Width - frame.Left) / Svg.LetterWidth);
        return lines.SelectMany(line => Legend.Wrap(line, room));
    }

    private string MergingNote()
    {
        long merged = bars.SelectMany(row => row).Where(bar => bar.Job is null).Sum(bar => (long)bar.Count);
        if (merged == 0)
        {
            return "";
        }

        string min = pixels == 1 ? "a pixel" : $"{pixels} pixels";
        return $"{Figures.Count(merged)} segments thinner than {min} are merged into grey blocks.";
    }

    private List<Shade> Joined(IEnumerable<Shade> windows)
    {
        double minGap = pixels * frame.Pixel / 4;
        List<Shade> shades = [];
        foreach (var window in windows.OrderBy(window => window.Start))
        {
            if (shades.Count > 0 && window.Start - shades[^1].End < minGap)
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

    private Element DrawShade(Shade shade, string hatching)
    {
        int rows = shade.Machine is null ? bars.Length : 1;
        return new Element("rect")
        {
            ["class"] = "down",
            ["x"] = frame.X(shade.Start),
            ["y"] = Svg.Top + (RowHeight * (shade.Machine ?? 0)),
            ["width"] = frame.X(shade.End) - frame.X(shade.Start),
            ["height"] = RowHeight * rows,
            ["fill"] = $"url(#{hatching})",
        };
    }

    private IEnumerable<Element> DrawBar(Bar bar, int machine)
    {
        var palette = Palette.Of(bar.Job);
        double x = frame.X(bar.Start);
        double width = Svg.WithGap(frame.X(bar.End) - x);
        double top = Middle(machine) - (RowHeight / 2) + 3;
        var box = Svg.Bar(TipOf(bar), x, top, width, RowHeight - 6, rounded: width > 6, palette.Fill);
        bool failed = bar.Failures > 0;
        if (failed)
        {
            Marks.Hollow(box);
            width -= CrossWidth;
        }

        yield return box;
        if (LabelOf(bar, width) is { } label)
        {
            yield return Svg.BarLabel(label, x, Middle(machine), failed ? null : palette);
        }
    }

    /// <summary>They come after all bars, so that the next bar does not cover one.</summary>
    private IEnumerable<Element> Crosses(List<Bar> row, int machine) =>
        row.Where(bar => bar.Failures > 0).Select(bar => Marks.Failure(frame.X(bar.End), Middle(machine)));

    private Element DrawFlag(Deadline deadline, string tip)
    {
        double top = Svg.Top + (RowHeight * deadline.Machine);
        string fill = Palette.Of(deadline.Job).Fill;
        return Marks.Deadline(tip, frame.X(deadline.At), top, RowHeight, fill, deadline.IsMissed);
    }

    private string? LabelOf(Bar bar, double width)
    {
        if (bar.Job is { } job)
        {
            return Svg.NameIn(width, gantt.Jobs, job);
        }

        string count = Caption(bar);
        return count.Length <= Svg.RoomIn(width) ? count : null;
    }

    private string Caption(Bar bar)
    {
        if (bar.Job is not { } job)
        {
            string failures = bar.Failures > 0 ? $", {Figures.Count(bar.Failures)} failed" : "";
            return Figures.Count(bar.Count, "segment") + failures;
        }

        string caption = gantt.Jobs.Within(job, Svg.MaxTipLength, Svg.Ellipsis);
        if (bar.PartCount > 1)
        {
            caption += $", part {bar.Part} of {bar.PartCount}";
        }

        return bar.Failures > 0 ? $"{caption}, failed" : caption;
    }

    private string TipOf(Bar bar)
    {
        string tip = $"{Caption(bar)}: {gantt.When(bar.Start)} to {gantt.When(bar.End)}";
        if (bar.Work is not { } work || gantt.Scale.WorkUnit == WorkUnit.Plain)
        {
            return tip;
        }

        return $"{tip}, {gantt.Scale.Work(work)}";
    }

    private string TipOf(Deadline deadline, int others)
    {
        string jobs = gantt.Jobs.Within(deadline.Job, Svg.MaxTipLength, Svg.Ellipsis);
        if (others > 0)
        {
            jobs += $" and {Figures.Count(others)} more";
        }

        string kind = deadline.IsMissed ? "Missed deadline" : "Deadline";
        return $"{kind} of {jobs}: {gantt.When(deadline.At)}";
    }
}
