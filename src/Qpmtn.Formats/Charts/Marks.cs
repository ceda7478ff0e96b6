namespace Qpmtn.Formats.Charts;

/// <summary>The shapes that an SVG chart lays over its rows. Page/gantt.js draws the same ones.</summary>
internal static class Marks
{
    public const string FailureColour = "#d1242f";

    private const double HatchSpacing = 7;

    public static Element Hatching(string id)
    {
        static Element Stripe(double width, double opacity) =>
            new("rect")
            {
                ["width"] = width,
                ["height"] = HatchSpacing,
                ["fill"] = "#8892a0",
                ["opacity"] = opacity,
            };

        return new Element("pattern", Stripe(HatchSpacing, 0.16), Stripe(1.5, 0.5))
        {
            ["id"] = id,
            ["width"] = HatchSpacing,
            ["height"] = HatchSpacing,
            ["patternUnits"] = "userSpaceOnUse",
            ["patternTransform"] = "rotate(45)",
        };
    }

    /// <summary>Leaves of a bar only a dashed outline and a trace of its colour.</summary>
    public static void Hollow(Element bar)
    {
        bar["fill-opacity"] = 0.25;
        bar["stroke"] = FailureColour;
        bar["stroke-dasharray"] = "4 2";
    }

    /// <summary>A cross at the end of a call that failed, which shows however thin its bar is.</summary>
    public static Element Failure(double x, double y) =>
        new("path")
        {
            ["class"] = "failed",
            ["d"] = Element.Coordinates($"M{x - 5} {y - 5}l10 10m0 -10l-10 10"),
            ["stroke"] = FailureColour,
            ["stroke-width"] = 3,
            ["stroke-linecap"] = "round",
        };

    /// <summary>A flag on a pole across a row, which points back at the time that the job has.</summary>
    public static Element Deadline(string tip, double x, double top, double height, string fill, bool isMissed) =>
        new("path", new Element("title", tip))
        {
            ["class"] = isMissed ? "deadline missed" : "deadline",
            ["d"] = Element.Coordinates($"M{x} {top + height}V{top}l-9 5l9 5"),
            ["fill"] = fill,
            ["stroke"] = isMissed ? FailureColour : Svg.InkColour,
            ["stroke-width"] = 1.5,
        };
}
