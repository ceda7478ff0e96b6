using System.Text.RegularExpressions;
using Qpmtn.Core.Numbers;

namespace Qpmtn.Formats.Quantities;

/// <summary>Reads the durations that are written as on a clock, or as ISO 8601 has them.</summary>
internal static class DurationText
{
    private const string Days = "(?<days>[0-9]{1,7})";
    private const string Hours = "(?<hours>[0-9]{1,9})";
    private const string HoursOfDay = "(?<hours>[01]?[0-9]|2[0-3])";
    private const string Minutes = "(?<minutes>[0-5][0-9])";
    private const string Decimals = "[.,][0-9]{1,20}";
    private const string Seconds = $"(?<seconds>[0-5][0-9](?:{Decimals})?)";
    private const string Number = $"[0-9]{{1,12}}(?:{Decimals})?";

    private static readonly Regex TwoFields = Form($"{Hours}:{Minutes}");
    private static readonly Regex MinutesAndDecimals = Form(
        $"(?<minutes>[0-9]{{1,9}}):(?<seconds>[0-5][0-9]{Decimals})"
    );

    private static readonly Regex[] Forms =
    [
        Form($"{Hours}:{Minutes}(?::{Seconds})?"),
        MinutesAndDecimals,
        Form($@"{Days}\.(?=[0-9]{{2}}){HoursOfDay}:{Minutes}(?::{Seconds})?"),
        Form($"{Days}(?:[-+]| ?d(?:ays?)?,? ?){HoursOfDay}:{Minutes}(?::{Seconds})?"),
        Form($"{Days}:{HoursOfDay}:{Minutes}:{Seconds}"),
        // Years and months have no fixed length, so only zeros of them are read.
        Form(
            $"P(?!T?$)(?:0+Y)?(?:0+M)?(?:(?<weeks>{Number})W)?(?:(?<days>{Number})D)?"
                + $"(?:T(?:(?<hours>{Number})H)?(?:(?<minutes>{Number})M)?(?:(?<seconds>{Number})S)?)?"
        ),
    ];

    private static readonly (string Name, int Seconds)[] Fields =
    [
        ("weeks", 604_800),
        ("days", 86_400),
        ("hours", 3600),
        ("minutes", 60),
        ("seconds", 1),
    ];

    public static bool MayBe(string text) => text.IndexOf(':') >= 0 || text is ['P', ..] or ['-', 'P', ..];

    /// <summary>Two fields alone are taken as hours and minutes.</summary>
    public static Quantity? Read(string text)
    {
        if (Forms.Select(form => form.Match(text)).FirstOrDefault(match => match.Success) is not { } match)
        {
            return null;
        }

        Rational total = default;
        double step = 0;
        foreach (var (name, seconds) in Fields.Where(field => match.Groups[field.Name].Success))
        {
            var count = Numeral.Read(match.Groups[name].Value.Replace(',', '.'), '.')!.Value;
            total += count.Exact * seconds;
            step = count.Step * seconds;
        }

        return new Quantity(match.Groups["minus"].Success ? -total : total, Dimension.Seconds).WithStep(step);
    }

    /// <summary>Whether this is text such as 5:30, which may be hours and minutes, or minutes and seconds.</summary>
    public static bool HasTwoFields(string text) => TwoFields.IsMatch(text.Trim());

    /// <summary>Whether a duration that is written as on a clock ends in seconds.</summary>
    public static bool EndsInSeconds(string text) =>
        text.IndexOf(':') != text.LastIndexOf(':') || MinutesAndDecimals.IsMatch(text.Trim());

    private static Regex Form(string pattern) => new($"^(?<minus>-)?{pattern}$");
}
