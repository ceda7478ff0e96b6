using Qpmtn.Formats.Tables;

namespace Qpmtn.Formats.Plans;

/// <summary>How a saved plan is laid out in a file.</summary>
internal sealed class SegmentLayout : ILayout
{
    /// <summary>One of our headings alone may be a word in a title.</summary>
    private const int MinHeadings = 2;

    /// <summary>Our names that a user's own columns are unlikely to resemble.</summary>
    private static readonly string[] DistinctiveColumns = ["PartCount", "StartTimestamp", "EndTimestamp"];

    private static readonly string[] OfTwoWords =
    [
        .. DistinctiveColumns,
        "StartTime",
        "EndTime",
        "ExactStart",
        "ExactEnd",
        "ExactWork",
    ];

    public string Plural => "segments";

    public string? ValueName => null;

    /// <summary>
    /// The headings with our names put back, if a tool has respelled them as in "Start Timestamp" or "part_count".
    /// </summary>
    public static IEnumerable<string> WithOwnSpelling(IReadOnlyList<string> headings)
    {
        string? Respelled(string heading)
        {
            string joined = string.Concat(heading.Where(letter => letter is not (' ' or '_' or '-')));
            string? own = Array.Find(OfTwoWords, name => name.Equals(joined, StringComparison.OrdinalIgnoreCase));
            return headings.Contains(own, StringComparer.OrdinalIgnoreCase) ? null : own;
        }

        if (!headings.Select(Respelled).Intersect(DistinctiveColumns).Any())
        {
            return headings;
        }

        return headings.Select(heading => Respelled(heading) ?? heading);
    }

    public int Recognized(IEnumerable<string> cells)
    {
        int count = cells.Count(cell => SegmentFields.Required.Contains(cell.Trim(), StringComparer.OrdinalIgnoreCase));
        return count >= MinHeadings ? count : 0;
    }
}
