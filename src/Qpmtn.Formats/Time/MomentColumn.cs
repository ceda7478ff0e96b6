using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;
using Qpmtn.Formats.Quantities;

namespace Qpmtn.Formats.Time;

/// <summary>
/// A column of numbers or dates, where an empty cell means none. As with numbers, the whole column settles what one
/// date cannot.
/// </summary>
internal sealed class MomentColumn
{
    // Excel counts days from 1900. Numbers from 2020 to ten years ahead look like its dates, unless they are round
    // times.
    private const int EarliestSerial = 43_831;
    private const int SerialYearsAhead = 10;
    private const int QuarterHour = 900;

    private readonly Field _field;
    private readonly Notation _notation;
    private readonly List<Moment> _moments = [];
    private readonly List<int> _numbered = [];
    private readonly List<(int Index, string Text, DateTime DayFirst, DateTime MonthFirst)> _unsettled = [];
    private readonly QuantityColumn _numbers;
    private Moment[]? _finished;
    private bool _wasImported;
    private bool _sawDayFirst;
    private bool _sawMonthFirst;

    public MomentColumn(string noun, ErrorId id, Func<int, string> owner, Notation notation)
    {
        _field = new Field(
            noun,
            id,
            "Give a number of time units, a duration such as '90min', a time such as '6am', or a date such "
                + "as '2026-03-04 18:00'.",
            owner
        );
        _notation = notation;
        _numbers = new QuantityColumn(_field with { Owner = index => owner(_numbered[index]) }, notation)
        {
            ClockBeginsWithHours = true,
        };
    }

    public bool IsEmpty => _finished?.All(moment => moment.Value is null) ?? _moments.Count == 0;

    /// <summary>Whether each odd index holds the end of what starts at the index before it.</summary>
    public bool HoldsPairs { get; init; }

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
            if (DateText.ReadMarkedTimeOfDay(words) is not null)
            {
                _moments.Add(new Moment(null, null, words));
                return;
            }

            if (!QuantityText.Fits(words))
            {
                throw Errors.BadValue(_field, index, words, "is neither a number nor a date");
            }

            clockText = DateText.ReadTimeOfDay(words) is null ? null : words;
        }

        _moments.Add(new Moment(null, null, clockText));
        _wasImported |= value is Quantity;
        _numbered.Add(index);
        _numbers.Add(value, unit);
    }

    /// <summary>Leaves only the values at these indexes, which rise, and numbers them from 0.</summary>
    public void Keep(int[] kept)
    {
        var all = Finish(Math.Max(_moments.Count, kept.LastOrDefault() + 1));
        _finished = Array.ConvertAll(kept, index => all[index]);
    }

    public Moment[] Finish(int count)
    {
        if (_finished is not null)
        {
            return _finished;
        }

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

        WarnOfSerials(moments);
        return moments;
    }

    /// <summary>The moments in time units from the start of a plan. Dates before the start are negative.</summary>
    public T?[] ToTimes<T>(int count, TimeFrame frame)
        where T : struct, IScalar<T>
    {
        var moments = Finish(count);
        var times = new T?[moments.Length];
        Quantity? previous = null;
        for (int index = 0; index < times.Length; index++)
        {
            var after = HoldsPairs && index % 2 == 1 ? previous : null;
            previous = ToQuantity(moments[index], index, frame.Clock, after);
            times[index] = previous?.ToScalar<T>(frame.UnitSeconds);
        }

        return times;
    }

    private void WarnOfSerials(Moment[] moments)
    {
        double Number(int index) => moments[index].Elapsed!.Value.Value;

        double latest = DateTime.Today.AddYears(SerialYearsAhead).ToOADate();
        var plain = _numbered.FindAll(index => moments[index].Elapsed!.Value.Dimension == Dimension.Plain);
        if (_wasImported || !plain.TrueForAll(index => Number(index) >= EarliestSerial && Number(index) <= latest))
        {
            return;
        }

        foreach (int index in plain.Where(index => Number(index) % QuarterHour != 0).Take(1))
        {
            _notation.Warnings.Add(
                $"{_field.Owner(index)} has the {_field.Noun} {Printable.Quote(Number(index))}, which is read "
                    + "as time units but looks like Excel's number for "
                    + $"{Printable.Quote(DateTime.FromOADate(Number(index)))}. "
                    + "Format or write it as a date, or give it a unit such as 's'."
            );
        }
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

    private Quantity NextOnTheClock(Moment moment, int index, Clock? clock, Quantity? after)
    {
        if (clock is null)
        {
            throw TimeErrors.StartTimeRequired(_field, index, moment.ClockText!);
        }

        double from = after?.ToScalar<Real>(clock.UnitSeconds).ToDouble() ?? 0;
        return Quantity.Of(clock.Next(moment.TimeOfDay!.Value, clock.At(from).UtcDateTime) - clock.StartUtc);
    }

    /// <summary>A time of day is the next after the given time, or else after the start.</summary>
    private Quantity? ToQuantity(Moment moment, int index, Clock? clock, Quantity? after)
    {
        if (moment.TimeOfDay is not null)
        {
            return NextOnTheClock(moment, index, clock, after);
        }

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
