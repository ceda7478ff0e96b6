using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>
/// The textbook picture of the Level algorithm: levels that fall and merge, above the machines that each group shares.
/// </summary>
internal sealed class LevelSvg(Levels levels, Svg frame)
{
    private const double PlotHeight = 320;
    private const double RowHeight = 30;
    private const double MachinesTop = Svg.Top + PlotHeight + 22;
    private const double LeastLineDistance = 2;
    private const double LeastLabelDistance = 13;
    private const int MostLevelTicks = 8;
    private const int MostJobsInMargin = 40;
    private const int MostJobsNamed = 8;
    private const string Legend =
        "A level is a job's remaining work. A dashed job waits. "
        + "Jobs whose levels have met share machines, and keep the colour of the largest.";

    public (string Label, string Value)[] Facts =>
        [
            ("Makespan", Figures.Short(levels.Makespan)),
            ("Jobs", Figures.Count(levels.Jobs.Names.Count)),
            ("Machines", Figures.Count(levels.Machines.Names.Count)),
            ("Phases", Figures.Count(levels.Phases)),
        ];

    public static LevelSvg Of(Levels levels)
    {
        var jobs = levels.Jobs.Names.Take(MostJobsInMargin).Select(Printable.Leaf);
        double margin = Svg.MarginFor(levels.Machines.Names.Concat(jobs));
        return new LevelSvg(levels, new Svg(margin, 0, levels.Makespan));
    }

    public Element Draw(string title, bool inPage)
    {
        var machines = levels.Machines.Names;
        double bottom = MachinesTop + (RowHeight * machines.Count);
        string subtitle = string.Join(" · ", Facts.Select(fact => $"{fact.Label} {fact.Value}"));

        var svg = Svg.Picture(title, subtitle, bottom + 58, inPage);
        svg.Add(frame.TimeAxis(bottom, clock: null));
        svg.Add(LevelAxis());
        svg.Add(DrawWaits());
        svg.Add(levels.Spans.SelectMany(DrawSpan));
        svg.Add(machines.Select((name, row) => frame.RowLabel(name, MachinesTop + (RowHeight * (row + 0.5)))));
        svg.Add(Svg.Faint(Legend, frame.Left, bottom + 42));
        return svg;
    }

    private static string NamesOf(LevelRow span)
    {
        if (span.Jobs.Count > MostJobsNamed)
        {
            return Figures.Count(span.Jobs.Count, "job");
        }

        return string.Join(", ", span.Jobs.Select(Printable.Leaf));
    }

    private static string Details(LevelRow span) =>
        $"{Printable.Fit(NamesOf(span), Svg.LongestTip, Svg.Ellipsis)}: "
        + $"level {Figures.Short(span.StartLevel)} to {Figures.Short(span.EndLevel)}, "
        + $"time {Figures.Short(span.Start)} to {Figures.Short(span.End)}";

    /// <summary>A group's names if they all fit, and else their number if that does.</summary>
    private static string? LabelOf(LevelRow span, double width)
    {
        bool Fits(string text) => Printable.Width(text) * Svg.LetterWidth <= width - 9;

        string names = NamesOf(span);
        if (span.Jobs.Count == 1 || Fits(names))
        {
            return names;
        }

        string count = Figures.Count(span.Jobs.Count, "job");
        return Fits(count) ? count : null;
    }

    private double Y(double level) => Svg.Top + (PlotHeight * (1 - (level / levels.Highest)));

    private IEnumerable<Element> LevelAxis()
    {
        yield return Svg.Faint("level", Svg.Right + 8, Svg.Top - 12);
        foreach (var tick in Ticks.Between(0, levels.Highest, MostLevelTicks))
        {
            yield return Svg.Rule($"M{frame.Left} {Y(tick.At)}H{Svg.Right + 4}");
            yield return Svg.Faint(tick.Label, Svg.Right + 8, Y(tick.At) + Svg.Baseline);
        }
    }

    private IEnumerable<Element> DrawWaits()
    {
        double lastLine = double.MinValue;
        double lastLabel = double.MinValue;
        foreach (var same in levels.Waits.GroupBy(wait => wait.Level).OrderByDescending(same => same.Key))
        {
            var (job, level, until) = same.First();
            double y = Y(level);
            if (until > 0 && y - lastLine >= LeastLineDistance)
            {
                lastLine = y;
                yield return DrawWait(job, level, until);
            }

            if (y - lastLabel >= LeastLabelDistance)
            {
                lastLabel = y;
                string others = same.Count() > 1 ? $" +{same.Count() - 1}" : "";
                yield return frame.RowLabel(Printable.Leaf(levels.Jobs.Names[job]) + others, y);
            }
        }
    }

    private Element DrawWait(int job, double level, double until) =>
        new("path", new Element("title", $"{levels.Jobs.Names[job]} waits at {Figures.Short(level)}"))
        {
            ["d"] = Element.Coordinates($"M{frame.Left} {Y(level)}H{frame.X(until)}"),
            ["stroke"] = Palette.Of(job).Fill,
            ["stroke-width"] = 2,
            ["stroke-dasharray"] = "6 4",
        };

    /// <summary>A group's falling level, and below it the block of machines that it shares.</summary>
    private IEnumerable<Element> DrawSpan(LevelRow span)
    {
        var palette = Palette.Of(levels.Jobs.Add(span.Jobs[0]));
        string details = Details(span);
        double x = frame.X(span.Start);
        double width = frame.X(span.End) - x;
        yield return new Element("path", new Element("title", details))
        {
            ["class"] = "level",
            ["d"] = Element.Coordinates($"M{x} {Y(span.StartLevel)}L{x + width} {Y(span.EndLevel)}"),
            ["stroke"] = palette.Fill,
            ["stroke-width"] = Math.Min(2 + (0.7 * span.Jobs.Count), 6),
            ["stroke-linecap"] = "round",
        };

        double top = MachinesTop + (RowHeight * levels.Machines.Add(span.Machines[0]));
        double height = RowHeight * span.Machines.Count;

        // Thin blocks overlap a little, so that no seams show between them.
        double drawnWidth = width > 3 ? width - 1 : width + 0.5;
        yield return Svg.Bar(details, x, top + 2, drawnWidth, height - 4, rounded: width > 6, palette.Fill);
        if (LabelOf(span, width) is not { } label)
        {
            yield break;
        }

        foreach (var text in Svg.BarLabel(label, x, width, top + (height / 2), palette))
        {
            yield return text;
        }
    }
}
