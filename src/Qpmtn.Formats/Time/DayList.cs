namespace Qpmtn.Formats.Time;

/// <summary>Reads days of the week: Daily, Weekdays, Weekends, and lists and ranges of English names, such as Mon-Fri or Sat,Sun.</summary>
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
            string[] ends = (
                range switch
                {
                    "daily" => "mon-sun",
                    "weekdays" => "mon-fri",
                    "weekend" or "weekends" => "sat-sun",
                    _ => range,
                }
            ).Split('-');
            if (ends.Length > 2 || Day(ends[0]) is not { } day || Day(ends[^1]) is not { } last)
            {
                return null;
            }

            for (days.Add(day); day != last; days.Add(day))
            {
                day = (DayOfWeek)(((int)day + 1) % 7);
            }
        }

        return days.Count > 0 ? days : null;
    }

    private static DayOfWeek? Day(string name) =>
        name.Length < 2
            ? null
            : Enumerable
                .Range(0, 7)
                .Select(day => (DayOfWeek?)day)
                .FirstOrDefault(day => day.ToString().StartsWith(name, StringComparison.OrdinalIgnoreCase));
}
