using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Adapting;

/// <summary>The jobs of a run, grouped by the hosts that may run them now. Each change costs O(log n).</summary>
internal sealed class Backlog
{
    private readonly Fleet _fleet;
    private readonly SortedSet<JobState> _timers = new(JobGroup.By(job => job.WakeAt));
    private readonly Dictionary<int[], Host[]> _hostsOfSet = [];
    private readonly Dictionary<string, JobGroup> _groups = [];
    private readonly Host[] _allHosts;
    private Sum<Real> _workDone;
    private Sum<Real> _releasedWork;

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

    public IReadOnlyCollection<JobGroup> Groups => _groups.Values;

    public int ReleasedCount { get; private set; }

    /// <summary>The sum of the levels of the released jobs.</summary>
    public double ReleasedWork => Math.Max(_releasedWork.Value.ToDouble(), 0);

    public long Changes { get; private set; }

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
        var group = job.Group;
        Remove(job);
        change();
        Changes++;
        if (!job.IsOver)
        {
            Insert(job, now);
        }
        else if (wasOpen)
        {
            OpenCount--;
            Due.Remove(job);
        }

        if (group is { Count: 0 })
        {
            _groups.Remove(KeyOf(group.Hosts));
        }
    }

    /// <summary>Puts each host's list of groups in the order of their weights.</summary>
    public void SortGroups()
    {
        _fleet.Hosts.ForEach(host => host.Groups.Clear());
        foreach (var group in Groups.OrderBy(group => group.Weight))
        {
            Array.ForEach(group.Hosts, host => host.Groups.Add(group));
        }
    }

    private string KeyOf(Host[] hosts) =>
        hosts.Length == _allHosts.Length ? "" : new(['-', .. hosts.Select(host => (char)host.Index)]);

    private void Remove(JobState job)
    {
        _timers.Remove(job);
        if (job.Group is { } group)
        {
            group.Remove(job);
            job.Group = null;
            ReleasedCount--;
            _releasedWork.Add(new Real(-job.Level));
        }
    }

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
            ReleasedCount++;
            _releasedWork.Add(new Real(job.Level));
        }
    }

    private JobGroup GroupOf(JobState job, double now)
    {
        var hosts = AllowedHosts(job);
        if (job.Exclusions is not null)
        {
            hosts = Array.FindAll(hosts, host => job.ExclusionOf(host).Until <= now);
        }

        string key = KeyOf(hosts);
        if (!_groups.TryGetValue(key, out var group))
        {
            var added = _groups[key] = group = new JobGroup(hosts, _allHosts.Length);
            Array.ForEach(hosts, host => host.Groups.Add(added));
        }

        return group;
    }
}
