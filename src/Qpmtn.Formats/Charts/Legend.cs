using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Charts;

/// <summary>Sentences under a chart, about what its bars cannot show.</summary>
internal sealed class Legend(Gantt gantt, string ellipsis)
{
    private const int MaxNamed = 3;
    private const int MaxNameLength = 24;

    /// <summary>A sentence in lines of at most so many columns, broken at a space where there is one.</summary>
    public static IEnumerable<string> Wrap(string text, int width)
    {
        while (Printable.Width(text) > width)
        {
            int fitting = Printable.Head(text, width).Length;
            int space = text.LastIndexOf(' ', fitting);
            int end = space > 0 ? space : fitting;
            yield return text.Substring(0, end);
            text = text.Substring(end).TrimStart();
        }

        if (text.Length > 0)
        {
            yield return text;
        }
    }

    /// <summary>What a run's chart leaves out, or shows otherwise than it seems to.</summary>
    public IEnumerable<string> OfRun()
    {
        if (gantt.Outcomes is not { } outcomes)
        {
            yield break;
        }

        if (!outcomes.HaveRealTimes && gantt.Count > 0)
        {
            yield return "The results have no Started and Ended, so the times are the planned ones.";
        }

        if (outcomes.IncompleteJobs is [_, ..] incomplete)
        {
            yield return $"Not completed: {ListOf(incomplete, Name)}.";
        }

        if (outcomes.MayLackJobs)
        {
            yield return "Jobs that never started have no results, and are not counted.";
        }

        if (outcomes.LacksEarlierRuns)
        {
            yield return "This run was resumed. Import its journal to include the earlier runs.";
        }

        if (outcomes.PausedTime > 0)
        {
            yield return $"The {gantt.Scale.Time(outcomes.PausedTime)} between runs is not counted as run time.";
        }

        if (outcomes.NotDrawn.Count > 0)
        {
            string segments = Figures.Count(outcomes.NotDrawn.Count, "segment");
            string jobs = ListOf([.. outcomes.NotDrawn.Distinct().OrderBy(job => job)], Name);
            yield return $"Never run, and not drawn: {segments} of {jobs}.";
        }
    }

    /// <summary>
    /// What the mark of a deadline looks like, and the deadlines that are missed or that have no mark.
    /// </summary>
    public IEnumerable<string> OfDeadlines(string mark)
    {
        var met = gantt.Deadlines.Where(deadline => !deadline.IsMissed).ToLookup(deadline => gantt.Shows(deadline.At));
        if (gantt.Deadlines.Any(deadline => gantt.Shows(deadline.At)))
        {
            string which = met[true].Any() ? $": {ListOf([.. met[true]], Describe)}" : "";
            yield return $"{mark} marks a deadline{which}.";
        }

        if (met[false].Any())
        {
            yield return $"Deadlines off the axis: {ListOf([.. met[false]], Describe)}.";
        }

        if (gantt.Deadlines.Any(deadline => deadline.IsMissed))
        {
            string missed = ListOf([.. gantt.Deadlines.Where(deadline => deadline.IsMissed)], Describe);
            yield return $"Missed deadlines: {missed}.";
        }
    }

    private static string ListOf<TItem>(List<TItem> items, Func<TItem, string> describe)
    {
        string first = string.Join(", ", items.Take(MaxNamed).Select(describe));
        return items.Count > MaxNamed ? $"{first} and {Figures.Count(items.Count - MaxNamed)} more" : first;
    }

    private string Name(int job) => gantt.Jobs.Within(job, MaxNameLength, ellipsis);

    private string Describe(Deadline deadline)
    {
        // A deadline that stands for "never" may lie past the calendar.
        const double MaxSecondsOnClock = 1e10;
        bool hasDate = Math.Abs(deadline.At) * (gantt.Scale.UnitSeconds ?? 1) < MaxSecondsOnClock;
        return $"{Name(deadline.Job)} at {(hasDate ? gantt.When(deadline.At) : gantt.Scale.Time(deadline.At))}";
    }
}
