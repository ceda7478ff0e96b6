using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Plans;

/// <summary>The machines of a plan in order of appearance. Each slot of a host has a position of its own.</summary>
internal sealed class MachineIndex
{
    private readonly Dictionary<(string Name, int? Slot), int> _positions = [];
    private readonly List<int?> _slots = [];
    private readonly HashSet<string> _hosts = new(StringComparer.Ordinal);

    /// <summary>The host's name at each position.</summary>
    public List<string> Names { get; } = [];

    public int Count => Names.Count;

    public int HostCount => _hosts.Count;

    public bool HasSlots { get; private set; }

    public bool Contains(string host) => _hosts.Contains(host);

    /// <summary>Counts from 1; null in a plan without slots.</summary>
    public int? SlotOf(int machine) => _slots[machine];

    /// <summary>A machine as a message names it.</summary>
    public string Describe(int machine)
    {
        string host = Printable.Quote(Names[machine]);
        return SlotOf(machine) is { } slot ? $"slot {Printable.Plain(slot)} of {host}" : host;
    }

    public int Add(string name, int? slot = null)
    {
        if (!_positions.TryGetValue((name, slot), out int position))
        {
            position = Names.Count;
            _positions.Add((name, slot), position);
            Names.Add(name);
            _slots.Add(slot);
            _hosts.Add(name);
            HasSlots |= slot is not null;
        }

        return position;
    }
}
