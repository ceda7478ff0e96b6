using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Running;

/// <summary>The warnings and notes that both kinds of run give.</summary>
internal static class RunMessages
{
    public const string NothingToResume = "No work was completed, so the same command starts it again.";

    public static string HowToResume(string? journal) =>
        journal is null
            ? "No journal could be written to resume from."
            : $"To resume, run the same command with -Journal {Literal(journal)}.";

    public static string Resuming(string journal, List<JobStatus> jobs, Scale scale)
    {
        int completed = jobs.Count(job => job.Status == Completion.Completed);
        string done = $"{Figures.Count(completed)} of {Figures.Count(jobs.Count, "job")}";
        if (jobs.TrueForAll(job => job.Work is not null))
        {
            double total = jobs.Sum(job => job.Work!.Value);
            double left = jobs.Sum(job => job.RemainingWork!.Value);
            done += $" and {scale.Work(total - left)} of {scale.Work(total)}";
        }

        return $"Resuming: earlier runs completed {done}. {WhereResultsAre(journal)}";
    }

    public static string NothingLeft(string journal) =>
        $"Nothing is left to do: earlier runs completed every job. {WhereResultsAre(journal)} "
        + "To do the work again, give -Journal a new path.";

    public static string Unverified(string journal, List<string> jobs) =>
        $"The journal {Quote(journal)} has no version or -Property values for {Some(jobs)}, so a change since the "
        + "last run cannot be detected. The run resumes, and records them from now on. If a job has changed, or "
        + "jobs without names are in another order, stop and use a new journal.";

    public static string StoppedByUntil(string until, List<JobStatus> left, Scale scale)
    {
        string jobs = $"{Figures.Count(left.Count, "job")} incomplete";
        if (left.TrueForAll(job => job.RemainingWork is not null))
        {
            jobs += $" and {scale.Work(left.Sum(job => job.RemainingWork!.Value))} of work left";
        }

        return $"The run has stopped for -Until ({until}) with {jobs}: {Some(left.Select(job => job.Job))}.";
    }

    public static string LateStart(string planned, double late) =>
        $"The run was to start at {planned}, and begins {Figures.Duration(late)} late. "
        + "Its deadlines may be missed. If the date is wrong, give -StartTime with its date.";

    public static string StaleDowntime(string window, string start) =>
        $"{window} has no date, so it counts from the journal's first run, and began at {start}. "
        + "To stop every run at a certain time, use -Until. For a window that recurs, add Days = 'Daily'.";

    public static string ChangedWhileRunning(List<string> files) =>
        $"These files changed while their jobs ran, so a copy may mix two versions: {Some(files)}. Run them again. "
        + "If the script block itself changes them, give -VersionProperty.";

    private static string WhereResultsAre(string journal) =>
        $"For their results, run Import-QpmtnSchedule -LiteralPath {Literal(journal)}.";

    /// <summary>Not shortened, since it is there to be typed.</summary>
    private static string Literal(string path) => $"'{Clean(path).Replace("'", "''")}'";
}
