using Qpmtn.Core.Checking;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Plans;

/// <summary>
/// The Slot column of a plan. A plan made without -SlotsProperty may have a column of that name from -Property,
/// which must not make one machine run several segments at once.
/// </summary>
internal sealed class SlotColumn
{
    public const string Name = "Slot";

    private readonly Dictionary<int, int> _slotByEntry = [];
    private bool _followsMachine;
    private bool _hasOtherValues;

    /// <summary>We write Slot right after Machine, and the columns of -Property last.</summary>
    public static bool FollowsMachine(IEnumerable<string> columns)
    {
        var fromMachine = columns.SkipWhile(column => !column.Equals("Machine", StringComparison.OrdinalIgnoreCase));
        return Name.Equals(fromMachine.ElementAtOrDefault(1), StringComparison.OrdinalIgnoreCase);
    }

    public void Add(int entry, object? cell, bool followsMachine)
    {
        if (SegmentFields.CountIn(cell) is { } slot)
        {
            _slotByEntry.Add(entry, slot);
            _followsMachine |= followsMachine;
        }
        else
        {
            _hasOtherValues |= !QuantityColumn.IsBlank(cell);
        }
    }

    public int? SlotOf(int entry) => _slotByEntry.TryGetValue(entry, out int slot) ? slot : null;

    /// <summary>
    /// The slot of each entry. Those that name none take, in order of start, their host's slot that is free first, so
    /// they overlap only where more run at once than the host has slots.
    /// </summary>
    public int[] Assign(List<Entry> entries, Func<Entry, int> slotCountOf)
    {
        int[] slots = [.. entries.Select((_, index) => SlotOf(index) ?? 0)];
        var unassigned = Enumerable.Range(0, entries.Count).Where(index => slots[index] == 0);
        foreach (var onHost in unassigned.GroupBy(index => entries[index].Machine))
        {
            int count = slotCountOf(entries[onHost.First()]);
            SortedSet<(double From, int Slot)> free = [.. Enumerable.Range(1, count).Select(slot => (0.0, slot))];
            foreach (int index in onHost.OrderBy(index => (entries[index].Start, entries[index].End)))
            {
                var first = free.Min;
                free.Remove(first);
                free.Add((Math.Max(first.From, entries[index].End), first.Slot));
                slots[index] = first.Slot;
            }
        }

        return slots;
    }

    /// <summary>
    /// Whether the column holds slots: it has only slot numbers, and either stands where we write it or tells apart
    /// segments that share a machine at the same time.
    /// </summary>
    public bool HoldsSlots(List<Entry> entries) =>
        _slotByEntry.Count > 0 && !_hasOtherValues && (_followsMachine || SeparatesOverlaps(entries));

    private bool SeparatesOverlaps(List<Entry> entries)
    {
        double tolerance = Tolerance.Promised * Tally.Makespan(entries);
        bool AreSeparated(int first, int second)
        {
            var (earlier, later) = (entries[first], entries[second]);
            double overlap = Math.Min(earlier.End, later.End) - later.Start;
            return earlier.Machine == later.Machine && overlap > tolerance && SlotOf(first) != SlotOf(second);
        }

        int[] inOrder = [.. _slotByEntry.Keys.OrderBy(entry => (entries[entry].Machine, entries[entry].Start))];
        return inOrder.Zip(inOrder.Skip(1), AreSeparated).Contains(true);
    }
}
