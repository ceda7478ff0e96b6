namespace Qpmtn.Core.Checking;

/// <summary>
/// A segment of any schedule, ours or not. Positions past the problem's lists stand for unknown names.
/// </summary>
internal readonly record struct Entry(
    int Job,
    int Machine,
    double Start,
    double End,
    double? Work = null,
    double? Offset = null
)
{
    public static IReadOnlyList<Entry> ByStart(IReadOnlyList<Entry> entries)
    {
        for (int index = 1; index < entries.Count; index++)
        {
            if (entries[index].Start < entries[index - 1].Start)
            {
                return [.. entries.OrderBy(entry => entry.Start)];
            }
        }

        return entries;
    }
}
