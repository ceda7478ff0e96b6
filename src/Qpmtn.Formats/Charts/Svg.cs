using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Charts;

/// <summary>
/// The frame that the charts share: a title, a time axis, and text that fits its place. Light colours are
/// attributes, which office programs understand; a style sheet swaps them where the reader prefers dark.
/// </summary>
internal sealed class Svg(double left, double from, double to)
{
    public const double Width = 1100;
    public const double Right = Width - 64;
    public const double Top = 76;
    public const double LetterWidth = 7;
    public const string Ellipsis = "…";
    public const string InkColour = "#1c2430";
    public const int MaxTipLength = 1000;
    public const int MaxRowLabelLength = 60;

    /// <summary>From the middle of a line of text down to where its letters stand.</summary>
    public const double Baseline = 4;

    private const int MaxTitleLength = 100;
    private const int MinUsefulLetters = 6;
    private const int MaxTicks = 11;
    private const string FaintColour = "#5b6673";
    private const string RuleColour = "#d9dee5";

    public double Left => left;

    /// <summary>The time that one pixel stands for.</summary>
    public double Pixel => (to - from) / (Right - left);

    public static double MarginFor(IEnumerable<string> labels)
    {
        int widest = labels.Max(label => Printable.Width(label));
        return 32 + (LetterWidth * Math.Max(widest, 4));
    }

    public static Element Ink(string text, double x, double y, string? anchor = null) =>
        Placed(new Element("text", text) { ["class"] = "ink" }, x, y, anchor, InkColour);

    public static Element Faint(string text, double x, double y, string? anchor = null) =>
        Placed(new Element("text", text) { ["class"] = "faint" }, x, y, anchor, FaintColour);

    public static Element Rule(FormattableString path) =>
        new("path")
        {
            ["class"] = "rule",
            ["d"] = Element.Coordinates(path),
            ["stroke"] = RuleColour,
        };

    public static Element Bar(string tip, double x, double y, double width, double height, bool rounded, string fill) =>
        new("rect", new Element("title", tip))
        {
            ["class"] = "bar",
            ["x"] = x,
            ["y"] = y,
            ["width"] = width,
            ["height"] = height,
            ["rx"] = rounded ? 2 : 0,
            ["fill"] = fill,
        };

    /// <summary>A wide bar leaves a gap before the next, and a thin one is widened until it shows.</summary>
    public static double WithGap(double width) => width > 3 ? width - 1 : Math.Max(width, 1);

    /// <summary>The columns of text that fit inside a bar.</summary>
    public static int RoomIn(double width) => (int)((width - 8) / LetterWidth);

    /// <summary>A name for inside a bar; null if too little of it fits to be of use.</summary>
    public static string? NameIn(double width, ShortNames names, int index)
    {
        int room = RoomIn(width);
        if (room < 1 || names.Label(index, room, Ellipsis) is not { } label)
        {
            return null;
        }

        return room < MinUsefulLetters && label.Contains(Ellipsis) ? null : label;
    }

    /// <summary>Text inside a bar, in the ink that reads on it, or in that of the paper if the bar is hollow.</summary>
    public static Element BarLabel(string text, double x, double middle, Palette? palette)
    {
        var label = new Element("text", text) { ["class"] = palette is null ? "label ink" : "label" };
        return Placed(label, x + 5, middle + Baseline, anchor: null, palette?.Ink ?? InkColour);
    }

    /// <summary>A picture with only its heading. A page has its own, so there the top is cut off.</summary>
    public static Element Picture(string title, string subtitle, double height, bool inPage)
    {
        double top = inPage ? Top - 26 : 0;
        var svg = new Element("svg")
        {
            ["xmlns"] = "http://www.w3.org/2000/svg",
            ["class"] = "chart",
            ["width"] = Width,
            ["height"] = height - top,
            ["viewBox"] = Element.Coordinates($"0 {top} {Width} {height - top}"),
            ["font-family"] = "Segoe UI, Helvetica, Arial, sans-serif",
            ["font-size"] = 12,
            ["role"] = "group",
            ["aria-label"] = title,
        };
        svg.Add(new Element("style", Resource.Join("chart.css")));
        if (!inPage)
        {
            svg.Add(Heading(title, subtitle, height));
        }

        return svg;
    }

    public double X(double time) => left + ((time - from) / Pixel);

    public Element RowLabel(string text, string name, double middle)
    {
        var label = new Element("text", new Element("title", name), text) { ["class"] = "ink" };
        return Placed(label, left - 10, middle + Baseline, "end", InkColour);
    }

    /// <summary>The line under the axis that explains merged bars. A page's script finds it by its id.</summary>
    public Element Note(string text, double y) =>
        Placed(new Element("text", text) { ["id"] = "note", ["class"] = "faint" }, left, y, anchor: null, FaintColour);

    public IEnumerable<Element> TimeAxis(double bottom, Clock? clock, int? unitSeconds)
    {
        foreach (var tick in Ticks.Between(from, to, MaxTicks, clock, unitSeconds))
        {
            double x = X(tick.At);
            yield return Rule($"M{x} {Top}V{bottom + 5}");
            yield return Faint(tick.Label, x, bottom + 19, "middle");
            if (tick.Date is not null)
            {
                yield return Ink(tick.Date, x, bottom + 34, "middle");
            }
        }
    }

    private static Element Placed(Element text, double x, double y, string? anchor, string colour)
    {
        text["x"] = x;
        text["y"] = y;
        if (anchor is not null)
        {
            text["text-anchor"] = anchor;
        }

        text["fill"] = colour;
        return text;
    }

    private static IEnumerable<Element> Heading(string title, string subtitle, double height)
    {
        yield return new Element("title", title);
        yield return new Element("rect")
        {
            ["class"] = "paper",
            ["width"] = Width,
            ["height"] = height,
            ["fill"] = "#ffffff",
        };
        yield return new Element("text", Printable.Fit(title, MaxTitleLength, Ellipsis))
        {
            ["class"] = "ink",
            ["x"] = 20,
            ["y"] = 31,
            ["font-size"] = 18,
            ["font-weight"] = 600,
            ["fill"] = InkColour,
        };
        yield return new Element("text", subtitle)
        {
            ["class"] = "faint",
            ["x"] = 20,
            ["y"] = 51,
            ["font-size"] = 13,
            ["fill"] = FaintColour,
        };
    }
}
