using System.Text;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>
/// A Gantt chart as lines of text. It is drawn in ASCII, and colour adds nothing that the characters do not say.
/// </summary>
internal sealed class TerminalChart(Gantt gantt, int width, bool colour)
{
    private const char Idle = '.';
    private const char Busy = '=';
    private const char MergedMark = '#';
    private const char Failed = 'x';
    private const char FailedEnd = 'X';
    private const char Due = 'D';
    private const char Edge = '|';
    private const string Ellipsis = "~";
    private const int MinCellsOfBar = 2;
    private const int MinUsefulLetters = 4;
    private const int CellsOfNumberTick = 7;
    private const int CellsOfClockTick = 10;
    private const int CellsOfDurationTick = 12;

    /// <summary>Machines' names are shortened only to leave the bars this many cells.</summary>
    private const int EnoughCells = 50;

    private int? _margin;

    /// <summary>The columns for the machines' names.</summary>
    private int Margin =>
        _margin ??= Math.Min(gantt.Machines.All.Max(Printable.Width), Math.Max(width / 4, width - EnoughCells - 2));

    private int Cells => width - Margin - 2;

    public IEnumerable<string> Lines()
    {
        var rows = gantt.Merged(MinCellsOfBar * (gantt.To - gantt.From) / Cells);
        return [.. rows.Select(Row), .. Axis(), .. Notes().SelectMany(note => Legend.Wrap(note, width))];
    }

    private static string Padded(string text, int width, char filler) =>
        text + new string(filler, Math.Max(width - Printable.Width(text), 0));

    private double CellsFor(double time) => time / (gantt.To - gantt.From) * Cells;

    private int CellAt(double time) => (int)Math.Round(CellsFor(time - gantt.From));

    private bool IsThin(Bar bar) => CellsFor(bar.Length) < MinCellsOfBar;

    private string Row(List<Bar> bars, int machine)
    {
        string name = gantt.Machines.Within(machine, Margin, Ellipsis);
        var line = new StringBuilder(Padded(name, Margin + 1, ' '));
        int cell = 0;
        foreach (var (bar, start, end) in Placed(bars))
        {
            line.Append(Idle, start - cell).Append(Draw(bar, end - start));
            cell = end;
        }

        return line.Append(Idle, Cells - cell).Append(Edge).ToString();
    }

    /// <summary>
    /// The cells of each bar. Anything that lasts gets one, even at the cost of its neighbour's first. A failure
    /// gets one even if it took no time, and takes the last cell before it if there is no other.
    /// </summary>
    private List<(Bar Bar, int Start, int End)> Placed(List<Bar> bars)
    {
        List<(Bar Bar, int Start, int End)> placed = [];
        int cell = 0;
        foreach (var bar in bars.Where(bar => bar.Length > 0 || bar.Failures > 0))
        {
            int start = Math.Min(Math.Max(CellAt(bar.Start), cell), Cells);
            int end = Math.Min(Math.Max(CellAt(bar.End), CellAt(bar.Start) + 1), Cells);
            if (end <= start && bar.Failures > 0)
            {
                end = start;
                start--;
                TakeCell(placed, start);
            }

            if (end > start)
            {
                placed.Add((bar, start, end));
                cell = end;
            }
        }

        return placed;
    }

    private static void TakeCell(List<(Bar Bar, int Start, int End)> placed, int cell)
    {
        if (placed.Count == 0 || placed[^1].End <= cell)
        {
            return;
        }

        var last = placed[^1];
        placed.RemoveAt(placed.Count - 1);
        if (last.Start < cell)
        {
            placed.Add(last with { End = cell });
        }
    }

    private string Draw(Bar bar, int cells)
    {
        if (bar.Failures > 0)
        {
            return Painted(Padded(Opening(bar, cells - 1), cells - 1, Failed), Palette.Of(bar.Job))
                + Painted($"{FailedEnd}", Palette.Failure);
        }

        if (bar.Job is null || IsThin(bar))
        {
            return Painted(new string(MergedMark, cells), Palette.Merged);
        }

        return Painted(Padded(Opening(bar, cells), cells, colour ? ' ' : Busy), Palette.Of(bar.Job));
    }

    /// <summary>A bar's edge, and its job's name if enough of that fits to be of use.</summary>
    private string Opening(Bar bar, int cells)
    {
        if (bar.Job is not { } job || cells == 0)
        {
            return "";
        }

        int room = cells - 1;
        string label = gantt.Jobs.Label(job, room, Ellipsis) ?? "";
        bool isTooShort = room < MinUsefulLetters && label.Contains(Ellipsis);
        return isTooShort ? $"{Edge}" : Edge + label;
    }

    private string Painted(string text, Palette palette) =>
        colour ? $"\e[38;5;{palette.TerminalInk};48;5;{palette.Terminal}m{text}\e[0m" : text;

    private IEnumerable<string> Axis()
    {
        int cellsOfTick = gantt switch
        {
            { Clock: not null } => CellsOfClockTick,
            { Scale.UnitSeconds: not null } => CellsOfDurationTick,
            _ => CellsOfNumberTick,
        };
        int max = Math.Max(Cells / cellsOfTick, 1);
        var ticks = Ticks.Between(gantt.From, gantt.To, max, gantt.Clock, gantt.Scale.UnitSeconds);
        char[] rule = [.. Enumerable.Repeat('-', Cells + 1)];
        foreach (var tick in ticks)
        {
            rule[Math.Min(CellAt(tick.At), Cells)] = '+';
        }

        foreach (var deadline in gantt.Deadlines.Where(deadline => gantt.Shows(deadline.At)))
        {
            rule[CellAt(deadline.At)] = Due;
        }

        string[] lines =
        [
            new string(' ', Margin + 1) + new string(rule),
            Labels(ticks, tick => tick.Label),
            Labels(ticks, tick => tick.Date),
        ];
        return lines.Where(line => line.Length > 0);
    }

    /// <summary>Each label centred under its tick, but for those that would touch the one before.</summary>
    private string Labels(List<Tick> ticks, Func<Tick, string?> text)
    {
        var line = new StringBuilder();
        int firstFree = 0;
        foreach (var tick in ticks)
        {
            if (text(tick) is not { } label)
            {
                continue;
            }

            int centred = Margin + 1 + CellAt(tick.At) - (label.Length / 2);
            int start = Math.Min(Math.Max(centred, 0), width - label.Length);
            if (start >= firstFree)
            {
                line.Append(' ', start - line.Length).Append(label);
                firstFree = line.Length + 1;
            }
        }

        return line.ToString();
    }

    private string[] Headline()
    {
        string length = $"{gantt.LengthName} {gantt.LengthText}";
        if (gantt.Outcomes is not { } outcomes)
        {
            return [$"{length}: {gantt.PlanCounts}."];
        }

        return [$"{outcomes.Completion}. {length} on {gantt.MachineCounts}.", $"Calls: {outcomes.Calls}."];
    }

    private List<string> Notes()
    {
        List<string> notes = [.. Headline(), gantt.Period ?? ""];
        if (gantt.Rows.Any(row => row.Any(bar => bar.Length > 0 && bar.Failures == 0 && IsThin(bar))))
        {
            notes.Add($"{MergedMark} marks segments too short to draw apart.");
        }

        if (gantt.HasFailures)
        {
            notes.Add($"{Failed}{Failed}{FailedEnd} marks calls that failed.");
        }

        var legend = new Legend(gantt, Ellipsis);
        return [.. notes, .. legend.OfRun(), .. legend.OfDeadlines($"{Due} on the axis")];
    }
}
