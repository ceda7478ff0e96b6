namespace Qpmtn.Formats.Time;

/// <summary>
/// Reads days of the week: Daily, Weekdays, Weekends, and lists and ranges of English names, such as Mon-Fri or
/// Sat,Sun.
/// </summary>
internal static class DayList
{
    public static HashSet<DayOfWeek>? Read(string text)
    {
        HashSet<DayOfWeek> days = [];
        string[] ranges = text.ToLowerInvariant()
            .Replace('\u2013', '-')
            .Replace("..", "-")
            .Replace(" - ", "-")
            .Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries);
        foreach (string range in ranges)
        {
            string[] ends = Spelled(range).Split('-');
            if (ends.Length > 2 || Day(ends[0]) is not { } day || Day(ends[^1]) is not { } last)
            {
                return null;
            }

            days.Add(day);
            while (day != last)
            {
                day = (DayOfWeek)(((int)day + 1) % 7);
                days.Add(day);
            }
        }

        return days.Count > 0 ? days : null;
    }

    private static string Spelled(string range) =>
        range switch
        {
            "daily" => "mon-sun",
            "weekdays" => "mon-fri",
            "weekend" or "weekends" => "sat-sun",
            _ => range,
        };

    private static DayOfWeek? Day(string name)
    {
        for (var day = DayOfWeek.Sunday; day <= DayOfWeek.Saturday; day++)
        {
            if (name.Length >= 2 && day.ToString().StartsWith(name, StringComparison.OrdinalIgnoreCase))
            {
                return day;
            }
        }

        return null;
    }
}
