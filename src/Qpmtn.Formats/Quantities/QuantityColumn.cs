using System.Collections;
using System.Globalization;
using System.Numerics;
using Qpmtn.Core.Model;
using Qpmtn.Core.Numbers;
using Qpmtn.Formats.Messages;

namespace Qpmtn.Formats.Quantities;

/// <summary>
/// The one rule for numbers. Each text is read with a decimal point and with a decimal comma. Where only
/// one reading works, that is its value, and it shows how the column was written. Where both work and
/// differ, as in 1,234, the culture decides, or else the rest of the column, or else it is an error.
/// </summary>
internal sealed class QuantityColumn(Field field, Notation notation, bool forSpeed = false)
{
    private const long WholeInDouble = 1L << 53;

    private readonly List<(int Index, string Text, Quantity WithPoint, Quantity WithComma)> _unsettled = [];
    private readonly List<(int Index, string Text)> _twoFields = [];
    private readonly UnitInference _unitInference = new();
    private Quantity[] _values = new Quantity[4];
    private bool _sawPoint;
    private bool _sawComma;
    private bool _sawBarePrefix;
    private string? _clockWithSeconds;

    /// <summary>Whether 5:30 is hours and minutes whatever stands beside it, as it is among points in time.</summary>
    public bool ClockBeginsWithHours { get; init; }

    public int Count { get; private set; }

    /// <summary>The value of anything that is a number or a duration already.</summary>
    public static Quantity? OfValue(object value) =>
        value switch
        {
            double number => new Quantity(number),
            int number => new Quantity(number),
            long number and > -WholeInDouble and < WholeInDouble => new Quantity(number),
            Quantity quantity => quantity,
            TimeSpan time => Quantity.Of(time),
            float number when float.IsNaN(number) || float.IsInfinity(number) => new Quantity(number),
            float number => Numeral.Read(number.ToString("R", CultureInfo.InvariantCulture), '.'),
            BigInteger number when BigInteger.Log10(BigInteger.Abs(number)) > Limits.Digits.Max => new Quantity(
                double.PositiveInfinity
            ),
            JsonNumber or decimal or long or ulong or uint or short or ushort or byte or sbyte or BigInteger =>
                Numeral.Read(Printable.Plain(value), '.'),
            _ => null,
        };

    /// <summary>
    /// Whether an object that is no number shows itself as one with a unit, as the sizes of many modules do.
    /// </summary>
    public static bool ReadsAsQuantity(object? value)
    {
        if (value is null or IEnumerable or IConvertible or FileSystemInfo)
        {
            return false;
        }

        return QuantityText.WithItsUnit(Printable.Plain(value)) is not null;
    }

    public static bool IsBlank(object? value) =>
        value is null or DBNull || (value is string text && string.IsNullOrWhiteSpace(text));

    public void Reserve(int more) => Array.Resize(ref _values, Math.Max(_values.Length, Count + more));

    /// <summary>Adds a value. The unit, from a header, is for a value that has none of its own.</summary>
    public void Add(object? value, Unit? unit = null)
    {
        if (Count == _values.Length)
        {
            Reserve(Count);
        }

        if (IsBlank(value))
        {
            throw Errors.MissingValue(field, Count);
        }

        try
        {
            _values[Count] = Read(value!, unit);
            Count++;
        }
        catch (LimitException failure)
        {
            throw new LimitException(
                failure.Limit,
                failure.Amount,
                $"{field.Owner(Count)}, with the {field.Noun} {Printable.Quote(value)},"
            );
        }
    }

    public Quantity[] Finish()
    {
        foreach (var (index, text, withPoint, withComma) in _unsettled)
        {
            _values[index] = CommaMarksDecimals(index, text) ? withComma : withPoint;
        }

        Array.Resize(ref _values, Count);
        SettleClocks();
        TakeUnitFromNeighbours();
        return _values;
    }

    /// <summary>Tools leave out hours of zero, so beside 1:02:03, 5:30 is minutes and seconds.</summary>
    private void SettleClocks()
    {
        if (_clockWithSeconds is null || _twoFields is not [var first, ..])
        {
            return;
        }

        foreach (var (index, _) in _twoFields)
        {
            _values[index] = new Quantity(_values[index].Exact / new Rational(60, 1), Dimension.Seconds).WithStep(1);
        }

        _twoFields.Clear();
        notation.Warnings.Add(
            $"{field.Owner(first.Index)} has the {field.Noun} {Printable.Quote(first.Text)}. "
                + $"Beside {Printable.Quote(_clockWithSeconds)}, such values are read as minutes and seconds. "
                + "For hours and minutes, add ':00' to them."
        );
    }

    private void TakeUnitFromNeighbours()
    {
        if (_unitInference.UnitOf(_values, field, notation.Warnings) is not { } unit)
        {
            return;
        }

        for (int index = 0; index < Count; index++)
        {
            if (_values[index].Dimension == Dimension.Plain)
            {
                _values[index] = _values[index].In(unit);
            }
        }
    }

    private bool CommaMarksDecimals(int index, string text)
    {
        if (notation.Culture is { } culture)
        {
            return culture.NumberFormat.NumberDecimalSeparator == ",";
        }

        if (_sawPoint != _sawComma)
        {
            return _sawComma;
        }

        if (notation.PointMarksDecimals && !_sawComma && text.IndexOf(',') < 0)
        {
            return false;
        }

        throw QuantityErrors.AmbiguousNumber(field, index, text);
    }

    private Quantity Read(object value, Unit? unit)
    {
        switch (value)
        {
            case string text:
                return ReadText(text, unit);
            case ValueWithUnit marked:
                return Read(marked.Value, marked.Unit);
            case ValueWithHints hinted:
                _unitInference.Add(Count, hinted.Hints);
                return Read(hinted.Value, unit);
            case ValueWithWarning warned:
                notation.Warnings.Add(warned.Warning);
                return Read(warned.Value, unit);
            case FaultyValue faulty:
                throw faulty.ToError(field, Count);
        }

        var number = OfValue(value);
        if (number is null && ReadsAsQuantity(value))
        {
            return ReadText(Printable.Plain(value), unit);
        }

        return Checked(number, unit, value);
    }

    private Quantity ReadText(string text, Unit? unit)
    {
        if (Numeral.TryReadSimple(text, out double simple, out char mark, out double step))
        {
            _sawPoint |= mark == '.';
            _sawComma |= mark == ',';
            return Checked(new Quantity(simple).WithStep(step), unit, text);
        }

        var withPoint = QuantityText.Read(text, '.', forSpeed);
        var withComma = QuantityText.Read(text, ',', forSpeed);
        if (withPoint is { } first && withComma is { } second && first.Value != second.Value)
        {
            _unsettled.Add((Count, text, Checked(first, unit, text), Checked(second, unit, text)));
        }

        _sawPoint |= withComma is null;
        _sawComma |= withPoint is null;
        var quantity = Checked(withPoint ?? withComma, unit, text);
        NoteClock(text);
        NoteBarePrefix(text);
        return quantity;
    }

    private void NoteClock(string text)
    {
        if (ClockBeginsWithHours || text.IndexOf(':') < 0)
        {
            return;
        }

        if (DurationText.EndsInSeconds(text))
        {
            _clockWithSeconds ??= text;
        }
        else if (DurationText.HasTwoFields(text))
        {
            _twoFields.Add((Count, text));
        }
    }

    private void NoteBarePrefix(string text)
    {
        if (forSpeed && !_sawBarePrefix && QuantityText.EndsInBarePrefix(text))
        {
            _sawBarePrefix = true;
            notation.Warnings.Add(
                $"{field.Owner(Count)} has the {field.Noun} {Printable.Quote(text)}, which is read as bytes "
                    + "but may mean bits, as it does for a link. Write the unit out, as in '10Gbit' or '10GB/s'."
            );
        }
    }

    private Quantity Checked(Quantity? read, Unit? unit, object? value)
    {
        if (read is not { } quantity)
        {
            throw Errors.BadValue(field, Count, value, WhyUnread(value));
        }

        if (unit is not null && quantity is { Dimension: Dimension.Plain, FitsDouble: true })
        {
            quantity = quantity.In(unit);
        }

        if (FaultOf(quantity) is { } fault)
        {
            throw Errors.BadValue(field, Count, value, fault);
        }

        return quantity;
    }

    private static string WhyUnread(object? value) =>
        value switch
        {
            string => "is not a number with a known unit",
            bool => "is a Boolean and not a number",
            DateTime or DateTimeOffset => "is a date and not a number",
            IEnumerable and not IDictionary => "is a list and not a number",
            _ => "is not a number",
        };

    private string? FaultOf(Quantity quantity) =>
        quantity switch
        {
            { Value: double.NaN } => "is not a number",
            { Value: < 0 } => "is negative",
            { FitsDouble: false, Value: 0 } => "is too small for a double",
            { FitsDouble: false } => "is infinite or too large for a double",
            { Dimension: Dimension.Seconds } when forSpeed => "is a time and not a rate",
            { Dimension: Dimension.BytesPerSecond or Dimension.CountPerSecond } when !forSpeed => "is a rate",
            _ => null,
        };
}
