using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>
/// The textbook picture of the Level algorithm: levels that fall and merge, above the machines that each group shares.
/// </summary>
internal sealed class LevelSvg(Levels levels, Scale scale, ShortNames jobs, ShortNames machines, Svg frame)
{
    private const double PlotHeight = 320;
    private const double RowHeight = 30;
    private const double MachinesTop = Svg.Top + PlotHeight + 22;
    private const double MinLineDistance = 2;
    private const double MinLabelDistance = 13;
    private const int MaxLevelTicks = 8;
    private const int MaxJobsInMargin = 40;
    private const int MaxJobsNamed = 8;
    private const string Explanation =
        "A level is a job's remaining work. A dashed job waits. "
        + "Jobs whose levels have met share machines, and keep the colour of the largest.";

    public (string Label, string Value)[] Facts =>
        [
            ("Makespan", scale.Time(levels.Makespan)),
            ("Jobs", Figures.Count(levels.Jobs.Names.Count)),
            ("Machines", Figures.Count(levels.Machines.Names.Count)),
            ("Phases", Figures.Count(levels.Phases)),
        ];

    public static LevelSvg Of(Levels levels, Scale scale)
    {
        var jobs = new ShortNames(levels.Jobs.Names, arePaths: true);
        var machines = new ShortNames(levels.Machines.Names, arePaths: false);
        var jobLabels = Enumerable.Range(0, Math.Min(jobs.Count, MaxJobsInMargin)).Select(job => RowName(jobs, job));
        var machineLabels = Enumerable.Range(0, machines.Count).Select(machine => RowName(machines, machine));
        double margin = Svg.MarginFor(machineLabels.Concat(jobLabels));
        return new LevelSvg(levels, scale, jobs, machines, new Svg(margin, 0, levels.Makespan));
    }

    public Element Draw(string title, bool inPage)
    {
        double bottom = MachinesTop + (RowHeight * machines.Count);
        string subtitle = string.Join(" · ", Facts.Select(fact => $"{fact.Label} {fact.Value}"));

        var svg = Svg.Picture(title, subtitle, bottom + 58, inPage);
        svg.Add(frame.TimeAxis(bottom, clock: null, scale.UnitSeconds));
        svg.Add(LevelAxis());
        svg.Add(DrawWaits());
        svg.Add(levels.Spans.SelectMany(DrawSpan));
        svg.Add(Enumerable.Range(0, machines.Count).Select(MachineLabel));
        svg.Add(Svg.Faint(Explanation, frame.Left, bottom + 42));
        return svg;
    }

    private static string RowName(ShortNames names, int index) =>
        names.Within(index, Svg.MaxRowLabelLength, Svg.Ellipsis);

    private Element MachineLabel(int row) =>
        frame.RowLabel(RowName(machines, row), machines[row], MachinesTop + (RowHeight * (row + 0.5)));

    private string NamesOf(LevelRow span)
    {
        if (span.Jobs.Count > MaxJobsNamed)
        {
            return Figures.Count(span.Jobs.Count, "job");
        }

        return string.Join(", ", span.Jobs.Select(levels.Jobs.Add).Select(job => RowName(jobs, job)));
    }

    private string Details(LevelRow span) =>
        $"{NamesOf(span)}: level {scale.Work(span.StartLevel)} to {scale.Work(span.EndLevel)}, "
        + $"time {scale.Time(span.Start)} to {scale.Time(span.End)}";

    /// <summary>A group's names if they all fit, and else their number if that does.</summary>
    private string? LabelOf(LevelRow span, double width)
    {
        if (span.Jobs.Count == 1)
        {
            return Svg.NameIn(width, jobs, levels.Jobs.Add(span.Jobs[0]));
        }

        string[] labels = [NamesOf(span), Figures.Count(span.Jobs.Count, "job")];
        return Array.Find(labels, label => Printable.Width(label) <= Svg.RoomIn(width));
    }

    private double Y(double level) => Svg.Top + (PlotHeight * (1 - (level / levels.Highest)));

    private IEnumerable<Element> LevelAxis()
    {
        var (size, unit) = scale.UnitForAxis(levels.Highest);
        yield return Svg.Faint(unit.Length == 0 ? "level" : unit, Svg.Right + 8, Svg.Top - 12);
        foreach (var tick in Ticks.Between(0, levels.Highest / size, MaxLevelTicks))
        {
            double y = Y(tick.At * size);
            yield return Svg.Rule($"M{frame.Left} {y}H{Svg.Right + 4}");
            yield return Svg.Faint(tick.Label, Svg.Right + 8, y + Svg.Baseline);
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
            if (until > 0 && y - lastLine >= MinLineDistance)
            {
                lastLine = y;
                yield return DrawWait(job, level, until);
            }

            if (y - lastLabel >= MinLabelDistance)
            {
                lastLabel = y;
                string others = same.Count() > 1 ? $" +{same.Count() - 1}" : "";
                yield return frame.RowLabel(RowName(jobs, job) + others, jobs[job] + others, y);
            }
        }
    }

    private Element DrawWait(int job, double level, double until) =>
        new("path", new Element("title", $"{jobs[job]} waits at {scale.Work(level)}"))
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
        if (LabelOf(span, width) is { } label)
        {
            yield return Svg.BarLabel(label, x, top + (height / 2), palette);
        }
    }
}
