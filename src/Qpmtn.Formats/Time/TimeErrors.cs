using Qpmtn.Formats.Messages;
using static Qpmtn.Formats.Messages.Printable;

namespace Qpmtn.Formats.Time;

/// <summary>What can be wrong with dates and downtime.</summary>
internal static class TimeErrors
{
    public static InputException AmbiguousDate(Field field, int index, string text) =>
        new(
            ErrorId.AmbiguousDate,
            $"{field.Owner(index)} has the {field.Noun} {Quote(text)}, where day and month are unclear, and "
                + "no other date settles it. Give -Culture (en-US for month first, en-GB for day first), or write "
                + "the date as 2026-03-04.",
            text
        );

    public static InputException AmbiguousTime(Field field, int index, string text)
    {
        string recurring = field.Id == ErrorId.InvalidDowntime ? " Downtime that recurs needs Days." : "";
        return new(
            ErrorId.AmbiguousDate,
            $"{field.Owner(index)} has the {field.Noun} {Quote(text)}, which may be a time of day or a time "
                + $"after the start. For the next such time, write {Quote("at " + text.Trim())}, or a form such as "
                + $"'6am'. Or add the date, or use a unit such as '6h'.{recurring}",
            text
        );
    }

    public static InputException BadStartTime(string text) =>
        new(
            ErrorId.InvalidTime,
            $"The -StartTime {Quote(text)} is not a date or a time. "
                + "Give one such as '22:00' or '2026-03-04 22:00', or give -Culture for the names of months in "
                + "another language.",
            text
        );

    public static InputException StartTimeRequired(Field field, int index, object date) =>
        new(
            ErrorId.StartTimeRequired,
            $"{field.Owner(index)} has the {field.Noun} {Quote(date)}, but the plan has no clock. "
                + "Give -StartTime, or use numbers in time units.",
            date
        );

    public static InputException RecurrenceNeedsStartTime(string owner, string days) =>
        new(
            ErrorId.StartTimeRequired,
            $"{owner} recurs on {Quote(days)}, but the plan has no clock. Give -StartTime.",
            days
        );

    public static InputException SkippedTime(string what, DateTime date) =>
        new(
            ErrorId.InvalidTime,
            $"{what} {Quote(date)} does not exist here, as the clocks skip it. Give a time before or after the change.",
            date
        );

    public static InputException BadDowntime(string owner, string fault) =>
        new(
            ErrorId.InvalidDowntime,
            $"{owner} {fault}. Write it as @{{ Machine = 'M1'; Start = 10; End = 20 }} or "
                + $"@{{ Start = '08:00'; End = '18:00'; Days = 'Mon-Fri' }}."
        );

    public static InputException PastTheCalendar(double time) =>
        new(
            ErrorId.LimitExceeded,
            $"The time {Figures.Short(time)} lies outside the years 1 to 9999. "
                + "Check the units of work and speed, or leave out -StartTime.",
            time
        );
}
