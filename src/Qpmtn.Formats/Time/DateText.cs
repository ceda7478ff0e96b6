using System.Globalization;
using System.Text.RegularExpressions;

namespace Qpmtn.Formats.Time;

/// <summary>
/// Reads a date, with any time and offset. Dates with points put the day first everywhere they are written.
/// </summary>
internal static class DateText
{
    private const int Longest = 80;

    // Dates outside these years, read in another calendar, were written in the Gregorian one.
    private const int EarliestLikelyYear = 1900;
    private const int LatestLikelyYear = 2200;

    private static readonly Regex Numeric = new(
        @"^([0-9]{4}|[0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{1,2})\.?(?:(?:T|,? +)([0-9].*))?$"
    );
    private static readonly Regex Epoch = new(@"^/Date\((-?[0-9]{1,13})(?:[+-][0-9]{4})?\)/$");
    private static readonly Regex WithMonthName = new(
        @"(?=.*\p{L}{3})(?=.*(?<![0-9:])[0-9]{1,2}(?![0-9:])).*(?<![0-9])[0-9]{4}(?![0-9])"
    );
    private static readonly Regex OnTheClock = new(
        @"^(?<at>at +)?(?<time>[0-9]{1,2}(?::[0-9]{2}){0,2}) *(?:(?<half>[ap])\.?m\.?)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    );
    private static readonly string[] TimesOfDay = ["H:mm", "H:mm:ss", "h:mm tt", "h:mm:ss tt", "h:mmtt", "h tt", "htt"];

    /// <summary>
    /// The date if the day comes first, and if the month does. They are the same where the order plays no part.
    /// </summary>
    public static (DateTime? DayFirst, DateTime? MonthFirst) Read(string text, CultureInfo? culture)
    {
        text = text.Trim().Replace('\u202F', ' ').Replace('\u00A0', ' ');
        if (text.Length > Longest)
        {
            return default;
        }

        if (Numeric.Match(text) is { Success: true } numeric)
        {
            return ReadNumeric(numeric.Groups, culture);
        }

        // Windows PowerShell writes dates in JSON this way.
        if (Epoch.Match(text) is { Success: true } epoch)
        {
            long milliseconds = long.Parse(epoch.Groups[1].Value, CultureInfo.InvariantCulture);
            return Both(DateTimeOffset.FromUnixTimeMilliseconds(milliseconds).UtcDateTime);
        }

        if (WithMonthName.IsMatch(text))
        {
            return Both(
                Parse(text, culture ?? CultureInfo.InvariantCulture) ?? Parse(text, CultureInfo.InvariantCulture)
            );
        }

        return default;
    }

    public static bool PutsDayFirst(CultureInfo culture) =>
        culture.DateTimeFormat.ShortDatePattern.IndexOf('d') < culture.DateTimeFormat.ShortDatePattern.IndexOf('M');

    /// <summary>A time of day such as 08:00, 24:00 or 6 PM; null for anything else.</summary>
    public static TimeSpan? ReadTimeOfDay(string text)
    {
        text = text.Trim().Replace('\u202F', ' ');
        if (text is "24:00" or "24:00:00")
        {
            return TimeSpan.FromDays(1);
        }

        if (DateTime.TryParseExact(text, TimesOfDay, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time))
        {
            return time.TimeOfDay;
        }

        return null;
    }

    /// <summary>A time of day that can be no duration, such as 6am or "at 06:00"; null for anything else.</summary>
    public static TimeSpan? ReadMarkedTimeOfDay(string text)
    {
        var parts = OnTheClock.Match(text.Trim().Replace('\u202F', ' ').Replace('\u00A0', ' ')).Groups;
        if (parts["half"].Success)
        {
            return ReadTimeOfDay($"{parts["time"]} {parts["half"].Value.ToUpperInvariant()}M");
        }

        return parts["at"].Success ? ReadTimeOfDay(parts["time"].Value) : null;
    }

    /// <summary>
    /// Reads text as a culture does, except that 2026 is not taken for a year of the Thai or Persian calendar.
    /// </summary>
    public static DateTime? Parse(string text, CultureInfo culture)
    {
        var date = ParseInOwnCalendar(text, culture);
        if (
            date is { Year: >= EarliestLikelyYear and <= LatestLikelyYear }
            || culture.DateTimeFormat.Calendar is GregorianCalendar
        )
        {
            return date;
        }

        if (culture.OptionalCalendars.OfType<GregorianCalendar>().FirstOrDefault() is not { } calendar)
        {
            return null;
        }

        var gregorian = (CultureInfo)culture.Clone();
        gregorian.DateTimeFormat.Calendar = calendar;
        return ParseInOwnCalendar(text, gregorian);
    }

    private static (DateTime?, DateTime?) ReadNumeric(GroupCollection parts, CultureInfo? culture)
    {
        string first = parts[1].Value;
        string separator = parts[2].Value;
        string middle = parts[3].Value;
        string last = parts[4].Value;
        string time = parts[5].Value;

        bool yearFirst = first.Length == 4 || (last.Length < 4 && culture?.DateTimeFormat.ShortDatePattern[0] == 'y');
        if (yearFirst)
        {
            return Both(Compose(first, middle, last, time));
        }

        var dayFirst = Compose(last, middle, first, time);
        if (separator == ".")
        {
            return Both(dayFirst);
        }

        return (dayFirst, Compose(last, first, middle, time));
    }

    private static (DateTime?, DateTime?) Both(DateTime? date) => (date, date);

    private static DateTime? Compose(string year, string month, string day, string time)
    {
        bool timeIsBareNumber = time.Length > 0 && time.IndexOf(':') < 0 && !char.IsLetter(time[^1]);
        if (year.Length == 1 || day.Length > 2 || timeIsBareNumber)
        {
            return null;
        }

        if (year.Length == 2)
        {
            year = "20" + year;
        }

        return Parse($"{year}-{month}-{day} {time}", CultureInfo.InvariantCulture);
    }

    private static DateTime? ParseInOwnCalendar(string text, CultureInfo culture) =>
        DateTime.TryParse(text, culture, DateTimeStyles.AdjustToUniversal, out var date) ? date : null;
}
