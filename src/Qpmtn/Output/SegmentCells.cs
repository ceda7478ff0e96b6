using System.Text;
using Qpmtn.Formats.Messages;

namespace Qpmtn;

/// <summary>
/// The two cells of a segment's row: its figures, and its names. PowerShell spends most of a row's time on starting
/// each cell's script block, so the columns within a cell are laid out here, to match the labels of the views.
/// </summary>
internal static class SegmentCells
{
    public const string DateFormat = "MM-dd HH:mm:ss";

    private const int NumberWidth = 11;
    private const int DateWidth = 15;
    private const int PartWidth = 5;
    private const int LeastMachineWidth = 8;
    private const int MostMachinePadding = 40;
    private const int LongestValue = 1000;

    private static readonly HashSet<string> UsualColumns = new(
        [
            .. (string[])["Job", "Machine", "Start", "End", "Duration", "Work", "Offset", "Part", "PartCount"],
            .. (string[])["StartTime", "EndTime", "StartTimestamp", "EndTimestamp"],
            .. (string[])["ExactStart", "ExactEnd", "ExactWork"],
            .. (string[])["Remaining", "Status", "Started", "Ended", "Output", "Error"],
        ],
        StringComparer.OrdinalIgnoreCase
    );

    public static string Figures(object row)
    {
        if (Wrapping.Unwrap(row) is not Segment segment)
        {
            var cells = Cells.Of(row);
            return Figures(
                cells.Text("Start"),
                cells.Text("End"),
                cells.Text("Work"),
                cells.Text("Offset"),
                cells.Text("Part")
            );
        }

        var scale = segment.Notes.Scale;
        return Figures(
            scale.Time(segment.Start),
            scale.Time(segment.End),
            scale.Work(segment.Work),
            scale.Work(segment.Offset),
            PartOf(segment)
        );
    }

    public static string ClockFigures(object row)
    {
        if (Wrapping.Unwrap(row) is not ClockSegment segment)
        {
            var cells = Cells.Of(row);
            return ClockFigures(cells.Text("StartTime"), cells.Text("EndTime"), cells.Text("Work"), cells.Text("Part"));
        }

        return ClockFigures(
            Cells.Date(segment.StartTime, DateFormat),
            Cells.Date(segment.EndTime, DateFormat),
            segment.Notes.Scale.Work(segment.Work),
            PartOf(segment)
        );
    }

    /// <summary>The machine and the job, then the user's own columns, and on a line of its own any error.</summary>
    public static string Names(object row)
    {
        if (Wrapping.Unwrap(row) is Segment segment)
        {
            return Names(Printable.Clean(segment.Machine), Printable.Clean(segment.Job), segment.Notes);
        }

        var cells = Cells.Of(row);
        var text = new StringBuilder(Names(cells.Text("Machine"), cells.Text("Job"), Notes.Of(row)));
        foreach (var own in PSObject.AsPSObject(row).Properties.OfType<PSNoteProperty>().Where(IsOwn))
        {
            text.Append("  ").Append(Printable.Clean(own.Name)).Append('=').Append(Brief(own.Value));
        }

        string error = Brief(cells.Value("Error"));
        return error.Length == 0 ? text.ToString() : $"{text}\n{error}";
    }

    private static bool IsOwn(PSNoteProperty column) =>
        !UsualColumns.Contains(column.Name) && Wrapping.Unwrap(column.Value) is not (null or "");

    private static string Brief(object? value) => Display.Text(value, LongestValue);

    private static string PartOf(Segment segment) => Cells.Part(segment.Part, segment.PartCount);

    // The cell is aligned to the right, so a figure that is too long takes its room from the first column's blanks.
    private static string Figures(string start, string end, string work, string offset, string part) =>
        $"{start} {end, NumberWidth} {work, NumberWidth} {offset, NumberWidth} {part, PartWidth}";

    private static string ClockFigures(string start, string end, string work, string part) =>
        $"{start} {end, DateWidth} {work, NumberWidth} {part, PartWidth}";

    private static string Names(string machine, string job, Notes notes)
    {
        int width = Math.Min(Math.Max(notes.MachineWidth, LeastMachineWidth), MostMachinePadding);
        int padding = Math.Max(width - Printable.Width(machine), 0);
        return $"{machine}{new string(' ', padding)}  {job}";
    }
}
