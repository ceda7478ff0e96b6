using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Tables;

namespace Qpmtn.Formats.Items;

/// <summary>What a workbook's mark on a cell means for a value, and for a point in time.</summary>
internal static class MarkedCells
{
    private static readonly FaultyValue Shared = new(
        "has a cell that is merged with the one above, whose value may be for each row or for all together",
        "Unmerge the cells, and give each row its own."
    );

    public static object? AsValue(object? cell, CellMark mark, ItemKind kind)
    {
        if (mark.IsMerged)
        {
            return Shared;
        }

        return mark.Fault ?? WithUnit(cell, mark, forSpeed: !kind.IsJob);
    }

    /// <summary>A time of day becomes the text that it shows, and so is read as it would be in a CSV file.</summary>
    public static object? AsMoment(object? cell, CellMark mark)
    {
        if (mark.IsClockTime && cell is TimeSpan { Days: 0, Ticks: >= 0 } time)
        {
            string text = Printable.Plain(time);
            return text.EndsWith(":00", StringComparison.Ordinal) ? text.Substring(0, "00:00".Length) : text;
        }

        return mark.Fault ?? WithUnit(cell, mark, forSpeed: false);
    }

    private static object? WithUnit(object? cell, CellMark mark, bool forSpeed)
    {
        if (cell is not double || mark.Unit is not { } name)
        {
            return cell;
        }

        if (Units.Find(name, forSpeed) is { } unit)
        {
            return new ValueWithUnit(cell, unit);
        }

        if (forSpeed && Units.IsBitsOrBytes(name))
        {
            return new ValueWithWarning(cell, ColumnWarnings.BitsOrBytes("The number format of a cell", name));
        }

        return cell;
    }
}
