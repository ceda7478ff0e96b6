namespace Qpmtn;

/// <summary>
/// A segment as a record, to which columns can be added. Added to the object itself, they would be saved first.
/// </summary>
internal static class SegmentRecord
{
    private const int MostUsualColumns = 16;

    public static PSObject ToRecord(this Segment segment, int furtherColumns)
    {
        var record = Records.Blank(MostUsualColumns + furtherColumns);
        int rank = 0;
        for (var type = segment.GetType(); type != typeof(object); type = type.BaseType)
        {
            record.TypeNames.Insert(rank++, type.FullName);
        }

        record.With(
            ("Job", segment.Job),
            ("Machine", segment.Machine),
            ("Start", segment.Start),
            ("End", segment.End),
            ("Duration", segment.Duration),
            ("Work", segment.Work),
            ("Offset", segment.Offset),
            ("Part", segment.Part),
            ("PartCount", segment.PartCount)
        );
        if (segment is ClockSegment timed)
        {
            record.With(("StartTime", timed.StartTime), ("EndTime", timed.EndTime));
            record.With(("StartTimestamp", timed.StartTimestamp), ("EndTimestamp", timed.EndTimestamp));
        }

        return segment switch
        {
            ExactSegment exact => record.WithExact(exact.ExactStart, exact.ExactEnd, exact.ExactWork),
            ExactClockSegment exact => record.WithExact(exact.ExactStart, exact.ExactEnd, exact.ExactWork),
            _ => record,
        };
    }

    private static PSObject WithExact(this PSObject record, string start, string end, string work) =>
        record.With(("ExactStart", start), ("ExactEnd", end), ("ExactWork", work));
}
