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
}
