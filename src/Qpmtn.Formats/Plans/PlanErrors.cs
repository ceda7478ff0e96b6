using System.Globalization;
using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Formats.Plans;

/// <summary>What can be wrong with the segments of a plan.</summary>
internal static class PlanErrors
{
    public static InputException AmbiguousSavedNumber(Field field, string text) =>
        new(
            ErrorId.AmbiguousNumber,
            $"{field.Owner(0)} has the {field.Noun} {Quote(text)}, where the separator may mark decimals or thousands. "
                + "Open the plan with Import-QpmtnSchedule -Culture: "
                + "en-US for a decimal point, de-DE for a decimal comma.",
            text
        );

    public static InputException UnknownStatus(ResultCells row) =>
        Errors.BadValue(
            ColumnOf(row, "Status", "Write Succeeded, Failed or Skipped, as the other results do."),
            0,
            row.StatusCell,
            "is not the status of a run"
        );

    public static InputException BadRunDate(ResultCells row, string column, object? value, string fault) =>
        Errors.BadValue(
            ColumnOf(row, column, "Correct the value, or open the results with Import-QpmtnSchedule -Culture."),
            0,
            value,
            fault
        );

    public static InputException TooFewSlots(string owner, int given, int used) =>
        new(
            ErrorId.InvalidSlots,
            $"{owner} has {Figures.Count(given, "slot")}, but the segments use its slot {Plain(used)}. "
                + "Give the machines and the -SlotsProperty that the plan was made with."
        );

    public static string UnclearDates(string text, DateTime reading) =>
        $"The day and month of Started and Ended are unclear: {Quote(text)} is read as "
        + $"{reading.ToString("d MMMM yyyy", CultureInfo.InvariantCulture)}. "
        + "Name the culture in which the results were saved with -Culture, such as en-GB or en-US.";

    public static string OnlyFailed(string machines) =>
        $"Every call failed on {machines}, so ObservedSpeed is 0 there, and a plan made from these rows gives no work "
        + "to such a machine. Set a speed to use it again.";

    public static string SpeedEstimated(string machines) =>
        $"No work was timed on {machines}, so ObservedSpeed is an estimate there: "
        + "the planned speed, scaled as the measured machines turned out.";

    public static string SpeedUnknown(string machines) =>
        $"No work was timed on {machines}, so ObservedSpeed is 0 there, and a plan made from these rows gives no work "
        + "to such a machine. Give -Machine to have it estimated.";

    public static InputException NotASegment(string owner, object? value)
    {
        string shown = value is null ? "null" : Quote(value);
        return new(
            ErrorId.InvalidSegment,
            $"{owner} is {shown} and not a segment. "
                + "Pipe in the output of New-QpmtnSchedule, or read a file with Import-QpmtnSchedule.",
            value
        );
    }

    private static Field ColumnOf(ResultCells row, string column, string remedy) =>
        new(column, ErrorId.InvalidSegment, remedy, _ => row.Owner(column));
}
