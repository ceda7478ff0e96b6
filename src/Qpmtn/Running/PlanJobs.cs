using Qpmtn.Core.Model;
using Qpmtn.Formats.Items;
using Qpmtn.Formats.Journals;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Plans;
using Qpmtn.Formats.Quantities;
using Qpmtn.Input;

namespace Qpmtn.Running;

/// <summary>The jobs of a fixed plan: their versions, and how far their segments have come.</summary>
internal sealed class PlanJobs
{
    private readonly Plan _plan;
    private readonly ILookup<int, int> _stepsOfJob;
    private readonly Outcome?[] _outcomes;
    private readonly string?[]? _givenVersions;

    public PlanJobs(Plan plan, IReadOnlyList<GivenSegment> segments, object? versionProperty)
    {
        _plan = plan;
        _stepsOfJob = Enumerable.Range(0, segments.Count).ToLookup(step => plan.Entries[step].Job);
        _outcomes = new Outcome?[segments.Count];
        _givenVersions = versionProperty is null ? null : ReadVersions(segments, versionProperty);
    }

    public IEnumerable<JobStatus> Statuses => _stepsOfJob.Select(StatusOf);

    public void End(int step, Outcome outcome) => _outcomes[step] = new Outcome(outcome.Status, Error: outcome.Error);

    /// <summary>The jobs that have a version. The plan's fingerprint stands for all else about them.</summary>
    public IEnumerable<JobIdentity> Versioned(History history)
    {
        foreach (var steps in _stepsOfJob)
        {
            string name = _plan.Jobs.Names[steps.Key];
            double work = steps.Sum(step => _plan.Entries[step].Work ?? 0);
            double offset = steps.Min(step => _plan.Entries[step].Offset ?? 0);
            history.Jobs.TryGetValue(name, out var recorded);
            var job = recorded?.Identity ?? new JobIdentity(name, work, offset);
            if ((_givenVersions?[steps.Key] ?? FileVersionOf(job)) is { } version)
            {
                yield return job with
                {
                    Version = version,
                };
            }
        }
    }

    /// <summary>A job stands for a file if it has the file's full path as its name, and ends at its length.</summary>
    private static string? FileVersionOf(JobIdentity job)
    {
        var file = FileVersion.Of(job.Name);
        bool isOfFile = job.Version is not null || file?.Length == Math.Round(job.Offset + job.Work);
        return isOfFile ? file?.Version : null;
    }

    private string?[] ReadVersions(IReadOnlyList<GivenSegment> segments, object versionProperty)
    {
        var jobs = new ItemList(ItemKind.Job, new Notation(null));
        var column = new PropertyColumn(
            new Selector(versionProperty, "-VersionProperty", ErrorId.InvalidVersion),
            jobs
        );
        foreach (var steps in _stepsOfJob)
        {
            jobs.NameNext(_plan.Jobs.Names[steps.Key]);
            jobs.Add(0);
            foreach (int step in steps)
            {
                column.Read(steps.Key, segments[step].Input, fields: null);
            }
        }

        string?[] versions = column.Finish();
        int blank = Array.IndexOf(versions, null);
        return blank < 0 ? versions : throw ItemErrors.NoVersion(jobs.Owner(blank));
    }

    private JobStatus StatusOf(IGrouping<int, int> steps)
    {
        int[] left = [.. steps.Where(step => _outcomes[step]?.Status != Status.Succeeded)];
        var error = left.Select(step => _outcomes[step]?.Error).FirstOrDefault(error => error is not null);
        var status = (left, error) switch
        {
            ([], _) => Completion.Completed,
            (_, null) => Completion.Incomplete,
            _ => Completion.Failed,
        };
        return new JobStatus(_plan.Jobs.Names[steps.Key], status, WorkOf(steps), WorkOf(left), error);
    }

    private double? WorkOf(IEnumerable<int> steps) =>
        steps.Aggregate((double?)0, (sum, step) => sum + _plan.Entries[step].Work);
}
