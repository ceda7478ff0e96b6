using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Time;

/// <summary>
/// A point in a plan: a date, a time after the start, or neither. ClockText is kept for text such as 06:00, which could
/// be either.
/// </summary>
internal readonly record struct Moment(DateTime? Date, Quantity? Elapsed, string? ClockText = null)
{
    /// <summary>What an imported job holds, from which the same moment is read again.</summary>
    public object? Value =>
        Date switch
        {
            { Kind: DateTimeKind.Utc } date => date.ToLocalTime(),
            { } date => date,
            null => ClockText ?? (object?)Elapsed,
        };
}

/// <summary>
/// A column of numbers or dates, where an empty cell means none. As with numbers, the whole column settles what one
/// date cannot.
/// </summary>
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
        if (date is not null)
        {
            _moments.Add(new Moment(date, null));
            return;
        }

        string? clockText = null;
        if (value is string words)
        {
            if (!QuantityText.Fits(words))
            {
                throw Errors.BadValue(_field, index, words, "is neither a number nor a date");
            }

            clockText = DateText.ReadTimeOfDay(words) is null ? null : words;
        }

        _moments.Add(new Moment(null, null, clockText));
        _numbered.Add(index);
        _numbers.Add(value, unit);
    }

    public Moment[] Finish(int count)
    {
        Moment[] moments = [.. _moments, .. Enumerable.Repeat(default(Moment), count - _moments.Count)];
        foreach (var (index, text, dayFirst, monthFirst) in _unsettled)
        {
            moments[index] = new Moment(DayComesFirst(index, text) ? dayFirst : monthFirst, null);
        }

        foreach (var (index, number) in _numbered.Zip(_numbers.Finish(), (index, number) => (index, number)))
        {
            if (number.Dimension is not (Dimension.Plain or Dimension.Seconds))
            {
                throw Errors.BadValue(_field, index, number.Value, $"is in {Units.Describe(number.Dimension)}");
            }

            moments[index] = moments[index] with { Elapsed = number };
        }

        return moments;
    }

    /// <summary>The moments in time units from the start of a plan. Dates before the start are negative.</summary>
    public T?[] ToTimes<T>(int count, TimeFrame frame)
        where T : struct, IScalar<T>
    {
        var elapsed = Finish(count).Select((moment, index) => ToQuantity(moment, index, frame.Clock));
        return [.. elapsed.Select(time => time?.ToScalar<T>(frame.UnitSeconds))];
    }

    private bool DayComesFirst(int index, string text)
    {
        if (_notation.Culture is { } culture)
        {
            return DateText.PutsDayFirst(culture);
        }

        if (_sawDayFirst == _sawMonthFirst)
        {
            throw TimeErrors.AmbiguousDate(_field, index, text);
        }

        return _sawDayFirst;
    }

    private Quantity? ToQuantity(Moment moment, int index, Clock? clock)
    {
        if (moment.ClockText is { } text && clock is not null)
        {
            throw TimeErrors.AmbiguousTime(_field, index, text);
        }

        if (moment.Date is not { } date)
        {
            return moment.Elapsed;
        }

        if (clock is null)
        {
            throw TimeErrors.StartTimeRequired(_field, index, date);
        }

        if (Clock.ToUtc(date, clock.Zone) is not { } instant)
        {
            throw TimeErrors.SkippedTime($"{_field.Owner(index)}: the {_field.Noun}", date);
        }

        return Quantity.Of(instant - clock.StartUtc);
    }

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
