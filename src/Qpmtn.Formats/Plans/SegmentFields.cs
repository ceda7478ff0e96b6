using System.Globalization;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;
using Qpmtn.Formats.Time;

namespace Qpmtn.Formats.Plans;

/// <summary>The columns of a saved segment.</summary>
internal sealed class SegmentFields(Func<string, object?> cell, Func<string?, string> owner, SavedNumbers numbers)
{
    private const string Remedy = "Make the plan again, or correct the value.";

    public static string[] Required { get; } = ["Job", "Machine", "Start", "End"];

    /// <summary>A whole number from 1 up, or null for anything else, since the column may be the user's own.</summary>
    public static int? CountIn(object? cell)
    {
        string text = Printable.Plain(cell is Quantity amount ? amount.Value : cell).Trim();
        bool isWhole = int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int count);
        return isWhole && count >= 1 ? count : null;
    }

    public string Name(string column)
    {
        object? value = cell(column);
        string name = value as string ?? Printable.Plain(value);
        if (name.Length == 0)
        {
            throw Missing(column);
        }

        return name;
    }

    public double Number(string column) => OptionalNumber(column) ?? throw Missing(column);

    public double? OptionalNumber(string column)
    {
        object? value = cell(column);
        if (QuantityColumn.IsBlank(value))
        {
            return null;
        }

        if (QuantityOf(column, value!) is not { FitsDouble: true, Dimension: Dimension.Plain } number)
        {
            throw Bad(column, "is not a plain finite number");
        }

        return number.Value;
    }

    public int? OptionalCount(string column)
    {
        if (OptionalNumber(column) is not { } count)
        {
            return null;
        }

        if (count is < 1 or > int.MaxValue || count != Math.Floor(count))
        {
            throw Bad(column, "is not a whole number from 1 up");
        }

        return (int)count;
    }

    /// <summary>An instant in ISO 8601 with its offset. ConvertFrom-Json will have made a date of it.</summary>
    public DateTimeOffset? InstantIfAny(string column) =>
        cell(column) switch
        {
            DateTime date => InLocalTime(date),
            DateTimeOffset instant => instant,
            string text when TryReadIso(text, out var instant) => instant,
            _ => null,
        };

    public DateTimeOffset? OptionalInstant(string column)
    {
        if (QuantityColumn.IsBlank(cell(column)))
        {
            return null;
        }

        return InstantIfAny(column) ?? throw Bad(column, "is not a time in ISO 8601");
    }

    public DateTimeOffset? OptionalDate(string column, CultureInfo? culture)
    {
        var (dayFirst, monthFirst) = Readings(column, culture);
        if ((dayFirst ?? monthFirst) is not { } date)
        {
            return null;
        }

        if (monthFirst is null || monthFirst == date)
        {
            return InLocalTime(date);
        }

        if (culture is null)
        {
            throw Bad(
                column,
                "has an unclear day and month; keep the timestamp columns, or use Import-QpmtnSchedule -Culture"
            );
        }

        return InLocalTime(DateText.PutsDayFirst(culture) ? date : monthFirst.Value);
    }

    private static DateTimeOffset InLocalTime(DateTime date) =>
        new DateTimeOffset(date.ToUniversalTime()).ToLocalTime();

    private static bool TryReadIso(string text, out DateTimeOffset instant)
    {
        instant = default;
        bool startsWithYear = text.Trim() is [_, _, _, _, '-', ..];
        return startsWithYear
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.None, out instant);
    }

    private Quantity? QuantityOf(string column, object value)
    {
        if (value is string text)
        {
            return numbers.Read(text, () => PlanErrors.AmbiguousSavedNumber(Field(column), text));
        }

        return QuantityColumn.OfValue(value);
    }

    private (DateTime? DayFirst, DateTime? MonthFirst) Readings(string column, CultureInfo? culture)
    {
        object? value = cell(column);
        if (QuantityColumn.IsBlank(value))
        {
            return default;
        }

        (DateTime?, DateTime?) readings = value switch
        {
            DateTime date => (date, date),
            DateTimeOffset instant => (instant.UtcDateTime, instant.UtcDateTime),
            string text => DateText.Read(text, culture),
            _ => default,
        };
        if (readings is (null, null))
        {
            throw Bad(column, "is not a date");
        }

        return readings;
    }

    private Field Field(string column) => new(column, ErrorId.InvalidSegment, Remedy, _ => owner(column));

    private InputException Missing(string column) => Errors.MissingValue(Field(column), 0);

    private InputException Bad(string column, string fault) => Errors.BadValue(Field(column), 0, cell(column), fault);
}
