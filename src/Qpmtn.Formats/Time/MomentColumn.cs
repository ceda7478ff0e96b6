using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Time;

/// <summary>A point in a plan: a date, a time after the start, or neither. ClockText is kept for text such as 06:00, which could be either.</summary>
internal readonly record struct Moment(DateTime? Date, Quantity? Elapsed, string? ClockText = null)
{
    /// <summary>What an imported job holds, from which the same moment is read again.</summary>
    public object? Value =>
        Date is { } date ? (date.Kind == DateTimeKind.Utc ? date.ToLocalTime() : date) : ClockText ?? (object?)Elapsed;
}

/// <summary>A column of numbers or dates, where an empty cell means none. As with numbers, the whole column settles what one date cannot.</summary>
internal sealed class MomentColumn
{
    private readonly Field _field;
    private readonly Notation _notation;
    private readonly List<Moment> _moments = [];
    private readonly List<int> _numbered = [];
    private readonly List<(int Index, string Text, DateTime DayFirst, DateTime MonthFirst)> _unsettled = [];
    private readonly QuantityColumn _numbers;
    private bool _sawDayFirst;
    private bool _sawMonthFirst;

    public MomentColumn(string noun, ErrorId id, Func<int, string> owner, Notation notation)
    {
        _field = new Field(
            noun,
            id,
            "Give a number of time units, a duration such as '90min', or a date such as '2026-03-04 18:00'.",
            owner
        );
        _notation = notation;
        _numbers = new QuantityColumn(_field with { Owner = index => owner(_numbered[index]) }, notation);
    }

    public bool IsEmpty => _moments.Count == 0;

    /// <summary>Sets the value at an index past all earlier ones.</summary>
    public void Set(int index, object? value, Unit? unit = null)
    {
        if (QuantityColumn.IsBlank(value))
        {
            return;
        }

        _moments.AddRange(Enumerable.Repeat(default(Moment), index - _moments.Count));
        var date = value switch
        {
            DateTime given => given,
            DateTimeOffset given => given.UtcDateTime,
            string text when !Numeral.TryReadSimple(text, out _, out _) => ReadDate(index, text),
            _ => null,
        };
        _moments.Add(
            new Moment(
                date,
                null,
                date is null && value is string clock && DateText.ReadTimeOfDay(clock) is not null ? clock : null
            )
        );
        if (date is null)
        {
            _numbered.Add(index);
            _numbers.Add(
                value is string words && !QuantityText.Fits(words)
                    ? throw Errors.BadValue(_field, index, words, "is neither a number nor a date")
                    : value,
                unit
            );
        }
    }

    public Moment[] Finish(int count)
    {
        Moment[] moments = [.. _moments, .. Enumerable.Repeat(default(Moment), count - _moments.Count)];
        foreach (var (index, text, dayFirst, monthFirst) in _unsettled)
        {
            bool day =
                _notation.Culture is { } culture ? DateText.PutsDayFirst(culture)
                : _sawDayFirst != _sawMonthFirst ? _sawDayFirst
                : throw TimeErrors.AmbiguousDate(_field, index, text);
            moments[index] = new Moment(day ? dayFirst : monthFirst, null);
        }

        foreach (var (index, number) in _numbered.Zip(_numbers.Finish(), (index, number) => (index, number)))
        {
            moments[index] = number.Dimension is Dimension.Plain or Dimension.Seconds
                ? moments[index] with
                {
                    Elapsed = number,
                }
                : throw Errors.BadValue(_field, index, number.Value, $"is in {Units.Describe(number.Dimension)}");
        }

        return moments;
    }

    /// <summary>The moments in time units from the start of a plan. Dates before the start are negative.</summary>
    public T?[] ToTimes<T>(int count, TimeFrame frame)
        where T : struct, IScalar<T> =>
        [
            .. Finish(count)
                .Select((moment, index) => ToQuantity(moment, index, frame.Clock)?.ToScalar<T>(frame.UnitSeconds)),
        ];

    private Quantity? ToQuantity(Moment moment, int index, Clock? clock) =>
        moment switch
        {
            { Date: { } date } => clock is null
                ? throw TimeErrors.StartTimeRequired(_field, index, date)
                : Quantity.Of(
                    (
                        Clock.ToUtc(date, clock.Zone)
                        ?? throw TimeErrors.SkippedTime($"{_field.Owner(index)}: the {_field.Noun}", date)
                    ) - clock.StartUtc
                ),
            { ClockText: { } text } when clock is not null => throw TimeErrors.AmbiguousTime(_field, index, text),
            _ => moment.Elapsed,
        };

    private DateTime? ReadDate(int index, string text)
    {
        var (dayFirst, monthFirst) = DateText.Read(text, _notation.Culture);
        if (dayFirst is { } day && monthFirst is { } month && day != month)
        {
            _unsettled.Add((index, text, day, month));
        }

        _sawDayFirst |= dayFirst is not null && monthFirst is null;
        _sawMonthFirst |= monthFirst is not null && dayFirst is null;
        return dayFirst ?? monthFirst;
    }
}
