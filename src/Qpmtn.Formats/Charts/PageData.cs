using System.IO.Compression;
using System.Text;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Charts;

/// <summary>What a page's script draws from: JSON, compressed and in Base64, where no name can end the script element.</summary>
internal static class PageData
{
    // Times are whole steps of this grid over the chart, written as differences, which compress well.
    private const double Grid = 1e10;
    private const int MostSegments = 400_000;

    /// <summary>Every segment if there is room for them, and else the merged bars of the picture.</summary>
    public static string Of(Gantt gantt, GanttSvg picture, int room) =>
        gantt.Count <= MostSegments && Pack(gantt, picture, gantt.Rows) is var all && all.Length <= room
            ? all
            : Pack(gantt, picture, picture.Bars);

    private static string Pack(Gantt gantt, GanttSvg picture, List<Bar>[] rows)
    {
        // Jobs are numbered as they first appear, so that 0 can stand for "the next new job".
        Dictionary<int, int> numbers = [];
        List<int> jobs = [];
        List<string> references = [],
            gaps = [],
            lengths = [];
        foreach (var row in rows)
        {
            double last = 0;
            foreach (var bar in row)
            {
                double start = Math.Round((bar.Start - gantt.From) / (gantt.To - gantt.From) * Grid),
                    end = Math.Round((bar.End - gantt.From) / (gantt.To - gantt.From) * Grid);
                bool known = numbers.TryGetValue(bar.Job ?? -1, out int number);
                references.Add(
                    Number(
                        bar.Job is null ? -bar.Count
                        : known ? number + 1
                        : 0
                    )
                );
                if (bar.Job is { } job && !known)
                {
                    numbers.Add(job, jobs.Count);
                    jobs.Add(job);
                }

                gaps.Add(Number(start - last));
                lengths.Add(Number((last = end) - start));
            }
        }

        var bars = rows.SelectMany(row => row);
        (string Name, string Value)[] members =
        [
            ("from", Number(gantt.From)),
            ("to", Number(gantt.To)),
            ("grid", Number(Grid)),
            (
                "frame",
                List(
                    [picture.Frame.Left, Svg.Right, Svg.Top, picture.RowHeight, Svg.LetterWidth, GanttSvg.MostBars],
                    Number
                )
            ),
            ("palette", List([.. Palette.All, Palette.Merged], palette => List([palette.Fill, palette.Ink], Text))),
            ("clock", gantt.Clock is { } clock ? ClockOf(clock, gantt) : "null"),
            ("clockSteps", List(Ticks.ClockSteps, step => Number(step))),
            (
                "downtime",
                List(picture.Shades, window => List([window.Machine ?? -1, window.Start, window.End], Number))
            ),
            ("machines", List(gantt.Machines, name => Text(Printable.Fit(name, 300, "…")))),
            ("jobs", List(jobs, job => Text(Printable.Fit(gantt.Jobs[job], 300, "…")))),
            ("colours", List(jobs, job => Number(job % Palette.All.Length))),
            ("rowLengths", List(rows, row => Number(row.Count))),
            ("references", List(references, text => text)),
            ("gaps", List(gaps, text => text)),
            ("lengths", List(lengths, text => text)),
            (
                "works",
                List(bars, bar =>
                    bar.Work is { } work && !double.IsInfinity(work) ? Figures.Format(work, "G7") : "null"
                )
            ),
            ("parts", List(bars, bar => Number(bar.Part))),
            ("partCounts", List(bars, bar => Number(bar.PartCount))),
        ];
        using var packed = new MemoryStream();
        using (var writer = new StreamWriter(new GZipStream(packed, CompressionLevel.Optimal), new UTF8Encoding(false)))
        {
            writer.Write("{" + string.Join(",", members.Select(member => $"{Text(member.Name)}:{member.Value}")) + "}");
        }

        return Convert.ToBase64String(packed.ToArray());
    }

    /// <summary>The start in Unix milliseconds, the unit's length, and each offset from UTC with the time from which it holds.</summary>
    private static string ClockOf(Clock clock, Gantt gantt)
    {
        const int Samples = 2000,
            Steps = 1 << 30;
        double TimeAt(double share) => gantt.From + ((gantt.To - gantt.From) * share);
        double OffsetAt(double share) => clock.At(TimeAt(share)).Offset.TotalMilliseconds;

        List<double[]> offsets =
        [
            [gantt.From, OffsetAt(0)],
        ];
        for (int sample = 1; sample <= Samples; sample++)
        {
            double Share(int step) => (sample - 1 + ((double)step / Steps)) / Samples;
            if (OffsetAt(Share(Steps)) is var offset && offset != offsets[^1][1])
            {
                offsets.Add([TimeAt(Share(Search.First(Steps, step => OffsetAt(Share(step)) == offset))), offset]);
            }
        }

        return $"[{Number(new DateTimeOffset(clock.StartUtc.Ticks, TimeSpan.Zero).ToUnixTimeMilliseconds())},{Number(1000.0 * clock.UnitSeconds)},{List(offsets, pair => List(pair, Number))}]";
    }

    private static string List<TItem>(IEnumerable<TItem> items, Func<TItem, string> write) =>
        $"[{string.Join(",", items.Select(write))}]";

    private static string Number(double value) => Printable.Plain(value);

    private static string Text(string text) => '"' + text.Replace("\\", "\\\\").Replace("\"", "\\\"") + '"';
}
