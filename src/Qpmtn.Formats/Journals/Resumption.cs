namespace Qpmtn.Formats.Journals;

/// <summary>Sets the jobs of a run against those of a journal: each is new, resumes, or has changed.</summary>
internal sealed class Resumption
{
    private readonly List<(JobIdentity Job, bool Restarts)> _toRecord = [];

    public Resumption(History history, IEnumerable<JobIdentity> jobs) =>
        Jobs = [.. jobs.Select(job => ProgressOf(job, history))];

    /// <summary>Where each job stands, in the order given. One that has changed stands at its start.</summary>
    public JobProgress[] Jobs { get; }

    public List<(string Job, JobChange Change)> Changed { get; } = [];

    /// <summary>The jobs that resume although the journal lacks their versions or -Property values.</summary>
    public List<string> Unverified { get; } = [];

    /// <summary>The lines that bring the journal up to date with these jobs.</summary>
    public IEnumerable<string> Lines => _toRecord.Select(entry => JournalLine.Job(entry.Job, entry.Restarts));

    private JobProgress ProgressOf(JobIdentity job, History history)
    {
        if (!history.Jobs.TryGetValue(job.Name, out var progress))
        {
            // A fixed plan records its progress by step, and may have begun a job that it has no line for.
            if (history.Succeeded.Count > 0)
            {
                Unverified.Add(job.Name);
            }

            _toRecord.Add((job, Restarts: false));
            return new JobProgress(job);
        }

        var recorded = progress.Identity;
        if (job.ChangeSince(recorded) is { } change)
        {
            Changed.Add((job.Name, change));
            _toRecord.Add((job, Restarts: true));
            return new JobProgress(job);
        }

        bool isVerified = job.Version == recorded.Version && job.Properties == recorded.Properties;
        if (!isVerified && progress.Completed.Count > 0)
        {
            Unverified.Add(job.Name);
        }

        progress.Identity = job with { Kind = job.Kind ?? recorded.Kind };
        if (progress.Identity != recorded)
        {
            _toRecord.Add((progress.Identity, Restarts: false));
        }

        return progress;
    }
}
