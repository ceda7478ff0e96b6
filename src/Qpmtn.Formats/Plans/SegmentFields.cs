using System.Globalization;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Tables;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Plans;

/// <summary>The columns of a saved segment.</summary>
internal sealed class SegmentFields(Func<string, object?> cell, Func<string?, string> owner, SavedNumbers numbers)
{
    private const string Cure = "Make the plan anew, or correct the value.";

    public static string[] Required { get; } = ["Job", "Machine", "Start", "End"];

    /// <summary>How the segment ended, if it is the result of a run.</summary>
    public string? Status => cell("Status") as string;

    public string Name(string column) =>
        (cell(column) as string ?? Printable.Plain(cell(column))) is { Length: > 0 } name
            ? name
            : throw Missing(column);

    public double Number(string column) => OptionalNumber(column) ?? throw Missing(column);

    public double? OptionalNumber(string column)
    {
        object? value = cell(column);
        if (QuantityColumn.IsBlank(value))
        {
            return null;
        }

        var number = value is string text
            ? numbers.Read(text, () => PlanErrors.AmbiguousSavedNumber(Field(column), text))
            : QuantityColumn.OfValue(value!);
        return number is { FitsDouble: true, Dimension: Dimension.Plain }
            ? number.Value.Value
            : throw Bad(column, "is not a plain finite number");
    }

    public int? OptionalCount(string column) =>
        OptionalNumber(column) switch
        {
            null => null,
            >= 1 and <= int.MaxValue and var count when count == Math.Floor(count) => (int)count,
            _ => throw Bad(column, "is not a whole number from 1 up"),
        };

    /// <summary>An instant in ISO 8601 with its offset. ConvertFrom-Json will have made a date of it.</summary>
    public DateTimeOffset? OptionalInstant(string column) =>
        cell(column) switch
        {
            DateTime date => new DateTimeOffset(date.ToUniversalTime()).ToLocalTime(),
            DateTimeOffset instant => instant,
            var blank when QuantityColumn.IsBlank(blank) => null,
            string text
                when text.Trim() is [_, _, _, _, '-', ..]
                    && DateTimeOffset.TryParse(
                        text,
                        CultureInfo.InvariantCulture,
                        DateTimeStyles.None,
                        out var instant
                    ) => instant,
            _ => throw Bad(column, "is not a time in ISO 8601"),
        };

    public DateTimeOffset? OptionalDate(string column, CultureInfo? culture) =>
        Readings(column, culture) switch
        {
            (null, null) => null,
            ({ } day, { } month) when day != month && culture is null => throw Bad(
                column,
                "has an unclear day and month; keep the timestamp columns, or use Import-QpmtnSchedule -Culture"
            ),
            var (day, month) => new DateTimeOffset(
                (
                    culture is null || DateText.PutsDayFirst(culture) ? day ?? month : month ?? day
                )!.Value.ToUniversalTime()
            ).ToLocalTime(),
        };

    /// <summary>From Started to Ended. If day and month are unclear, the reading under which less time passed is the true one.</summary>
    public TimeSpan Elapsed()
    {
        var (started, ended) = (Readings("Started", null), Readings("Ended", null));
        TimeSpan?[] spans =
        [
            ended.DayFirst?.ToUniversalTime() - started.DayFirst?.ToUniversalTime(),
            ended.MonthFirst?.ToUniversalTime() - started.MonthFirst?.ToUniversalTime(),
        ];
        return spans.Where(span => span >= TimeSpan.Zero).Min() ?? throw Bad("Ended", "is not a time after Started");
    }

    private (DateTime? DayFirst, DateTime? MonthFirst) Readings(string column, CultureInfo? culture) =>
        cell(column) switch
        {
            DateTime date => (date, date),
            DateTimeOffset instant => (instant.UtcDateTime, instant.UtcDateTime),
            var blank when QuantityColumn.IsBlank(blank) => default,
            string text when DateText.Read(text, culture) is not (null, null) and var readings => readings,
            _ => throw Bad(column, "is not a date"),
        };

    private Field Field(string column) => new(column, ErrorId.InvalidSegment, Cure, _ => owner(column));

    private InputException Missing(string column) => Errors.MissingValue(Field(column), 0);

    private InputException Bad(string column, string fault) => Errors.BadValue(Field(column), 0, cell(column), fault);
}

/// <summary>How a saved plan is laid out in a file.</summary>
internal sealed class SegmentLayout : ILayout
{
    public string Plural => "segments";

    public string? ValueName => null;

    public int Recognized(IEnumerable<string> cells) =>
        cells.Count(cell => SegmentFields.Required.Contains(cell.Trim(), StringComparer.OrdinalIgnoreCase))
            is > 1
                and var count
            ? count
            : 0;
}
