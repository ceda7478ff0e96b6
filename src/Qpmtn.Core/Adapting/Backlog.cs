using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Adapting;

/// <summary>The jobs of a run, grouped by the hosts that may run them now. Each change costs O(log n).</summary>
internal sealed class Backlog
{
    private readonly Fleet _fleet;
    private readonly SortedSet<JobState> _timers = new(JobGroup.By(job => job.WakeAt));
    private readonly Dictionary<int[], Host[]> _hostsOfSet = [];
    private readonly Dictionary<string, JobGroup> _groupByKey = [];
    private readonly Dictionary<Host[], JobGroup> _groupOfSet = [];
    private readonly Host[] _allHosts;
    private Sum<Real> _workDone;

    public Backlog(Workload workload, Fleet fleet)
    {
        _fleet = fleet;
        _allHosts = [.. fleet.Hosts];
        Jobs = [.. workload.Jobs.Select((load, index) => new JobState(index, load, workload))];
        TotalWork = Sum<Real>.Of(Array.ConvertAll(Jobs, job => new Real(job.Work))).ToDouble();
        Due = new(Open.Where(job => !double.IsInfinity(job.Deadline)), JobGroup.EarliestDeadlineFirst);
        Array.ForEach(Jobs, job => AddDone(job.Work - job.Left));
        foreach (var job in Open)
        {
            OpenCount++;
            Insert(job, 0);
        }
    }

    public JobState[] Jobs { get; }

    public IEnumerable<JobState> Open => Jobs.Where(job => !job.IsOver);

    public int OpenCount { get; private set; }

    /// <summary>The open jobs that have deadlines, with the earliest first.</summary>
    public SortedSet<JobState> Due { get; }

    /// <summary>By release time.</summary>
    public IEnumerable<JobState> Unreleased => _timers.Where(job => job.Group is null);

    /// <summary>Empty ones stay until <see cref="Prune"/>.</summary>
    public List<JobGroup> Groups { get; } = [];

    public double TotalWork { get; }

    public double WorkDone => Math.Min(_workDone.Value.ToDouble(), TotalWork);

    /// <summary>The next release, or end of a backoff.</summary>
    public double NextWake => _timers.Min?.WakeAt ?? double.PositiveInfinity;

    public void AddDone(double work) => _workDone.Add(new Real(work));

    public Host[] AllowedHosts(JobState job)
    {
        if (job.Allowed is not { } allowed)
        {
            return _allHosts;
        }

        if (!_hostsOfSet.TryGetValue(allowed, out var hosts))
        {
            hosts = [.. allowed.Select(machine => _fleet[machine]?.Host).OfType<Host>().Distinct()];
            _hostsOfSet.Add(allowed, hosts);
        }

        return hosts;
    }

    /// <summary>Lets in what the time has made ready, and says whether there was any.</summary>
    public bool Wake(double now)
    {
        bool any = NextWake <= now;
        while (NextWake <= now)
        {
            Update(_timers.Min!, now, () => { });
        }

        return any;
    }

    public void Update(JobState job, double now, Action change)
    {
        bool wasOpen = !job.IsOver;
        _timers.Remove(job);
        job.Group?.Remove(job);
        job.Group = null;
        change();
        if (!job.IsOver)
        {
            Insert(job, now);
        }
        else if (wasOpen)
        {
            OpenCount--;
            Due.Remove(job);
        }
    }

    /// <summary>Drops the empty groups, and sorts each host's list of the others.</summary>
    public void Prune()
    {
        if (Groups.RemoveAll(group => group.Count == 0) > 0)
        {
            _groupOfSet.Clear();
            _groupByKey.Clear();
            Groups.ForEach(group => _groupByKey.Add(KeyOf(group.Hosts), group));
        }

        _fleet.Hosts.ForEach(host => host.Groups.Clear());
        foreach (var group in Groups.OrderByDescending(group => group.Weight))
        {
            Array.ForEach(group.Hosts, host => host.Groups.Add(group));
        }
    }

    private static string KeyOf(Host[] hosts) => new(Array.ConvertAll(hosts, host => (char)host.Index));

    private void Insert(JobState job, double now)
    {
        job.Refresh(now);
        if (!double.IsInfinity(job.WakeAt))
        {
            _timers.Add(job);
        }

        if (job.Release <= now)
        {
            job.Group = GroupOf(job, now);
            job.Group.Add(job);
        }
    }

    private JobGroup GroupOf(JobState job, double now)
    {
        var allowed = AllowedHosts(job);
        if (job.Exclusions is { } excluded)
        {
            return GroupOf(Array.FindAll(allowed, host => !excluded.TryGetValue(host, out var on) || on.Until <= now));
        }

        return _groupOfSet.TryGetValue(allowed, out var group) ? group : _groupOfSet[allowed] = GroupOf(allowed);
    }

    private JobGroup GroupOf(Host[] hosts)
    {
        if (!_groupByKey.TryGetValue(KeyOf(hosts), out var group))
        {
            group = new JobGroup(hosts, _allHosts.Length);
            _groupByKey.Add(KeyOf(hosts), group);
            Groups.Add(group);
            Array.ForEach(hosts, host => host.Groups.Add(group));
        }

        return group;
    }
}
