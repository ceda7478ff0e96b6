using System.Globalization;
using System.Text.RegularExpressions;

namespace Qpmtn.Formats.Time;

/// <summary>Reads a date, with any time and offset. Dates with points put the day first everywhere they are written.</summary>
internal static class DateText
{
    private const int Longest = 80;

    private static readonly Regex Numeric = new(
        @"^([0-9]{4}|[0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{1,2})\.?(?:(?:T|,? +)([0-9].*))?$"
    );
    private static readonly Regex Epoch = new(@"^/Date\((-?[0-9]{1,13})(?:[+-][0-9]{4})?\)/$");
    private static readonly Regex Worded = new(
        @"(?=.*\p{L}{3})(?=.*(?<![0-9:])[0-9]{1,2}(?![0-9:])).*(?<![0-9])[0-9]{4}(?![0-9])"
    );

    /// <summary>The date if the day comes first, and if the month does. They are the same where the order plays no part.</summary>
    public static (DateTime? DayFirst, DateTime? MonthFirst) Read(string text, CultureInfo? culture)
    {
        text = text.Trim().Replace('\u202F', ' ').Replace('\u00A0', ' ');
        if (text.Length > Longest)
        {
            return default;
        }

        if (Numeric.Match(text) is { Success: true, Groups: var parts })
        {
            string a = parts[1].Value,
                b = parts[3].Value,
                c = parts[4].Value,
                time = parts[5].Value;
            if (a.Length == 4 || (c.Length < 4 && culture?.DateTimeFormat.ShortDatePattern[0] == 'y'))
            {
                return Both(Compose(a, b, c, time));
            }

            return parts[2].Value == "."
                ? Both(Compose(c, b, a, time))
                : (Compose(c, b, a, time), Compose(c, a, b, time));
        }

        // Windows PowerShell writes dates in JSON this way.
        return Both(
            Epoch.Match(text) is { Success: true } epoch
                ? DateTimeOffset
                    .FromUnixTimeMilliseconds(long.Parse(epoch.Groups[1].Value, CultureInfo.InvariantCulture))
                    .UtcDateTime
            : Worded.IsMatch(text)
                ? Parse(text, culture ?? CultureInfo.InvariantCulture) ?? Parse(text, CultureInfo.InvariantCulture)
            : null
        );
    }

    public static bool PutsDayFirst(CultureInfo culture) =>
        culture.DateTimeFormat.ShortDatePattern.IndexOf('d') < culture.DateTimeFormat.ShortDatePattern.IndexOf('M');

    /// <summary>A time of day such as 08:00, 24:00 or 6 PM; null for anything else.</summary>
    public static TimeSpan? ReadTimeOfDay(string text)
    {
        text = text.Trim().Replace('\u202F', ' ');
        return text is "24:00" or "24:00:00" ? TimeSpan.FromDays(1)
            : DateTime.TryParseExact(
                text,
                ["H:mm", "H:mm:ss", "h:mm tt", "h:mm:ss tt", "h:mmtt", "h tt", "htt"],
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var time
            )
                ? time.TimeOfDay
            : null;
    }

    private static (DateTime?, DateTime?) Both(DateTime? date) => (date, date);

    private static DateTime? Compose(string year, string month, string day, string time) =>
        year.Length == 1 || day.Length > 2 || (time.Length > 0 && time.IndexOf(':') < 0 && !char.IsLetter(time[^1]))
            ? null
            : Parse($"{(year.Length == 2 ? "20" : "")}{year}-{month}-{day} {time}", CultureInfo.InvariantCulture);

    private static DateTime? Parse(string text, CultureInfo culture) =>
        DateTime.TryParse(text, culture, DateTimeStyles.AdjustToUniversal, out var date) ? date : null;
}
