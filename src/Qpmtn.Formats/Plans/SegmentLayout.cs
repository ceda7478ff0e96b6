using Qpmtn.Formats.Tables;

namespace Qpmtn.Formats.Plans;

/// <summary>How a saved plan is laid out in a file.</summary>
internal sealed class SegmentLayout : ILayout
{
    /// <summary>One of our headings alone may be a word in a title.</summary>
    private const int FewestHeadings = 2;

    public string Plural => "segments";

    public string? ValueName => null;

    public int Recognized(IEnumerable<string> cells)
    {
        int count = cells.Count(cell => SegmentFields.Required.Contains(cell.Trim(), StringComparer.OrdinalIgnoreCase));
        return count >= FewestHeadings ? count : 0;
    }
}
