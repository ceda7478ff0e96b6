using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>Cuts are counted from a job's first offset, so an odd one puts every range of the job off.</summary>
internal static class RangeCheck
{
    /// <summary>Refuses a fraction that was asked for. One that an earlier plan left is kept, with a warning.</summary>
    public static string? OfFractions(ProblemInput input)
    {
        string units = input.WorkDimension == Dimension.Bytes ? "bytes" : "items";
        var jobs = input.Jobs;
        int[] misaligned = JobsWhere(input, offset => !WholeAmounts.IsWhole(offset));
        if (
            Array.FindAll(misaligned, job => !jobs.Offsets.IsKept(job) && jobs.Values[job].IsWhole()) is [var wrong, ..]
        )
        {
            throw OffsetErrors.Fractional(jobs.Owner(wrong), input.FirstOffset(wrong), units);
        }

        if (misaligned.Length == 0)
        {
            return null;
        }

        return $"{Subject(input, misaligned)}, so its ranges are not whole {units}. "
            + "Round each range's start and end down, or plan the job again from its beginning.";
    }

    public static string? OfAlignment(ProblemInput input, double granularity)
    {
        bool IsMisaligned(double offset)
        {
            double units = offset / granularity;
            return Math.Abs(units - Math.Round(units)) > Tolerance.Saved * units;
        }

        int[] misaligned = JobsWhere(input, IsMisaligned);
        if (misaligned.Length == 0)
        {
            return null;
        }

        return $"{Subject(input, misaligned)}, which is not a multiple of -Granularity. "
            + "Its cuts are counted from there, so their offsets are not multiples either. "
            + "Start it at a multiple if they must be.";
    }

    private static int[] JobsWhere(ProblemInput input, Func<double, bool> test)
    {
        double[] offsets = input.FirstOffsets ?? [];
        return [.. Enumerable.Range(0, offsets.Length).Where(job => test(offsets[job]))];
    }

    private static string Subject(ProblemInput input, int[] jobs)
    {
        string owner = input.Jobs.Owner(jobs[0]);
        if (jobs.Length > 1)
        {
            owner += $", one of {Figures.Count(jobs.Length)} such jobs,";
        }

        return $"{owner} starts at offset {Printable.Plain(input.FirstOffset(jobs[0]))}";
    }
}
