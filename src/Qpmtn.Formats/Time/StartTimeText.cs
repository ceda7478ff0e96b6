using System.Globalization;
using System.Text.RegularExpressions;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Time;

/// <summary>
/// Reads the text of -StartTime by the rules for every date. Where those leave a doubt, or know no such form, it is
/// read as PowerShell reads a date on this computer, since scripts rely on that, and a warning gives the reading.
/// </summary>
internal static class StartTimeText
{
    private static readonly Regex BeginsWithYear = new(@"^\s*[0-9]{4}");
    private static readonly Regex HasPoints = new(@"^\s*[0-9]+\. ?[0-9]+\.");
    private static readonly Regex TimeAlone = new(@"^\s*[0-9]{1,2}:[0-9:.]+\s*(Z|[+-][0-9:]+)?\s*$");

    /// <summary>The date, or null if the text is none. A time alone is today.</summary>
    public static DateTime? Read(string text, Notation notation)
    {
        if ((DateText.ReadMarkedTimeOfDay(text) ?? DateText.ReadTimeOfDay(text)) is { } time)
        {
            return DateTime.SpecifyKind(DateTime.Today + time, DateTimeKind.Unspecified);
        }

        if (TimeAlone.IsMatch(text))
        {
            return DateText.Parse(text, CultureInfo.InvariantCulture);
        }

        var (dayFirst, monthFirst) = DateText.Read(text, notation.Culture);
        var culture = notation.Culture ?? CultureInfo.CurrentCulture;
        var byRules = DateText.PutsDayFirst(culture) ? dayFirst ?? monthFirst : monthFirst ?? dayFirst;
        if (byRules is not null && (notation.Culture is not null || BeginsWithYear.IsMatch(text)))
        {
            return byRules;
        }

        var byCulture = DateText.Parse(text, culture);
        bool hasTwoReadings = dayFirst is not null && monthFirst is not null && dayFirst != monthFirst;
        if (!hasTwoReadings && (byCulture is null || byCulture == byRules))
        {
            return byRules;
        }

        var date = HasPoints.IsMatch(text) ? byRules ?? byCulture : byCulture ?? byRules;
        notation.Warnings.Add(AmbiguityWarning(text, date!.Value, notation));
        return date;
    }

    private static string AmbiguityWarning(string text, DateTime date, Notation notation)
    {
        string reading = date.ToString("d MMMM yyyy", CultureInfo.InvariantCulture);
        string orCulture = notation.Culture is null ? ", or give -Culture" : "";
        return $"The -StartTime {Printable.Quote(text)} can be read in more than one way, and is taken as {reading}. "
            + $"To be sure on every computer, write it as {Printable.Quote(date)}{orCulture}.";
    }
}
