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
    private const char Crowded = '#';
    private const char Edge = '|';
    private const string Ellipsis = "~";
    private const int FewestCellsOfBar = 2;
    private const int FewestUsefulLetters = 4;
    private const int CellsOfNumberTick = 7;
    private const int CellsOfClockTick = 10;

    private int? _margin;

    /// <summary>The columns for the machines' names.</summary>
    private int Margin =>
        _margin ??= Math.Min(gantt.Machines.Max(name => Printable.Width(Printable.Clean(name))), width / 4);

    private int Cells => width - Margin - 2;

    public IEnumerable<string> Lines()
    {
        var rows = gantt.Merged(FewestCellsOfBar * (gantt.To - gantt.From) / Cells);
        return [.. rows.Select(Row), .. Axis(), .. Notes().SelectMany(Wrap)];
    }

    private static string Padded(string text, int width, char filler) =>
        text + new string(filler, Math.Max(width - Printable.Width(text), 0));

    private double CellsFor(double time) => time / (gantt.To - gantt.From) * Cells;

    private int CellAt(double time) => (int)Math.Round(CellsFor(time - gantt.From));

    private bool IsThin(Bar bar) => CellsFor(bar.Length) < FewestCellsOfBar;

    private string Row(List<Bar> bars, int machine)
    {
        string name = Printable.Fit(gantt.Machines[machine], Margin, Ellipsis);
        var line = new StringBuilder(Padded(name, Margin + 1, ' '));
        int cell = 0;
        foreach (var bar in bars.Where(bar => bar.Length > 0))
        {
            // Anything that lasts gets a cell, even at the cost of its neighbour's first.
            int start = Math.Min(Math.Max(CellAt(bar.Start), cell), Cells);
            int end = Math.Min(Math.Max(CellAt(bar.End), CellAt(bar.Start) + 1), Cells);
            if (end > start)
            {
                line.Append(Idle, start - cell).Append(Draw(bar, end - start));
                cell = end;
            }
        }

        return line.Append(Idle, Cells - cell).Append(Edge).ToString();
    }

    private string Draw(Bar bar, int cells)
    {
        if (bar.Job is not { } job || IsThin(bar))
        {
            return Painted(new string(Crowded, cells), Palette.Merged);
        }

        string name = Printable.Clean(Printable.Leaf(gantt.Jobs[job]));
        string text = Edge.ToString();
        if (cells > Math.Min(Printable.Width(name), FewestUsefulLetters))
        {
            text += Printable.Label(name, cells - 1, Ellipsis);
        }

        return Painted(Padded(text, cells, colour ? ' ' : Busy), Palette.Of(job));
    }

    private string Painted(string text, Palette palette) =>
        colour ? $"\e[38;5;{palette.TerminalInk};48;5;{palette.Terminal}m{text}\e[0m" : text;

    private IEnumerable<string> Axis()
    {
        int cellsOfTick = gantt.Clock is null ? CellsOfNumberTick : CellsOfClockTick;
        var ticks = Ticks.Between(gantt.From, gantt.To, Math.Max(Cells / cellsOfTick, 1), gantt.Clock);
        char[] rule = [.. Enumerable.Repeat('-', Cells + 1)];
        foreach (var tick in ticks)
        {
            rule[Math.Min(CellAt(tick.At), Cells)] = '+';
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

    private IEnumerable<string> Notes()
    {
        yield return $"Makespan {gantt.MakespanText}: {gantt.Counts}.";
        if (gantt.Period is { } period)
        {
            yield return period;
        }

        if (gantt.Rows.Any(row => row.Any(bar => bar.Length > 0 && IsThin(bar))))
        {
            yield return $"{Crowded} marks segments too short to draw apart.";
        }
    }

    private IEnumerable<string> Wrap(string text)
    {
        while (text.Length > width)
        {
            int space = text.LastIndexOf(' ', width);
            int end = space > 0 ? space : width;
            yield return text.Substring(0, end);
            text = text.Substring(end).TrimStart();
        }

        if (text.Length > 0)
        {
            yield return text;
        }
    }
}
