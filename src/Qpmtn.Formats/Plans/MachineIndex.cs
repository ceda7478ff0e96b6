using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Plans;

/// <summary>The machines of a plan in order of appearance. Each slot of a host has a position of its own.</summary>
internal sealed class MachineIndex
{
    private readonly Dictionary<(string Name, int? Slot), int> _positions = [];
    private readonly List<int?> _slots = [];
    private readonly Dictionary<string, int> _slotCounts = new(StringComparer.Ordinal);

    /// <summary>The host's name at each position.</summary>
    public List<string> Names { get; } = [];

    public int Count => Names.Count;

    public int HostCount => _slotCounts.Count;

    public bool HasSlots { get; private set; }

    public bool Contains(string host) => _slotCounts.ContainsKey(host);

    /// <summary>The highest slot of a host that is in use; at least 1.</summary>
    public int SlotCountOf(string host) => _slotCounts.TryGetValue(host, out int count) ? count : 1;

    /// <summary>Counts from 1; null in a plan without slots.</summary>
    public int? SlotOf(int machine) => _slots[machine];

    /// <summary>A machine as a message names it.</summary>
    public string Describe(int machine)
    {
        string host = Printable.Quote(Names[machine]);
        return SlotOf(machine) is { } slot ? $"slot {Printable.Plain(slot)} of {host}" : host;
    }

    /// <summary>A machine as a row of a chart: web/2 for a slot, unless it is its host's only one.</summary>
    public string Label(int machine)
    {
        string host = Names[machine];
        return SlotOf(machine) is { } slot && SlotCountOf(host) > 1 ? $"{host}/{Printable.Plain(slot)}" : host;
    }

    public int Add(string name, int? slot = null)
    {
        if (!_positions.TryGetValue((name, slot), out int position))
        {
            position = Names.Count;
            _positions.Add((name, slot), position);
            Names.Add(name);
            _slots.Add(slot);
            _slotCounts[name] = Math.Max(SlotCountOf(name), slot ?? 1);
            HasSlots |= slot is not null;
        }

        return position;
    }
}
