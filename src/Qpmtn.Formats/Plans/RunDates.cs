using System.Globalization;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Plans;

/// <summary>
/// When the calls of a run started and ended, in UTC. In a CSV these dates have lost their offset and may have lost
/// their order of day and month. One form must read them all. Of several that do, the true one is that under which
/// the run and its planned start lie within days of each other.
/// </summary>
/// <param name="Calls">One for each row; null where a row lacks a date.</param>
/// <param name="DateWarning">A warning, if the day and the month could as well be the other way round.</param>
internal sealed record RunDates((DateTime Started, DateTime Ended)?[] Calls, string? DateWarning = null)
{
    /// <summary>Swapping a day and a month moves a date by at least this much, if at all.</summary>
    private static readonly TimeSpan MinSwap = TimeSpan.FromDays(25);

    public bool AreWholeSeconds =>
        Calls.All(call => call is not var (started, ended) || (IsWholeSecond(started) && IsWholeSecond(ended)));

    public static RunDates Read(IReadOnlyList<ResultCells> rows, CultureInfo? culture)
    {
        var forms = CommonForms(culture);
        var readings = ReadAll(rows, forms);
        if (readings.TrueForAll(reading => reading.Error is not null))
        {
            var rare = Texts(rows).Take(1).SelectMany(DateForm.Writing);
            readings.AddRange(ReadAll(rows, rare));
        }

        var valid = readings.FindAll(reading => reading.Error is null);
        if (valid.Count == 0)
        {
            throw readings.OrderByDescending(reading => reading.RowsRead).First().Error!;
        }

        if (culture is not null)
        {
            return new RunDates(valid[0].Calls);
        }

        var brief = valid.FindAll(reading => reading.Span < MinSwap);
        return Choose(brief.Count > 0 ? brief : valid, rows);
    }

    private static bool IsWholeSecond(DateTime date) => date.Ticks % TimeSpan.TicksPerSecond == 0;

    private static IEnumerable<string> Texts(IReadOnlyList<ResultCells> rows) =>
        rows.Select(row => row.Started).OfType<string>().Where(text => !QuantityColumn.IsBlank(text));

    /// <summary>A culture that was named has the first say.</summary>
    private static DateForm[] CommonForms(CultureInfo? culture)
    {
        var forms = DateForm.Common(culture);
        if (culture is null)
        {
            return forms;
        }

        bool dayFirst = Time.DateText.PutsDayFirst(culture);
        return [DateForm.Of(culture), .. dayFirst ? forms : Enumerable.Reverse(forms)];
    }

    private static List<DateReading> ReadAll(IReadOnlyList<ResultCells> rows, IEnumerable<DateForm> forms) =>
        [.. forms.Select(form => DateReading.Of(rows, form))];

    private static RunDates Choose(List<DateReading> readings, IReadOnlyList<ResultCells> rows)
    {
        if (readings.TrueForAll(reading => reading.Calls.SequenceEqual(readings[0].Calls)))
        {
            return new RunDates(readings[0].Calls);
        }

        // Results are mostly opened where they were saved. The invariant culture writes what many others do.
        string text = Texts(rows).First();
        var current = CultureInfo.CurrentCulture;
        if (current.Name.Length > 0 && DateForm.Of(current).Read(text)?.ToString(current) == text)
        {
            return Read(rows, current);
        }

        bool hasHalfOfDay =
            text.EndsWith("AM", StringComparison.Ordinal) || text.EndsWith("PM", StringComparison.Ordinal);
        var byLikelihood = hasHalfOfDay ? Enumerable.Reverse(readings) : readings;
        var likeliest = byLikelihood.OrderBy(reading => reading.Duration).First();
        return new RunDates(likeliest.Calls, PlanErrors.UnclearDates(text, likeliest.First!.Value.ToLocalTime()));
    }
}
