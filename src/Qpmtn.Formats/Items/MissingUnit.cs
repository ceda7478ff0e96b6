using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>Plain work goes with any speed, so only the makespan shows that gigabytes lost their unit.</summary>
internal static class MissingUnit
{
    /// <summary>Nobody plans work that takes fewer seconds than this.</summary>
    private const double MinLikelySeconds = 0.1;

    public static string? Warning(ProblemInput input)
    {
        var jobs = input.Jobs;
        if (input.WorkDimension is not (Dimension.Bytes or Dimension.Count) || input.Machines.Measure() is null)
        {
            return null;
        }

        int plain = Enumerable.Range(0, jobs.Count).Where(job => IsPlain(jobs, job)).DefaultIfEmpty(-1).First();
        if (plain < 0)
        {
            return null;
        }

        double seconds = RoughSeconds(input);
        if (seconds >= MinLikelySeconds)
        {
            return null;
        }

        string work = Figures.Long(jobs.Values[plain].Value);
        string remedy = input.WorkDimension switch
        {
            Dimension.Bytes => $"write it, as in '{work}GB' or the heading 'Size (GB)'",
            _ => "convert it with -WorkProperty",
        };
        return $"{jobs.Owner(plain)} has the work {work} without a unit, which with these speeds means "
            + $"{Units.Describe(input.WorkDimension)}, so all the work takes about {Figures.Duration(seconds)}. "
            + $"If it is in another unit, {remedy}.";
    }

    /// <summary>A saved segment has lost its unit too, but it was in the base unit, and little may be left.</summary>
    private static bool IsPlain(ItemList jobs, int job) =>
        jobs.Values[job] is { Dimension: Dimension.Plain, Value: > 0 } && !jobs.Offsets.IsKept(job);

    private static double RoughSeconds(ProblemInput input)
    {
        var work = input.Jobs.Values;
        double PerSecond(Quantity speed) =>
            speed.Dimension == speed.Dimension.Matter() ? speed.Value / input.Frame.UnitSeconds : speed.Value;

        double[] speeds = Array.ConvertAll(input.Machines.Values, PerSecond);
        return Math.Max(work.Sum(job => job.Value) / speeds.Sum(), work.Max(job => job.Value) / speeds.Max());
    }
}
