using System.Collections;
using System.ComponentModel;
using System.Globalization;
using Qpmtn.Formats.Messages;

namespace Qpmtn;

/// <summary>Cell text for the views in Qpmtn.Format.ps1xml, which can call only public members.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Display
{
    private const int LongestNumber = 20;
    private const int MostNamesInList = 8;

    /// <summary>A table's cell: a property of one of our objects in its units, or several as one text.</summary>
    public static string Cell(object row, string column) =>
        column switch
        {
            "Figures" => SegmentCells.Figures(row),
            "ClockFigures" => SegmentCells.ClockFigures(row),
            "Names" => SegmentCells.Names(row),
            "Amount" when Wrapping.Unwrap(row) is Violation violation => violation.AmountText,
            _ => Cells.Of(row).Text(column),
        };

    /// <summary>A list's line: a property in its units, or else as it is.</summary>
    public static object? Line(object row, string column) =>
        column switch
        {
            "CriticalJobs" or "CriticalMachines" => Cells.Names(Cells.Of(row).Value(column), MostNamesInList),
            _ => Cells.Of(row).Line(column),
        };

    public static string Number(object? value) =>
        Wrapping.Unwrap(value) is double number ? Figures.Short(number) : Text(value, LongestNumber);

    public static string Percent(object? value) => Wrapping.Unwrap(value) is double share ? Figures.Percent(share) : "";

    public static string Time(object? value, string format) =>
        Wrapping.Unwrap(value) switch
        {
            DateTime time => time.ToString(format, CultureInfo.InvariantCulture),
            _ => Text(value, format.Length),
        };

    public static string Text(object? value, int width) =>
        Printable.Fit(Printable.Plain(Wrapping.Unwrap(value)), width);

    /// <summary>As many names as fit, and how many more there are.</summary>
    public static string Names(object? value, int width)
    {
        if (Wrapping.Unwrap(value) is not IList { Count: > 0 } names)
        {
            return "";
        }

        string More(int shown) => shown < names.Count ? $" +{names.Count - shown}" : "";
        string text = Text(names[0], Math.Max(width - More(1).Length, 1));
        int count = 1;
        while (count < names.Count)
        {
            string longer = $"{text}, {Text(names[count], width)}";
            if (Printable.Width(longer + More(count + 1)) > width)
            {
                break;
            }

            text = longer;
            count++;
        }

        return text + More(count);
    }
}
