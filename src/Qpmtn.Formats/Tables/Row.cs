using System.Text.RegularExpressions;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Tables;

/// <summary>What a workbook knows of a cell beyond its value.</summary>
internal sealed record CellMark
{
    /// <summary>The text that its number format writes after the number.</summary>
    public string? Unit { get; init; }

    /// <summary>Whether it is shown as a time of day.</summary>
    public bool IsClockTime { get; init; }

    /// <summary>Whether its value is that of a cell above, with which it is merged.</summary>
    public bool IsMerged { get; init; }

    /// <summary>Why it has no value that can be used.</summary>
    public FaultyValue? Fault { get; init; }
}

/// <summary>The cells of a row, and the line of the file on which it begins.</summary>
internal readonly record struct Row(object?[] Cells, int Line)
{
    private static readonly Regex ErrorValue = new(@"^#(N/A|[A-Z/0]+[!?])(\W|$)");

    /// <summary>For each cell, a mark or null. Null itself where no cell has one.</summary>
    public CellMark?[]? Marks { get; init; }

    public bool IsEmpty => Width == 0;

    public string[] Texts => Array.ConvertAll(Cells, Printable.Plain);

    /// <summary>A spreadsheet's error value, such as #N/A, begins as a comment does.</summary>
    public bool IsComment => Cells is [string text and ['#', ..], ..] && !ErrorValue.IsMatch(text);

    public bool HasNumber => Cells.Any(QuantityText.Fits);

    /// <summary>The number of cells without the empty ones at the end.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => !QuantityColumn.IsBlank(cell)) + 1;

    public int FilledCount => Cells.Count(cell => !QuantityColumn.IsBlank(cell));

    public CellMark? MarkAt(int column) => column < Marks?.Length ? Marks[column] : null;

    public Row Padded(int width)
    {
        var cells = Cells;
        Array.Resize(ref cells, width);
        return this with { Cells = cells };
    }

    public Row Slice(int start, int count) =>
        new([.. Cells.Skip(start).Take(count)], Line) { Marks = Marks?.Skip(start).Take(count).ToArray() };
}
