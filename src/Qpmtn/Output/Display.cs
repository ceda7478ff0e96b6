using System.Collections;
using System.ComponentModel;
using System.Globalization;
using System.Management.Automation.Internal;
using Qpmtn.Formats.Messages;

namespace Qpmtn;

/// <summary>Cell text for the views in Qpmtn.Format.ps1xml, which can call only public members.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Display
{
    private const int MaxNumberWidth = 20;
    private const int MaxNamesInList = 8;

    /// <summary>A table's cell: a property of one of our objects, in its units.</summary>
    public static string Cell(object row, string column)
    {
        if (column == "Amount" && Wrapping.Unwrap(row) is Violation violation)
        {
            return violation.AmountText;
        }

        var cells = Cells.Of(row);
        return CombinedCell(cells, column) ?? cells.Text(column);
    }

    /// <summary>A line of a list or above a table: a property in its units, or else as it is.</summary>
    public static object? Line(object row, string column) =>
        column switch
        {
            // PowerShell prints a group's heading for null, but not for a statement without output.
            "JobFolder" => Notes.Of(row).JobFolder is { } folder ? Cells.Name(folder) : AutomationNull.Value,
            "CriticalJobs" or "CriticalMachines" => Cells.Names(
                Cells.Of(row).Value(column),
                MaxNamesInList,
                Cells.Name
            ),
            _ => Cells.Of(row).Line(column),
        };

    public static string Number(object? value) =>
        Wrapping.Unwrap(value) is double number ? Figures.Short(number) : Text(value, MaxNumberWidth);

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

    /// <summary>The cells of version 1.1 that held several values, for views that were copied from it.</summary>
    private static string? CombinedCell(Cells cells, string column) =>
        column switch
        {
            "Figures" => Padded(cells, "{0} {1,11} {2,11} {3,11} {4,5}", "Start", "End", "Work", "Offset", "Part"),
            "ClockFigures" => Padded(cells, "{0} {1,15} {2,11} {3,5}", "StartTime", "EndTime", "Work", "Part"),
            "Names" => Padded(cells, "{0,-8}  {1}\n{2}", "Machine", "Job", "Error").TrimEnd('\n'),
            "JobsOnMachines" => Padded(cells, "{0} on {1}", "Jobs", "Machines"),
            _ => null,
        };

    private static string Padded(Cells cells, string format, params string[] columns) =>
        string.Format(CultureInfo.InvariantCulture, format, [.. columns.Select(cells.Text)]);
}
