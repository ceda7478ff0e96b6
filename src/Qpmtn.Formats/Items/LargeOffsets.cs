using System.Numerics;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Items;

/// <summary>Offsets are doubles, which lose digits in strings from 1e15 and in memory from 2^53.</summary>
internal static class LargeOffsets
{
    /// <summary>PowerShell puts a double into a string with 15 digits.</summary>
    public static bool IsRoundedInText(double offset) => offset >= 1e15;

    /// <summary>Refuses a size that would be rounded, where ranges must tile it exactly.</summary>
    public static void CheckSizes(ProblemInput input)
    {
        var jobs = input.Jobs;
        int job = Array.FindIndex(jobs.Values, IsRounded);
        if (job >= 0 && input.WorkDimension != Dimension.Seconds)
        {
            throw OffsetErrors.SizeIsRounded(jobs.Owner(job), jobs.Values[job].Exact.ToString());
        }
    }

    /// <summary>A warning for the first job that reaches such offsets.</summary>
    /// <param name="input">The jobs.</param>
    /// <param name="hasExactRanges">False if work may be a mere amount, as a huge number of operations is.</param>
    public static string? Warning(ProblemInput input, bool hasExactRanges)
    {
        if (input.WorkDimension == Dimension.Seconds)
        {
            return null;
        }

        var work = input.Jobs.Values;
        for (int job = 0; job < work.Length; job++)
        {
            double end = input.FirstOffset(job) + work[job].Value;
            bool mayBeCounted = end <= WholeAmounts.Largest || (end <= long.MaxValue && IsRounded(work[job]));
            if (IsRoundedInText(end) && (hasExactRanges || mayBeCounted))
            {
                return Warning(input.Jobs.Owner(job));
            }
        }

        return null;
    }

    /// <param name="owner">The job, as the start of a sentence.</param>
    public static string Warning(string owner) =>
        $"{owner} reaches offsets of 1e15 or more, which PowerShell rounds when it puts them into a string. "
        + "Cast them first, as in \"$([long] $_.Offset)\" and \"$([long] $_.Work)\".";

    private static bool IsRounded(Quantity work)
    {
        if (work.Value < WholeAmounts.Largest || !work.HasExactValue)
        {
            return false;
        }

        var exact = work.Exact;
        return exact.Floor().CompareTo(exact) == 0 && new Rational(new BigInteger(work.Value), 1).CompareTo(exact) != 0;
    }
}
