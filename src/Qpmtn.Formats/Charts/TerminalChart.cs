using System.Text;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>A Gantt chart as lines of text. It is drawn in ASCII, and colour adds nothing that the characters do not say.</summary>
internal sealed class TerminalChart(Gantt gantt, int width, bool colour)
{
    private const char Idle = '.',
        Busy = '=',
        Crowded = '#',
        Edge = '|';

    private readonly int _margin = Math.Min(
        gantt.Machines.Max(name => Printable.Width(Printable.Clean(name))),
        width / 4
    );

    private int Cells => width - _margin - 2;

    public IEnumerable<string> Lines()
    {
        string[] rows = [.. gantt.Merged(2 * (gantt.To - gantt.From) / Cells).Select(Row)];
        bool crowded = gantt.Rows.Any(row => row.Any(bar => bar.End > bar.Start && IsThin(bar)));
        string[] notes =
        [
            $"Makespan {gantt.MakespanText}: {gantt.Counts}.",
            gantt.Period ?? "",
            crowded ? $"{Crowded} marks segments too short to draw apart." : "",
        ];
        return rows.Concat(Axis()).Concat(notes.SelectMany(Wrap));
    }

    private static string Padded(string text, int width, char filler) =>
        text + new string(filler, Math.Max(width - Printable.Width(text), 0));

    private int CellAt(double time) => (int)Math.Round((time - gantt.From) / (gantt.To - gantt.From) * Cells);

    private bool IsThin(Bar bar) => (bar.End - bar.Start) / (gantt.To - gantt.From) * Cells < 2;

    private string Row(List<Bar> bars, int machine)
    {
        var line = new StringBuilder(Padded(Printable.Fit(gantt.Machines[machine], _margin, "~"), _margin + 1, ' '));
        int cell = 0;
        foreach (var bar in bars.Where(bar => bar.End > bar.Start))
        {
            // Anything that lasts gets a cell, even at the cost of its neighbour's first.
            int start = Math.Min(Math.Max(CellAt(bar.Start), cell), Cells),
                end = Math.Min(Math.Max(CellAt(bar.End), CellAt(bar.Start) + 1), Cells);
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
        return Painted(
            Padded(
                Edge + (cells > Math.Min(Printable.Width(name), 4) ? Printable.Label(name, cells - 1, "~") : ""),
                cells,
                colour ? ' ' : Busy
            ),
            Palette.Of(job)
        );
    }

    private string Painted(string text, Palette palette) =>
        colour ? $"\e[38;5;{(palette.IsDark ? 231 : 16)};48;5;{palette.Terminal}m{text}\e[0m" : text;

    private IEnumerable<string> Axis()
    {
        var ticks = Ticks.Between(
            gantt.From,
            gantt.To,
            Math.Max(Cells / (gantt.Clock is null ? 7 : 10), 1),
            gantt.Clock
        );
        char[] rule = [.. Enumerable.Repeat('-', Cells + 1)];
        ticks.ForEach(tick => rule[Math.Min(CellAt(tick.At), Cells)] = '+');
        string[] lines =
        [
            new string(' ', _margin + 1) + new string(rule),
            Labels(ticks, tick => tick.Label),
            Labels(ticks, tick => tick.Date),
        ];
        return lines.Where(line => line.Length > 0);
    }

    private string Labels(List<Tick> ticks, Func<Tick, string?> text)
    {
        var line = new StringBuilder();
        foreach (var tick in ticks)
        {
            if (
                text(tick) is { } label
                && Math.Min(Math.Max(_margin + 1 + CellAt(tick.At) - (label.Length / 2), 0), width - label.Length)
                    is var start
                && start >= line.Length + Math.Sign(line.Length)
            )
            {
                line.Append(' ', start - line.Length).Append(label);
            }
        }

        return line.ToString();
    }

    private IEnumerable<string> Wrap(string text)
    {
        while (text.Length > 0)
        {
            int end =
                text.Length <= width ? text.Length
                : text.LastIndexOf(' ', width) is > 0 and var space ? space
                : width;
            yield return text.Substring(0, end);
            text = text.Substring(end).TrimStart();
        }
    }
}
