using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Adapting;

/// <summary>The jobs of a run, kept in the orders in which they are wanted. Each step costs O(log n).</summary>
internal sealed class Backlog
{
    private static readonly Comparer<JobState> LargestFirst = Comparer<JobState>.Create(
        (one, other) => Then(other.Left.CompareTo(one.Left), one.Index - other.Index)
    );

    private static readonly Comparer<JobState> EarliestDeadlineFirst = Comparer<JobState>.Create(
        (one, other) =>
            Then(one.Deadline.CompareTo(other.Deadline), Then(other.Work.CompareTo(one.Work), one.Index - other.Index))
    );

    private static readonly Comparer<JobState> EarliestRetryFirst = Comparer<JobState>.Create(
        (one, other) => Then(one.Trouble!.NotBefore.CompareTo(other.Trouble!.NotBefore), one.Index - other.Index)
    );

    private readonly Queue<JobState> _unreleased;
    private Sum<Real> _waitingWork;
    private Sum<Real> _workDone;

    public Backlog(Workload workload)
    {
        All = [.. workload.Jobs.Select((load, index) => new JobState(index, load, workload.WholeJobs))];
        foreach (var job in All)
        {
            job.Stage = workload.Jobs[job.Index].IsFinished ? Stage.Over : Stage.Unreleased;
            _workDone.Add(new Real(job.Done));
        }

        _unreleased = new Queue<JobState>(Open.OrderBy(job => job.Release));
        Due = new SortedSet<JobState>(Open.Where(job => job.HasDeadline), EarliestDeadlineFirst);
        OpenCount = _unreleased.Count;
        TotalWork = Sum<Real>.Of(Array.ConvertAll(All, job => new Real(job.Work))).ToDouble();
    }

    public JobState[] All { get; }

    public IEnumerable<JobState> Open => All.Where(job => job.Stage != Stage.Over);

    public int OpenCount { get; private set; }

    public int HeldCount { get; private set; }

    /// <summary>By release time.</summary>
    public IReadOnlyCollection<JobState> Unreleased => _unreleased;

    /// <summary>The jobs that any machine may start, with most work left first.</summary>
    public SortedSet<JobState> Waiting { get; } = new(LargestFirst);

    public SortedSet<JobState> Troubled { get; } = new(EarliestRetryFirst);

    /// <summary>The open jobs that have deadlines, with the earliest first.</summary>
    public SortedSet<JobState> Due { get; }

    public SortedSet<JobState> DueAndWaiting { get; } = new(EarliestDeadlineFirst);

    public double TotalWork { get; }

    public double WorkDone => Math.Min(_workDone.Value.ToDouble(), TotalWork);

    /// <summary>The work left of the jobs that are waiting or troubled.</summary>
    public double WaitingWork => Math.Max(_waitingWork.Value.ToDouble(), 0);

    public double NextRelease => _unreleased.Count == 0 ? double.PositiveInfinity : _unreleased.Peek().Release;

    /// <summary>The largest waiting job that has at most some work left.</summary>
    public JobState? LargestWithin(double work)
    {
        if (Waiting.Max is not { } smallest || smallest.Left > work)
        {
            return null;
        }

        var bound = new JobState(-1, new JobLoad(work), isWhole: true);
        return Waiting.GetViewBetween(bound, smallest).Min;
    }

    /// <summary>Lets in the jobs whose time has come, and gives their work.</summary>
    public double ReleaseUntil(double now)
    {
        double work = 0;
        while (NextRelease <= now)
        {
            var job = _unreleased.Dequeue();
            work += job.Left;
            Move(job, Stage.Waiting);
        }

        return work;
    }

    public void Advance(JobState job, Slice slice)
    {
        job.Advance(slice);
        _workDone.Add(new Real(slice.Work));
        Move(job, slice.Remaining == 0 ? Stage.Over : Stage.Waiting);
    }

    /// <summary>A job's work left and its time of retry may change only while it is running or held.</summary>
    public void Move(JobState job, Stage stage)
    {
        Leave(job);
        job.Stage = stage;
        Enter(job);
    }

    private static int Then(int order, int tieBreak) => order != 0 ? order : tieBreak;

    private void Leave(JobState job)
    {
        switch (job.Stage)
        {
            case Stage.Waiting:
                Waiting.Remove(job);
                DueAndWaiting.Remove(job);
                _waitingWork.Add(new Real(-job.Left));
                break;
            case Stage.Troubled:
                Troubled.Remove(job);
                _waitingWork.Add(new Real(-job.Left));
                break;
            case Stage.Held:
                HeldCount--;
                break;
        }
    }

    private void Enter(JobState job)
    {
        switch (job.Stage)
        {
            case Stage.Waiting:
                Waiting.Add(job);
                if (job.HasDeadline)
                {
                    DueAndWaiting.Add(job);
                }

                _waitingWork.Add(new Real(job.Left));
                break;
            case Stage.Troubled:
                Troubled.Add(job);
                _waitingWork.Add(new Real(job.Left));
                break;
            case Stage.Held:
                HeldCount++;
                break;
            case Stage.Over:
                Due.Remove(job);
                OpenCount--;
                break;
        }
    }
}
