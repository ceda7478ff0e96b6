using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Charts;

/// <summary>
/// The frame that the charts share: a title, a time axis, and text that fits its place. Light colours are
/// attributes, which office programs understand; a style sheet swaps them where the reader prefers dark.
/// </summary>
internal sealed class Svg(double left, double from, double to)
{
    public const double Width = 1100,
        Right = Width - 64,
        Top = 76,
        LetterWidth = 7;
    public const string Ink = "#1c2430",
        Faint = "#5b6673",
        Rule = "#d9dee5";

    public Markup Body { get; } = new();

    public double Left => left;

    /// <summary>The time that one pixel stands for.</summary>
    public double Pixel => (to - from) / (Right - left);

    public static double MarginFor(IEnumerable<string> labels) =>
        32 + (LetterWidth * Math.Max(labels.Max(label => Printable.Width(Shortened(label))), 4));

    public static string Shortened(string label) => Printable.Fit(label, 28, "…");

    public double X(double time) => left + ((time - from) / Pixel);

    public void RowLabel(string name, double middle) =>
        Body.Add(
            $"""<text class="ink" x="{left - 10}" y="{middle + 4}" text-anchor="end" fill="{Ink}"><title>{name}</title>{Shortened(name)}</text>"""
        );

    /// <summary>A label inside a bar, if enough of it fits to be of use.</summary>
    public void BarLabel(string name, double x, double width, double middle, Palette palette)
    {
        int room = (int)((width - 8) / LetterWidth);
        if (room >= Math.Min(Printable.Width(name), 6))
        {
            Body.Add(
                $"""<text class="label" x="{x + 5}" y="{middle + 4}" fill="{palette.Ink}">{Printable.Label(name, room, "…")}</text>"""
            );
        }
    }

    public void TimeAxis(double top, double bottom, Clock? clock)
    {
        foreach (var tick in Ticks.Between(from, to, 11, clock))
        {
            Body.Add($"""<path class="rule" d="M{X(tick.At)} {top}V{bottom + 5}" stroke="{Rule}"/>""");
            Body.Add(
                $"""<text class="faint" x="{X(tick.At)}" y="{bottom + 19}" text-anchor="middle" fill="{Faint}">{tick.Label}</text>"""
            );
            if (tick.Date is not null)
            {
                Body.Add(
                    $"""<text class="ink" x="{X(tick.At)}" y="{bottom + 34}" text-anchor="middle" fill="{Ink}">{tick.Date}</text>"""
                );
            }
        }
    }

    /// <summary>The whole picture. A page has its own heading, so there the top is cut off.</summary>
    public Markup Finish(string title, string subtitle, double height, bool inPage)
    {
        double top = inPage ? Top - 26 : 0;
        var svg = new Markup();
        svg.Add(
            $"""<svg xmlns="http://www.w3.org/2000/svg" class="chart" width="{Width}" height="{height - top}" viewBox="0 {top} {Width} {height - top}" font-family="Segoe UI, Helvetica, Arial, sans-serif" font-size="12" role="group" aria-label="{title}">"""
        );
        svg.Add($"""<style>{Markup.Resource("chart.css")}</style>""");
        if (!inPage)
        {
            svg.Add(
                $"""<title>{title}</title><rect class="paper" width="{Width}" height="{height}" fill="#ffffff"/>"""
            );
            svg.Add(
                $"""<text class="ink" x="20" y="31" font-size="18" font-weight="600" fill="{Ink}">{Printable.Fit(title, 100, "…")}</text>"""
            );
            svg.Add($"""<text class="faint" x="20" y="51" font-size="13" fill="{Faint}">{subtitle}</text>""");
        }

        svg.Add($"{Body}</svg>");
        return svg;
    }
}
