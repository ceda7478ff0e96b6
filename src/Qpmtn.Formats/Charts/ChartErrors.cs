using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Formats.Charts;

/// <summary>Why a chart cannot be made.</summary>
internal static class ChartErrors
{
    public static InputException FileExists(string path, string why) =>
        new(ErrorId.FileExists, $"The file {Quote(path)} already exists and {why}.", path);

    public static InputException UnknownChartFormat(string path) =>
        new(
            ErrorId.UnknownChartFormat,
            $"The path {Quote(path)} does not say what kind of chart to write. End it with .svg or .html.",
            path
        );

    public static InputException NothingToDraw() =>
        new(ErrorId.NothingToDraw, "There is nothing to draw. Pipe in segments, or the rows of Get-QpmtnLevelTrace.");
}
