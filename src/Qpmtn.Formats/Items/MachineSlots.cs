using Qpmtn.Core.Model;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>
/// Maps hosts, which are the machines as the user gave them, to the core's machines, of which each runs one job at a
/// time. A host has one such machine for each slot, at consecutive positions.
/// </summary>
internal sealed class MachineSlots
{
    private readonly int[] _counts;
    private readonly int[] _firstMachines;
    private readonly List<int> _hosts = [];

    private MachineSlots(int[] counts, bool areGiven)
    {
        _counts = counts;
        _firstMachines = new int[counts.Length];
        for (int host = 0; host < counts.Length; host++)
        {
            _firstMachines[host] = _hosts.Count;
            _hosts.AddRange(Enumerable.Repeat(host, counts[host]));
        }

        AreGiven = areGiven;
    }

    /// <summary>Whether the user gave slot counts, even if all are 1.</summary>
    public bool AreGiven { get; }

    /// <summary>The number of the core's machines.</summary>
    public int Count => _hosts.Count;

    public static MachineSlots Read(ItemList hosts, Notation notation)
    {
        if (hosts.SlotCounts is not { } texts)
        {
            return new MachineSlots([.. Enumerable.Repeat(1, hosts.Count)], areGiven: false);
        }

        var field = new Field(
            "slot count",
            ErrorId.InvalidSlots,
            "Give a whole number from 1 up, or leave it empty for one slot.",
            host => hosts.Owner(host)
        );
        var column = new QuantityColumn(field, notation);
        Array.ForEach(texts, text => column.Add(text ?? "1"));
        var counts = column.Finish();
        int wrong = Array.FindIndex(counts, count => !IsCount(count));
        if (wrong >= 0)
        {
            throw Errors.BadValue(field, wrong, texts[wrong], "is not a number of slots");
        }

        double total = counts.Sum(count => count.Value);
        var limit = Limits.Machines with { What = "slots on all machines", Remedy = "Give the machines fewer slots." };
        limit.Check((long)Math.Min(total, WholeAmounts.Largest));
        return new MachineSlots(Array.ConvertAll(counts, count => (int)count.Value), areGiven: true);
    }

    public int CountOf(int host) => _counts[host];

    public int HostOf(int machine) => _hosts[machine];

    /// <summary>Counts from 1; null unless slot counts were given.</summary>
    public int? SlotOf(int machine) => AreGiven ? machine - _firstMachines[HostOf(machine)] + 1 : null;

    public IEnumerable<int> MachinesOf(int host) => Enumerable.Range(_firstMachines[host], _counts[host]);

    /// <summary>Repeats each host's value for each of its slots.</summary>
    public T[] Expand<T>(T[] byHost) => [.. _hosts.Select(host => byHost[host])];

    private static bool IsCount(Quantity count) =>
        count is { Dimension: Dimension.Plain, Value: >= 1 } && count.IsWhole();
}
