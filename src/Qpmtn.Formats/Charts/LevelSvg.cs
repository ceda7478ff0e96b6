using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;

namespace Qpmtn.Formats.Charts;

/// <summary>A row of a Level trace, by name.</summary>
internal sealed record LevelRow(
    double Start,
    double End,
    IReadOnlyList<string> Jobs,
    IReadOnlyList<string> Machines,
    double StartLevel,
    double EndLevel
);

/// <summary>The textbook picture of the Level algorithm: levels that fall and merge, above the machines that each group shares.</summary>
internal sealed class LevelSvg
{
    private const double PlotHeight = 320,
        RowHeight = 30,
        MachinesTop = Svg.Top + PlotHeight + 22;

    private readonly NameIndex _jobs = new(),
        _machines = new();
    private readonly List<LevelRow> _spans = [];
    private readonly List<(int Job, double Level, double Until)> _waits = [];
    private readonly double _highest;
    private readonly double _makespan;
    private readonly int _phases;
    private readonly Svg _frame;

    public LevelSvg(IReadOnlyList<LevelRow> rows, CancellationToken stop)
    {
        (_highest, _makespan) = (
            Math.Max(rows.Max(row => row.StartLevel), 1e-300),
            Math.Max(rows.Max(row => row.End), 1e-300)
        );
        _phases = rows.Select(row => row.Start).Distinct().Count();
        Dictionary<string, int> latest = new(StringComparer.Ordinal);
        foreach (var row in rows.OrderBy(row => row.Start))
        {
            stop.ThrowIfCancellationRequested();
            Meet(row);

            // A group is known by its largest job. It is drawn in one piece until it grows, or while it is under a pixel wide.
            if (
                latest.TryGetValue(row.Jobs[0], out int index)
                && _spans[index] is var span
                && (span.Jobs.Count == row.Jobs.Count || span.End - span.Start < _makespan / Svg.Width)
            )
            {
                _spans[index] = row with { Start = span.Start, StartLevel = span.StartLevel };
            }
            else
            {
                latest[row.Jobs[0]] = _spans.Count;
                _spans.Add(row);
            }
        }

        Limits.ChartRows.Check(_machines.Names.Count);
        _frame = new Svg(
            Svg.MarginFor(_machines.Names.Concat(_jobs.Names.Take(40).Select(Printable.Leaf))),
            0,
            _makespan
        );
    }

    public (string Label, string Value)[] Facts =>
        [
            ("Makespan", Figures.Short(_makespan)),
            ("Jobs", Figures.Count(_jobs.Names.Count)),
            ("Machines", Figures.Count(_machines.Names.Count)),
            ("Phases", Figures.Count(_phases)),
        ];

    public Markup Draw(string title, bool inPage)
    {
        double bottom = MachinesTop + (RowHeight * _machines.Names.Count);
        _frame.TimeAxis(Svg.Top, bottom, null);
        _frame.Body.Add(
            $"""<text class="faint" x="{Svg.Right + 8}" y="{Svg.Top - 12}" fill="{Svg.Faint}">level</text>"""
        );
        foreach (var tick in Ticks.Between(0, _highest, 8))
        {
            _frame.Body.Add(
                $"""<path class="rule" d="M{_frame.Left} {Y(tick.At)}H{Svg.Right + 4}" stroke="{Svg.Rule}"/><text class="faint" x="{Svg.Right + 8}" y="{Y(tick.At) + 4}" fill="{Svg.Faint}">{tick.Label}</text>"""
            );
        }

        DrawWaits();
        _spans.ForEach(DrawSpan);
        for (int machine = 0; machine < _machines.Names.Count; machine++)
        {
            _frame.RowLabel(_machines.Names[machine], MachinesTop + (RowHeight * (machine + 0.5)));
        }

        _frame.Body.Add(
            $"""<text class="faint" x="{_frame.Left}" y="{bottom + 42}" fill="{Svg.Faint}">A level is a job's remaining work. A dashed job waits. Jobs whose levels have met share machines, and keep the colour of the largest.</text>"""
        );
        return _frame.Finish(
            title,
            string.Join(" · ", Facts.Select(fact => $"{fact.Label} {fact.Value}")),
            bottom + 58,
            inPage
        );
    }

    /// <summary>New jobs and machines join a group at its end, so a long list is read only as far back as they go.</summary>
    private void Meet(LevelRow row)
    {
        static IEnumerable<string> Newcomers(IReadOnlyList<string> names, NameIndex known) =>
            [
                .. Enumerable
                    .Range(1, names.Count)
                    .Select(back => names[names.Count - back])
                    .TakeWhile(name => !known.Contains(name))
                    .Reverse(),
            ];

        _waits.AddRange(Newcomers(row.Jobs, _jobs).Select(name => (_jobs.Add(name), row.StartLevel, row.Start)));
        _machines.Add(row.Machines[0]);
        Newcomers(row.Machines, _machines).ToList().ForEach(name => _machines.Add(name));
    }

    private double Y(double level) => Svg.Top + (PlotHeight * (1 - (level / _highest)));

    private void DrawWaits()
    {
        double lastLine = double.MinValue,
            lastLabel = double.MinValue;
        foreach (var same in _waits.GroupBy(wait => wait.Level).OrderByDescending(same => same.Key))
        {
            var (job, level, until) = same.First();
            if (until > 0 && Y(level) - lastLine >= 2)
            {
                _frame.Body.Add(
                    $"""<path d="M{_frame.Left} {lastLine = Y(level)}H{_frame.X(until)}" stroke="{Palette.Of(job).Fill}" stroke-width="2" stroke-dasharray="6 4"><title>{_jobs.Names[job]} waits at {Figures.Short(level)}</title></path>"""
                );
            }

            if (Y(level) - lastLabel >= 13)
            {
                _frame.RowLabel(
                    Printable.Leaf(_jobs.Names[job]) + (same.Count() > 1 ? $" +{same.Count() - 1}" : ""),
                    lastLabel = Y(level)
                );
            }
        }
    }

    private void DrawSpan(LevelRow span)
    {
        var palette = Palette.Of(_jobs.Add(span.Jobs[0]));
        string names =
            span.Jobs.Count <= 8
                ? string.Join(", ", span.Jobs.Select(Printable.Leaf))
                : Figures.Count(span.Jobs.Count, "job");
        string details =
            $"{Printable.Fit(names, 200, "…")}: level {Figures.Short(span.StartLevel)} to {Figures.Short(span.EndLevel)}, time {Figures.Short(span.Start)} to {Figures.Short(span.End)}";
        double x = _frame.X(span.Start),
            width = _frame.X(span.End) - x,
            top = MachinesTop + (RowHeight * _machines.Add(span.Machines[0])),
            height = RowHeight * span.Machines.Count;
        _frame.Body.Add(
            $"""<path class="level" d="M{x} {Y(span.StartLevel)}L{x + width} {Y(span.EndLevel)}" stroke="{palette.Fill}" stroke-width="{Math.Min(2 + (0.7 * span.Jobs.Count), 6)}" stroke-linecap="round"><title>{details}</title></path>"""
        );
        _frame.Body.Add(
            $"""<rect class="bar" x="{x}" y="{top + 2}" width="{(width > 3 ? width - 1 : width + 0.5)}" height="{height - 4}" rx="{(width > 6 ? 2 : 0)}" fill="{palette.Fill}"><title>{details}</title></rect>"""
        );
        string label =
            Printable.Width(names) * Svg.LetterWidth <= width - 9 || span.Jobs.Count == 1
                ? names
                : Figures.Count(span.Jobs.Count, "job");
        _frame.BarLabel(
            label,
            x,
            span.Jobs.Count > 1 && label.Length * Svg.LetterWidth > width - 9 ? 0 : width,
            top + (height / 2),
            palette
        );
    }
}
