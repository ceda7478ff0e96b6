using System.IO.Compression;
using System.Text;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Charts;

/// <summary>
/// What a page's script draws from: JSON, compressed and in Base64, where no name can end the script element.
/// </summary>
internal static class PageData
{
    // Times are whole steps of this grid over the chart, written as differences, which compress well.
    private const double Grid = 1e10;
    private const int MaxSegments = 400_000;

    // A change of the clock is looked for at so many places, and then pinned down to one of so many steps.
    private const int ClockSamples = 2000;
    private const int StepsOfSample = 1 << 30;

    /// <summary>Every segment if there is room for them, and else the merged bars of the picture.</summary>
    public static string Of(Gantt gantt, GanttSvg picture, int room)
    {
        if (gantt.Count <= MaxSegments)
        {
            string all = Pack(gantt, picture, gantt.Rows);
            if (all.Length <= room)
            {
                return all;
            }
        }

        return Pack(gantt, picture, picture.Bars);
    }

    private static string Pack(Gantt gantt, GanttSvg picture, List<Bar>[] rows)
    {
        var bars = rows.SelectMany(row => row);
        var (jobs, references) = NumberJobs(bars);
        var (gaps, lengths) = OnGrid(gantt, rows);
        double[] frame = [picture.Frame.Left, Svg.Right, Svg.Top, picture.RowHeight, Svg.LetterWidth, GanttSvg.MaxBars];
        (string Name, string Value)[] members =
        [
            ("from", Number(gantt.From)),
            ("to", Number(gantt.To)),
            ("grid", Number(Grid)),
            ("frame", Numbers(frame)),
            ("palette", List([.. Palette.All, Palette.Merged], palette => List([palette.Fill, palette.Ink], Text))),
            ("clock", gantt.Clock is { } clock ? ClockOf(clock, gantt) : "null"),
            ("clockSteps", List(Ticks.ClockSteps, step => Number(step))),
            ("downtime", List(picture.Shades, shade => Numbers([shade.Machine ?? -1, shade.Start, shade.End]))),
            ("unitSeconds", Number(gantt.Scale.UnitSeconds ?? 0)),
            ("workUnit", Text($"{gantt.Scale.WorkUnit}")),
            ("deadlines", List(picture.Flags, flag => Flag(flag.First, flag.Tip))),
            ("machines", List(gantt.Machines.All, Text)),
            ("jobs", List(jobs, job => Text(gantt.Jobs[job]))),
            ("omissions", List(jobs, job => Number((int)gantt.Jobs.ShorteningOf(job).Omission))),
            ("tailLetters", List(jobs, job => Number(gantt.Jobs.ShorteningOf(job).TailLetters))),
            ("headLetters", List(jobs, job => Number(gantt.Jobs.ShorteningOf(job).HeadLetters))),
            ("sharedLetters", Number(gantt.Jobs.SharedLetters)),
            ("failures", List(bars, bar => Number(bar.Failures))),
            ("colours", List(jobs, job => Number(job % Palette.All.Length))),
            ("rowLengths", List(rows, row => Number(row.Count))),
            ("references", Numbers(references)),
            ("gaps", Numbers(gaps)),
            ("lengths", Numbers(lengths)),
            ("works", List(bars, Work)),
            ("parts", List(bars, bar => Number(bar.Part))),
            ("partCounts", List(bars, bar => Number(bar.PartCount))),
        ];
        var pairs = members.Select(member => $"{Text(member.Name)}:{member.Value}");
        return Compressed("{" + string.Join(",", pairs) + "}");
    }

    /// <summary>
    /// Numbers the jobs from 1 as they first appear. A bar refers to its job by that number, or by 0 for "the next new
    /// job", which compresses well. A merged block has minus its count instead.
    /// </summary>
    private static (List<int> Jobs, List<double> References) NumberJobs(IEnumerable<Bar> bars)
    {
        Dictionary<int, int> numbers = [];
        List<int> jobs = [];
        List<double> references = [];
        foreach (var bar in bars)
        {
            if (bar.Job is not { } job)
            {
                references.Add(-bar.Count);
            }
            else if (numbers.TryGetValue(job, out int number))
            {
                references.Add(number);
            }
            else
            {
                references.Add(0);
                jobs.Add(job);
                numbers.Add(job, jobs.Count);
            }
        }

        return (jobs, references);
    }

    private static (List<double> Gaps, List<double> Lengths) OnGrid(Gantt gantt, List<Bar>[] rows)
    {
        double StepAt(double time) => Math.Round((time - gantt.From) / (gantt.To - gantt.From) * Grid);

        List<double> gaps = [];
        List<double> lengths = [];
        foreach (var row in rows)
        {
            double last = 0;
            foreach (var bar in row)
            {
                double start = StepAt(bar.Start);
                double end = StepAt(bar.End);
                gaps.Add(start - last);
                lengths.Add(end - start);
                last = end;
            }
        }

        return (gaps, lengths);
    }

    /// <summary>The start in Unix milliseconds, the unit's length, and the offsets from UTC.</summary>
    private static string ClockOf(Clock clock, Gantt gantt)
    {
        long start = new DateTimeOffset(clock.StartUtc.Ticks, TimeSpan.Zero).ToUnixTimeMilliseconds();
        return $"[{Number(start)},{Number(1000.0 * clock.UnitSeconds)},{List(Offsets(clock, gantt), Numbers)}]";
    }

    /// <summary>Each time from which an offset from UTC holds, with that offset in milliseconds.</summary>
    private static IEnumerable<double[]> Offsets(Clock clock, Gantt gantt)
    {
        double TimeAt(int sample, int step)
        {
            double share = (sample + ((double)step / StepsOfSample)) / ClockSamples;
            return gantt.From + ((gantt.To - gantt.From) * share);
        }

        double OffsetAt(int sample, int step) => clock.At(TimeAt(sample, step)).Offset.TotalMilliseconds;

        double offset = OffsetAt(0, 0);
        yield return [gantt.From, offset];
        for (int sample = 0; sample < ClockSamples; sample++)
        {
            double next = OffsetAt(sample, StepsOfSample);
            if (next != offset)
            {
                int change = Search.First(StepsOfSample, step => OffsetAt(sample, step) == next);
                yield return [TimeAt(sample, change), next];
                offset = next;
            }
        }
    }

    private static string Compressed(string json)
    {
        using var packed = new MemoryStream();
        using (var writer = new StreamWriter(new GZipStream(packed, CompressionLevel.Optimal), new UTF8Encoding(false)))
        {
            writer.Write(json);
        }

        return Convert.ToBase64String(packed.ToArray());
    }

    private static string Flag(Deadline deadline, string tip)
    {
        string fill = Text(Palette.Of(deadline.Job).Fill);
        return $"[{Number(deadline.Machine)},{Number(deadline.At)},{(deadline.IsMissed ? 1 : 0)},{fill},{Text(tip)}]";
    }

    private static string Work(Bar bar) =>
        bar.Work is { } work && !double.IsInfinity(work) ? Figures.Format(work, "G7") : "null";

    private static string List<TItem>(IEnumerable<TItem> items, Func<TItem, string> write) =>
        $"[{string.Join(",", items.Select(write))}]";

    private static string Numbers(IEnumerable<double> values) => List(values, Number);

    private static string Number(double value) => Printable.Plain(value);

    private static string Text(string text) => '"' + text.Replace("\\", "\\\\").Replace("\"", "\\\"") + '"';
}
