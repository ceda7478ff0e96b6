using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Core.Planning;

/// <summary>
/// Gives each job of whole work ranges that are whole and tile it exactly, since no script can copy half a byte.
///
/// Each cut moves to the nearest whole number, so errors do not build up along a job. Times stay as they are, and
/// so still prove the schedule optimal. For that reason a part that rounds to nothing stays too, with no work.
///
/// Cost: O(1) a segment, as the segments are read.
/// </summary>
internal static class WholeRanges
{
    /// <summary>Doubles hold every whole number up to 2^53.</summary>
    private const double MaxSteps = 1L << 53;

    public static Schedule InWholeRanges<T>(this Schedule schedule, T[] work)
        where T : struct, IScalar<T>
    {
        bool nothingIsCut = schedule.Count == work.Length;
        if (nothingIsCut)
        {
            return schedule;
        }

        return schedule with
        {
            Segments = Tiled(schedule.Segments, work),
        };
    }

    private static IEnumerable<Segment> Tiled<T>(IEnumerable<Segment> segments, T[] work)
        where T : struct, IScalar<T>
    {
        Dictionary<int, double> lastCuts = [];
        foreach (var segment in segments)
        {
            if (segment.PartCount == 1 || !work[segment.Job].Floor().Is(work[segment.Job]))
            {
                yield return segment;
                continue;
            }

            lastCuts.TryGetValue(segment.Job, out double offset);
            double cut = Math.Max(CutAfter(segment, work[segment.Job].ToDouble()), offset);
            lastCuts[segment.Job] = cut;
            yield return segment with
            {
                Offset = offset,
                Work = cut - offset,
            };
        }
    }

    private static double CutAfter(in Segment segment, double work)
    {
        if (segment.Part == segment.PartCount)
        {
            return work;
        }

        // Past 2^53, only multiples of a larger step can be added and subtracted exactly.
        double step = 1;
        while (work / step > MaxSteps)
        {
            step *= 2;
        }

        double nearest = Math.Round((segment.Offset + segment.Work) / step, MidpointRounding.AwayFromZero) * step;
        return Math.Min(nearest, work);
    }
}
