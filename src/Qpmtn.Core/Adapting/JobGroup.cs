namespace Qpmtn.Core.Adapting;

/// <summary>
/// The released jobs that may run on one set of hosts: those that they are allowed on, less those that they keep
/// failing on. Its sorted sets hold the jobs that can start now.
/// </summary>
internal sealed class JobGroup(Host[] hosts, int hostCount)
{
    public static readonly Comparer<JobState> EarliestDeadlineFirst = By(job => job.Deadline);

    private static readonly Comparer<JobState> HighestLevelFirst = By(job => -job.Level);

    private readonly bool[] _includes = Mask(hosts, hostCount);
    private double _work;

    public Host[] Hosts => hosts;

    /// <summary>Its jobs, whether they can start now or not.</summary>
    public int Count { get; private set; }

    /// <summary>The sum of their levels.</summary>
    public double Work => Count == 0 ? 0 : Math.Max(_work, 0);

    /// <summary>How scarce its hosts are. Only ratios between groups mean anything.</summary>
    public double Weight { get; set; } = 1;

    /// <summary>The speed of its fastest host at the last review.</summary>
    public double TopSpeed { get; set; }

    public SortedSet<JobState> ByLevel { get; } = new(HighestLevelFirst);

    /// <summary>Those of <see cref="ByLevel"/> that have deadlines.</summary>
    public SortedSet<JobState> ByDeadline { get; } = new(EarliestDeadlineFirst);

    /// <summary>The jobs whose next range has failed. They are in neither of the other sets.</summary>
    public SortedSet<JobState> Retries { get; } = new(By(job => job.Next!.NotBefore));

    public bool HasReadyJob => ByLevel.Count + Retries.Count > 0;

    /// <summary>An order by a key, in which no two jobs are equal.</summary>
    public static Comparer<JobState> By(Func<JobState, double> key) =>
        Comparer<JobState>.Create(
            (one, other) => key(one).CompareTo(key(other)) is not 0 and var order ? order : one.Index - other.Index
        );

    public bool Includes(Host host) => _includes[host.Index];

    public void Add(JobState job)
    {
        _work = Work + job.Level;
        Count++;
        SetOf(job)?.Add(job);
        if (SetOf(job) == ByLevel && !double.IsInfinity(job.Deadline))
        {
            ByDeadline.Add(job);
        }
    }

    public void Remove(JobState job)
    {
        _work -= job.Level;
        Count--;
        SetOf(job)?.Remove(job);
        ByDeadline.Remove(job);
    }

    /// <summary>The job of the highest level up to a limit, among those that can start.</summary>
    public JobState? LargestWithin(double level)
    {
        if (ByLevel.Max is not { } smallest || smallest.Level > level)
        {
            return null;
        }

        var bound = JobState.AtLevel(level);
        return ByLevel.GetViewBetween(bound, smallest).Min;
    }

    private static bool[] Mask(Host[] hosts, int hostCount)
    {
        bool[] mask = new bool[hostCount];
        Array.ForEach(hosts, host => mask[host.Index] = true);
        return mask;
    }

    private SortedSet<JobState>? SetOf(JobState job) =>
        job.Next switch
        {
            null => null,
            { Failures: null } => ByLevel,
            _ => Retries,
        };
}
