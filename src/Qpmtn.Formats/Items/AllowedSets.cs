using Qpmtn.Core.Model;

namespace Qpmtn.Formats.Items;

/// <summary>
/// Resolves the names of allowed machines to sets of positions. Each distinct value and each distinct pattern is
/// resolved once, so a job costs one lookup.
/// </summary>
internal sealed class AllowedSets
{
    private static readonly char[] Separators = [',', ';'];

    private readonly ItemList _jobs;
    private readonly ItemList _hosts;
    private readonly WildcardFilter _filter;
    private readonly string[] _hostNames;
    private readonly Dictionary<string, int[]> _hostsByPattern = new(StringComparer.Ordinal);

    private AllowedSets(ItemList jobs, ItemList hosts, WildcardFilter filter)
    {
        _jobs = jobs;
        _hosts = hosts;
        _filter = filter;
        _hostNames = hosts.Names();

        // A machine's exact name means that machine alone, even if it holds a separator or a wildcard.
        for (int host = 0; host < _hostNames.Length; host++)
        {
            _hostsByPattern.Add(_hostNames[host], [host]);
        }
    }

    /// <summary>The sets in the core's positions; null if every job may run on every machine.</summary>
    public static AllowedMachines? Resolve(ItemList jobs, ItemList hosts, MachineSlots slots, CancellationToken stop)
    {
        if (jobs.AllowedNames is not { } names)
        {
            return null;
        }

        var byHost = new AllowedSets(jobs, hosts, names.Filter).Group(names.ByJob, slots, stop);
        if (Array.TrueForAll(byHost.Sets, set => set.Length == hosts.Count))
        {
            return null;
        }

        return byHost with
        {
            Sets = Array.ConvertAll(byHost.Sets, set => set.SelectMany(slots.MachinesOf).ToArray()),
        };
    }

    private AllowedMachines Group(string?[] values, MachineSlots slots, CancellationToken stop)
    {
        List<int[]> sets = [];
        Dictionary<string, int> setByValue = new(StringComparer.Ordinal);
        Dictionary<string, int> setByMembers = new(StringComparer.Ordinal);
        int SetOf(int[] hosts)
        {
            string members = string.Join(",", hosts);
            if (!setByMembers.TryGetValue(members, out int set))
            {
                set = sets.Count;
                setByMembers.Add(members, set);
                sets.Add(hosts);
            }

            return set;
        }

        long entries = 0;
        int[] setOfJob = new int[values.Length];
        for (int job = 0; job < values.Length; job++)
        {
            string value = values[job] ?? "";
            if (!setByValue.TryGetValue(value, out setOfJob[job]))
            {
                stop.ThrowIfCancellationRequested();
                int[] hosts = HostsOf(job, value);
                entries += hosts.Sum(slots.CountOf);
                Limits.AllowedEntries.Check(entries);
                setOfJob[job] = SetOf(hosts);
                setByValue.Add(value, setOfJob[job]);
            }
        }

        return new AllowedMachines([.. sets], setOfJob);
    }

    private int[] HostsOf(int job, string value)
    {
        string[] patterns = [.. value.Split('\n').SelectMany(PatternsIn)];
        if (patterns.Length == 0)
        {
            return [.. Enumerable.Range(0, _hosts.Count)];
        }

        int[] hosts = [.. patterns.SelectMany(pattern => HostsMatching(job, pattern)).Distinct().OrderBy(host => host)];
        if (!Array.Exists(hosts, host => _hosts.Values[host].Value > 0))
        {
            throw ItemErrors.NoAllowedSpeed(_jobs.Owner(job), hosts.Select(_hosts.NameOf));
        }

        return hosts;
    }

    private IEnumerable<string> PatternsIn(string member)
    {
        if (_hostsByPattern.ContainsKey(member))
        {
            return [member];
        }

        return member.Split(Separators).Select(pattern => pattern.Trim()).Where(pattern => pattern.Length > 0);
    }

    private int[] HostsMatching(int job, string pattern)
    {
        if (_hostsByPattern.TryGetValue(pattern, out int[]? hosts))
        {
            return hosts;
        }

        hosts = Array.ConvertAll(_filter(pattern, _hostNames), name => _hostsByPattern[name][0]);
        if (hosts.Length == 0)
        {
            throw ItemErrors.UnknownAllowedMachine(_jobs.Owner(job), pattern, _hostNames);
        }

        _hostsByPattern.Add(pattern, hosts);
        return hosts;
    }
}
