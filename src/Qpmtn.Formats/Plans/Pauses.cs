namespace Qpmtn.Formats.Plans;

/// <summary>The times between the runs of one journal, in which nothing was meant to run.</summary>
internal sealed class Pauses
{
    private readonly List<(double Start, double End)> _pauses = [];

    private Pauses() { }

    /// <summary>From the end of each run to the start of the next. Absent runs count as a pause.</summary>
    public static Pauses Of(Run run)
    {
        var spans = run
            .Results.Zip(run.Positions, (result, position) => (position.RunNumber, result.Start, result.End))
            .Where(call => call is { RunNumber: not null, Start: not null, End: not null })
            .GroupBy(call => call.RunNumber)
            .Select(calls => (Start: calls.Min(call => call.Start!.Value), End: calls.Max(call => call.End!.Value)));

        var pauses = new Pauses();
        double? reached = run.LacksEarlierRuns ? 0 : null;
        foreach (var (start, end) in spans.OrderBy(span => span.Start))
        {
            if (reached < start)
            {
                pauses._pauses.Add((reached.Value, start));
            }

            reached = Math.Max(reached ?? end, end);
        }

        return pauses;
    }

    /// <summary>How much of an interval is paused.</summary>
    public double Within(double start, double end) =>
        _pauses.Sum(pause => Math.Max(Math.Min(pause.End, end) - Math.Max(pause.Start, start), 0));
}
