using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Checking;

/// <summary>
/// Checks that the Offset and Work columns of a job's parts tile it. The promised tolerance of a large job is worth
/// many bytes, and one byte corrupts a copy. So ranges must meet to within a fraction of a unit, however large the job.
/// </summary>
internal readonly struct Ranges(double first, double work, bool whole)
{
    private const double MaxSlack = 0.25;

    /// <summary>Smaller whole numbers lose nothing when they are saved with 15 digits.</summary>
    private const double FirstWithSixteenDigits = 1e15;

    /// <summary>From 2^53 on, doubles skip whole numbers.</summary>
    private const double FirstInexact = 9_007_199_254_740_992;

    /// <summary>Whether the job and all its parts are in whole units, where the terms have such ranges.</summary>
    public bool AreWhole => whole;

    private double Slack => Math.Min(Tolerance.Promised * work, MaxSlack);

    public static Ranges Of(List<Entry> parts, double work, CheckOptions options)
    {
        bool whole = options.WholeRanges && IsWhole(work);
        double first = options.FirstOffset(parts[0].Job);
        for (int index = 0; whole && index < parts.Count; index++)
        {
            whole = IsWhole(parts[index].Work ?? 0);
        }

        return new Ranges(first, work, whole);
    }

    /// <summary>The parts in the order of their ranges, if each says where its range lies.</summary>
    public static List<Entry> ByOffset(List<Entry> parts)
    {
        if (parts.Count == 1 || parts.Exists(part => part.Offset is null))
        {
            return parts;
        }

        return [.. parts.OrderBy(part => part.Offset).ThenBy(part => part.Work)];
    }

    /// <summary>How far the sum of the parts' Work columns may be from the job's work.</summary>
    public double SlackOfSum(List<Entry> parts)
    {
        double slack = Slack;
        foreach (var part in parts)
        {
            slack += Loss(part.Work ?? 0) + Loss(first + work);
        }

        return slack;
    }

    public void CheckTiling(List<Entry> parts, Faults faults)
    {
        if (parts.Exists(part => part.Work is null))
        {
            return;
        }

        parts = ByOffset(parts);
        double reached = first;
        double loss = 0;
        foreach (var part in parts)
        {
            if (part.Offset is { } offset)
            {
                double step = Math.Abs(offset - reached);
                faults.AddIf(step > Slack + loss + Loss(offset), FaultKind.WrongOffset, part, step, reached);
                reached = offset;
                loss = Loss(offset);
            }

            reached += part.Work!.Value;
            loss += Loss(part.Work.Value) + Loss(reached);
        }

        var last = parts[^1];
        double excess = reached - (first + work);
        bool missesEnd = Math.Abs(excess) > Slack + loss;
        faults.AddIf(missesEnd, FaultKind.WrongWork, last, Math.Abs(excess), last.Work!.Value - excess);
    }

    private static bool IsWhole(double value) => value == Math.Floor(value);

    /// <summary>
    /// What a value may have lost in being computed and saved. Saving leaves a long number ending in 0.
    /// </summary>
    private double Loss(double value)
    {
        double size = Math.Abs(value);
        bool intact = size < FirstWithSixteenDigits || (size < FirstInexact && size % 10 != 0);
        return whole && intact && IsWhole(value) ? 0 : Tolerance.Saved * size;
    }
}
