using System.Globalization;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Plans;

/// <summary>
/// One way to read the dates of a run. Export-Csv writes them in the culture of the day, and names none.
/// </summary>
internal sealed class DateForm(Func<string, DateTime?> read)
{
    // The Buddhist, Hijri and Persian calendars give years far outside these.
    private const int FirstYear = 1900;
    private const int LastYear = 2400;

    private static readonly DateTime Sample = new(2026, 4, 3, 22, 5, 6);

    /// <summary>One for each way in which cultures write. Loading them all is slow, and seldom needed.</summary>
    private static readonly Lazy<DateForm[]> All = new(() =>
        [
            .. CultureInfo
                .GetCultures(CultureTypes.AllCultures)
                .GroupBy(culture => Sample.ToString(culture) + culture.DateTimeFormat.AMDesignator)
                .Select(alike => Of(alike.First())),
        ]
    );

    /// <summary>Day first and month first, in the Gregorian calendar. These read what most cultures write.</summary>
    public static DateForm[] Common(CultureInfo? culture) =>
        [new(text => DateText.Read(text, culture).DayFirst), new(text => DateText.Read(text, culture).MonthFirst)];

    /// <summary>The forms of all cultures that could have written this text.</summary>
    public static IEnumerable<DateForm> Writing(string text) => All.Value.Where(form => form.Read(text) is not null);

    /// <summary>Exactly what a culture writes.</summary>
    public static DateForm Of(CultureInfo culture) =>
        new(text =>
        {
            bool fits = DateTime.TryParseExact(text, "G", culture, DateTimeStyles.AllowWhiteSpaces, out var date);
            return fits ? date : null;
        });

    public DateTime? Read(string text) => read(text) is { Year: >= FirstYear and <= LastYear } date ? date : null;
}
