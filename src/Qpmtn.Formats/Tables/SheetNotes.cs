namespace Qpmtn.Formats.Tables;

/// <summary>What the workbook library does not report about a sheet. Rows count from 1 and columns from 0.</summary>
internal sealed class SheetNotes
{
    public bool CountsFrom1904 { get; set; }

    /// <summary>
    /// The cells that it reads as empty though they are not: errors as "#N/A", and formulas with no saved value as
    /// "=A1".
    /// </summary>
    public Dictionary<(int Row, int Column), string> Unread { get; } = [];

    public HashSet<int> HiddenRows { get; } = [];
}
