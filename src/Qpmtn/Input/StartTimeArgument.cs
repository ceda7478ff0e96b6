using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Input;

/// <summary>
/// The argument of -StartTime: a date, and the text that it was made from, since -Culture may be bound after it.
/// </summary>
internal sealed class StartTimeArgument
{
    private string? _text;

    public DateTime? Value
    {
        get;
        set
        {
            field = value;
            _text = InstantAttribute.TakeTextOf(value);
        }
    }

    public DateTime? Read(Notation notation)
    {
        if (_text is null)
        {
            return Value;
        }

        return StartTimeText.Read(_text, notation) ?? throw TimeErrors.BadStartTime(_text);
    }
}

/// <summary>
/// Lets -StartTime take a DateTimeOffset, which PowerShell does not convert, and keeps its text from PowerShell.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class InstantAttribute : ArgumentTransformationAttribute
{
    // A transformation does not get its cmdlet, but PowerShell sets the property next, on the same thread.
    private static readonly ThreadLocal<(string Text, DateTime Date)?> Last = new();

    /// <summary>The text that has just been turned into this date, if any has.</summary>
    public static string? TakeTextOf(DateTime? date)
    {
        var last = Last.Value;
        Last.Value = null;
        return last?.Date == date ? last?.Text : null;
    }

    public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData)
    {
        Last.Value = null;
        switch (Wrapping.Unwrap(inputData))
        {
            case DateTimeOffset instant:
                return instant.UtcDateTime;
            case string text when text.Any(char.IsDigit):
                var date = StartTimeText.Read(text, new Notation(null)).GetValueOrDefault();
                Last.Value = (text, date);
                return date;
            case int or long or double:
                // PowerShell would take a number for ticks since the year 1.
                throw new ArgumentTransformationMetadataException(
                    $"{Printable.Quote(inputData)} is a number and not a time. "
                        + "Give one such as '22:00' or '2026-03-04 22:00'."
                );
            default:
                return inputData;
        }
    }
}
